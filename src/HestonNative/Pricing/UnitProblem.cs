using HestonNative.Models;

namespace HestonNative.Pricing;

/// <summary>
/// An option of strike 1 in x = log(S/K), with a bounded value. Rows whose problems are equal share a solve. A call without an
/// upper barrier is posed under the share measure, as a put in x = log(K/S) with the two rates exchanged.
/// </summary>
internal sealed record UnitProblem(Dynamics Model, UnitPayoff Payoff)
{
    /// <summary>Events closer than this, in years, happen together.</summary>
    public const double SameTime = 1e-9;

    private static readonly RateCurve Zero = RateCurve.Flat(0);

    public RateCurve Rate { get; init; } = Zero;

    public RateCurve Dividend { get; init; } = Zero;

    public Exercise Exercise { get; init; } = Exercise.European;

    public UnitBarrier? Lower { get; init; }

    public UnitBarrier? Upper { get; init; }

    /// <summary>Cash dividends per unit of strike, up to the maturity.</summary>
    public ValueList<CashDividend> CashDividends { get; init; } = ValueList<CashDividend>.Empty;

    public bool UnderShareMeasure { get; init; }

    /// <summary>Whether this is a plain European in x = log(F/K), where the rates drop out and maturities can share a solve.</summary>
    public bool IsPlain { get; init; }

    /// <summary>The forward rates on what exercise receives and on what it gives up.</summary>
    public (double Earned, double Lost) ExerciseRates(double from, double to) =>
        Payoff == UnitPayoff.Call
            ? (Dividend.Forward(from, to), Rate.Forward(from, to))
            : (Rate.Forward(from, to), Dividend.Forward(from, to));

    /// <summary>
    /// Whether exercise can pay between two times at which nothing else happens. A put is held while r − q eˣ ≤ 0 for all x &lt; 0,
    /// and a call while q eˣ − r ≤ 0 for all x &gt; 0.
    /// </summary>
    public bool ExercisesBetween(double from, double to)
    {
        (double earned, double lost) = ExerciseRates(from, to);
        return Exercise.Style == ExerciseStyle.American && earned > Math.Min(lost, 0);
    }

    /// <summary>Today, the maturity, and the times between at which a rate changes or something happens, ascending.</summary>
    public double[] Timeline(double maturity)
    {
        List<double> times = [0, maturity];
        if (!IsPlain)
        {
            times.AddRange(
                Rate.Knots.Concat(Dividend.Knots)
                    .Concat(Exercise.Times)
                    .Concat(CashDividends.Select(dividend => dividend.Time))
                    .Where(time => time < maturity - SameTime)
            );
            times.Sort();
            for (int i = times.Count - 2; i > 0; i--)
            {
                if (times[i] - times[i - 1] <= SameTime)
                {
                    times.RemoveAt(i);
                }
            }
        }

        return [.. times];
    }
}
