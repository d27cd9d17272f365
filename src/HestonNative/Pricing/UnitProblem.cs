using HestonNative.Models;

namespace HestonNative.Pricing;

/// <summary>Cash + Asset·eˣ: what a payoff is on one side of its strike, and what a price tends to far from it.</summary>
internal readonly record struct Affine(double Cash, double Asset)
{
    public double At(double x) => Asset == 0 ? Cash : Cash + Asset * Math.Exp(x);
}

/// <summary>A payoff with its one kink or jump at x = 0.</summary>
internal readonly record struct UnitPayoff(Affine Below, Affine Above)
{
    public static UnitPayoff Put => new(new(1, -1), default);

    public static UnitPayoff Call => new(default, new(-1, 1));

    public static UnitPayoff DigitalPut => new(new(1, 0), default);

    public static UnitPayoff DigitalCall => new(default, new(1, 0));

    public bool Jumps => Math.Abs(Below.At(0) - Above.At(0)) > 0.5;

    public Affine Branch(double x) => x < 0 ? Below : Above;

    public double At(double x) => Branch(x).At(x);

    public UnitPayoff Less(Affine amount) =>
        new(new(Below.Cash - amount.Cash, Below.Asset - amount.Asset), new(Above.Cash - amount.Cash, Above.Asset - amount.Asset));
}

/// <summary>A knock-out level in x, and the rebate paid at or beyond it.</summary>
internal readonly record struct UnitBarrier(double Level, Affine Rebate);

/// <summary>A point at which a unit problem is wanted, and the absolute error allowed there.</summary>
internal readonly record struct Query(double V, double X, double Maturity, double Tolerance);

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
