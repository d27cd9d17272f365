using HestonNative.Models;

namespace HestonNative.Products;

/// <summary>The spot while a trade ages. It is today's for today's events, then moves at once, and drops at each cash dividend.</summary>
/// <param name="Today">The market on the first day.</param>
/// <param name="MovedSpot">The spot after today's events, and before any later dividend.</param>
/// <param name="Years">The time to the last day.</param>
internal sealed record SpotPath(Market Today, double MovedSpot, double Years)
{
    // The first time that is not today's.
    private const double FirstInstant = 2 * Require.SameTime;

    /// <summary>Whether the trade's barrier is hit on the way, if that is known apart from the spots.</summary>
    public bool? HitsBarrier { get; init; }

    /// <summary>The times of the cash dividends up to the last day, whose own are paid too.</summary>
    public IEnumerable<double> ExDates => Today.CashDividends.Where(paid => paid.IsDueBy(Years)).Select(paid => paid.Time);

    /// <summary>The times from which the spot is a new one.</summary>
    public IEnumerable<double> Changes => [0, FirstInstant, .. ExDates];

    /// <summary>What one share is paid on the way.</summary>
    public double DividendsPaid => MovedSpot - At(Years);

    /// <summary>The market on the last day. Cash dividends keep their dates, and curves their tenors.</summary>
    public Market End =>
        Today with
        {
            Spot = At(Years),
            CashDividends =
            [
                .. from paid in Today.CashDividends
                where !paid.IsDueBy(Years)
                select new CashDividend(paid.Time - Years, paid.Amount),
            ],
        };

    /// <summary>The path that ends at a given spot.</summary>
    public static SpotPath To(double lastSpot, Market today, double years) =>
        new(today, lastSpot + today.CashDividends.Where(paid => paid.IsDueBy(years)).Sum(paid => paid.Amount), years);

    public SpotPath UpTo(double time) => this with { Years = Math.Min(time, Years) };

    /// <summary>The spot at a time, once any dividend of that time is paid.</summary>
    public double At(double time) => LessDividends(time, paid => paid.IsDueBy(time));

    /// <summary>The spot just before any dividend of a time.</summary>
    public double CumDividend(double time) => LessDividends(time, paid => paid.Time < time - Require.SameTime);

    /// <summary>Whether a right of exercise comes after the first day's, and before the last day or before its dividend.</summary>
    public bool IsOnTheWay(double time) =>
        time > Require.SameTime && (HasPassed(time) || ExDates.Any(date => Math.Abs(date - time) <= Require.SameTime));

    /// <summary>Whether a time lies before the last day.</summary>
    public bool HasPassed(double time) => time < Years - Require.SameTime;

    /// <summary>A time as it is counted from the last day.</summary>
    public double Left(double time) => time > Years + Require.SameTime ? time - Years : 0;

    /// <summary>The times that have not passed, counted from the last day.</summary>
    public double[] ToCome(IEnumerable<double> times) => [.. times.Where(time => !HasPassed(time)).Select(Left)];

    private double LessDividends(double time, Func<CashDividend, bool> isPaid)
    {
        double spot = time > Require.SameTime ? MovedSpot : Today.Spot;
        return Math.Max(spot - Today.CashDividends.Where(isPaid).Sum(paid => paid.Amount), Require.SmallestAmount);
    }
}
