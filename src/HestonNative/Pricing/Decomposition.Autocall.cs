using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pricing;

// An autocallable is the note that has knocked in, plus a put that ends when it knocks in or is called.
internal sealed partial class Decomposition
{
    private void AddAutocall(AutocallTerms terms, bool touched)
    {
        (double strike, double spot) = (_contract.Strike, _market.Spot);
        (double paid, int missed, bool isCalled) = ObserveToday(terms);
        AutocallDate[] dates = [.. terms.Dates.Where(date => date.Time > Require.SameTime)];
        if (isCalled || dates is [])
        {
            Delivery = isCalled || !touched || spot >= strike ? new(paid + 1, 0, 0) : new(paid, 0, 1 / strike);
            return;
        }

        Delivery = new(paid, 0, 0);
        double InX(double level) => Math.Log(level / strike);
        void Add(UnitProblem problem, Func<AutocallDate, int, Observation> observe) =>
            Legs.Add(
                new(
                    problem with
                    {
                        Observations = new(dates.Select((date, k) => (date.Time, observe(date, k)))),
                    },
                    Frame.Spot,
                    InX(spot),
                    1
                )
            );

        OptionBarrier? watched = !touched && _contract.Barrier is { Watch.IsOver: false } barrier ? barrier : null;
        Affine cash = new(1, 0);
        Add(
            Problem(OptionType.Put, strike, null) with
            {
                Payoff = new(touched || watched is not null ? new(0, 1) : cash, cash),
            },
            (date, k) =>
                new(InX(date.Level), 1)
                {
                    CouponLevel = InX(date.CouponLevel),
                    Coupon = terms.Coupon,
                    Due = k == 0 ? 1 + missed : 1,
                    HasMemory = terms is { HasMemory: true, Coupon: > 0 },
                }
        );
        if (watched is not null)
        {
            Add(Problem(OptionType.Put, strike, Knocking(watched, Knock.Out, 0)), (date, _) => new(InX(date.Level), 0));
        }
    }

    /// <summary>The coupons that today's dates pay, how many are then owed, and whether the note is called.</summary>
    private (double Paid, int Missed, bool IsCalled) ObserveToday(AutocallTerms terms)
    {
        (double paid, int missed) = (0, terms.MissedCoupons);
        foreach (AutocallDate date in terms.Dates.TakeWhile(date => date.Time <= Require.SameTime))
        {
            (paid, missed) =
                _market.Spot >= date.CouponLevel
                    ? (paid + (1 + missed) * terms.Coupon, 0)
                    : (paid, terms.HasMemory ? missed + 1 : 0);
            if (_market.Spot >= date.Level)
            {
                return (paid, missed, true);
            }
        }

        return (paid, missed, false);
    }
}
