using HestonNative.Models;

namespace HestonNative.Positions;

/// <summary>A contract or a market on another day. The years are negative for an earlier one.</summary>
internal static class Ageing
{
    /// <summary>A contract that ends meanwhile is settled on that day, and all that is watched or fixed meanwhile is so on it.</summary>
    public static OptionContract After(this OptionContract contract, double years)
    {
        if (years == 0 || contract.HasExpired)
        {
            return contract;
        }

        double Left(double time) => Math.Max(time - years, 0);
        return contract with
        {
            Maturity = Left(contract.Maturity),
            StrikeTime = contract.StrikeTime is { } set ? Left(set) : null,
            Average = contract.Average is { } average ? new(average.Kind, average.Times.Select(Left), average.PastFixings) : null,
            Autocall = contract.Autocall is { } terms
                ? new(terms.Dates.Select(date => date with { Time = Left(date.Time) }), terms.Coupon)
                {
                    HasMemory = terms.HasMemory,
                    MissedCoupons = terms.MissedCoupons,
                }
                : null,
            Exercise =
                contract.Exercise.Style != ExerciseStyle.Bermudan ? contract.Exercise
                : contract.Exercise.Times.Where(time => time >= years).Select(Left).ToArray() is [_, ..] times
                    ? Exercise.Bermudan(times)
                : Exercise.European,
            Barrier =
                contract.Barrier is { Watch: var watch } barrier && watch.Knots.Any()
                    ? barrier with
                    {
                        Watch =
                            watch.Times.Count > 0
                                ? BarrierWatch.OnDates(watch.Times.Select(Left).Distinct())
                                : BarrierWatch.Between(
                                    watch.Start is { } start ? Left(start) : null,
                                    watch.End is { } end ? Left(end) : null
                                ),
                    }
                    : contract.Barrier,
        };
    }

    /// <summary>Cash dividends keep their dates, and curves their tenors.</summary>
    public static Market After(this Market market, double years) =>
        years == 0 || market.CashDividends.Count == 0
            ? market
            : market with
            {
                CashDividends =
                [
                    .. from paid in market.CashDividends
                    where paid.Time > years + Require.SameTime
                    select new CashDividend(paid.Time - years, paid.Amount),
                ],
            };
}
