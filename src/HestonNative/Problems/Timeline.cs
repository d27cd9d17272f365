using HestonNative.Models;

namespace HestonNative.Problems;

/// <summary>A level in x at which paths stop.</summary>
/// <param name="Level">Where it stands.</param>
/// <param name="Value">The value of a path that reaches it.</param>
/// <param name="Beyond">The value of a path that jumps past it.</param>
internal readonly record struct Wall(double Level, double Value, Affine Beyond);

/// <summary>Walls that stand for one moment only, and stop the paths that are then beyond them.</summary>
/// <param name="Lower">Paths at or below it stop.</param>
/// <param name="Upper">Paths at or above it stop.</param>
/// <param name="IsFloored">Whether a path that stops is worth at least the obstacle.</param>
internal sealed record Gate(Wall? Lower, Wall? Upper, bool IsFloored);

/// <summary>A fall of the spot by an amount, to zero at most.</summary>
/// <param name="Amount">Per unit of strike; 0 for none.</param>
/// <param name="Inverted">Whether x is −log S and the value is counted in shares, so that it shrinks with the spot.</param>
internal readonly record struct Drop(double Amount, bool Inverted)
{
    /// <summary>The x to which it takes x; infinite if it takes the spot to zero.</summary>
    public double After(double x) => Moved(x, -Amount);

    /// <summary>The x that it takes to x.</summary>
    public double Before(double x) => Moved(x, Amount);

    private double Moved(double x, double by)
    {
        double sign = Inverted ? -1 : 1;
        return by == 0 ? x : sign * Math.Log(Math.Max(Math.Exp(sign * x) + by, 0));
    }
}

/// <summary>A stretch of time, in years from today, with constant coefficients and sides, and the events at its end.</summary>
internal readonly record struct Period(double Start, double End, Dynamics Model, double Rate, double Dividend)
{
    public Wall? Lower { get; init; }

    public Wall? Upper { get; init; }

    /// <summary>Whether the value stays above the timeline's obstacle all through.</summary>
    public bool IsFloored { get; init; }

    /// <summary>Whether the value is raised to the obstacle at the end, just before the drop.</summary>
    public bool EndsFloored { get; init; }

    /// <summary>How the spot falls at the end.</summary>
    public Drop Drop { get; init; }

    /// <summary>What stops paths at the end, before the value is raised. A period with a gate has no drop and no walls.</summary>
    public Gate? Gate { get; init; }

    /// <summary>The changes of the coefficients along which the solution is differentiated too. All periods have the same lengths.</summary>
    public Direction[] Directions { get; init; } = [];

    public double Length => End - Start;

    /// <summary>The x below which a put's obstacle loses value, and so where its edge starts.</summary>
    public double EdgeAtExpiry => Dividend > Rate && Rate > 0 ? Math.Log(Rate / Dividend) : 0;

    /// <summary>How far the forward moves x.</summary>
    public double Drift => (Rate - Dividend) * Length;

    /// <summary>Removes the first periods that have one law of the variance, and returns it, with a least σ, and their length.</summary>
    public static (Dynamics Law, double Length) TakePiece(ref ReadOnlySpan<Period> periods, double leastSigma)
    {
        (Dynamics law, double start, int count) = (periods[0].Model, periods[0].Start, 1);
        while (count < periods.Length && periods[count].Model == law)
        {
            count++;
        }

        double length = periods[count - 1].End - start;
        periods = periods[count..];
        return (law with { Sigma = Math.Max(law.Sigma, leastSigma) }, length);
    }

    /// <summary>The rate, per year, at which holding an affine value loses against discounting.</summary>
    public Affine Decay(Affine value) => new(Rate * value.Cash, Dividend * value.Asset);

    /// <summary>What a put's obstacle loses near its edge over a time, in deviations.</summary>
    public double Incentive(double time, double deviation) =>
        1e-4 + (Math.Max(Rate - Dividend, 0) / deviation + 0.5 * Math.Abs(Math.Min(Rate, Dividend))) * time;
}

/// <summary>How the coefficients change with a parameter.</summary>
/// <param name="Length">A change of the parameter that is neither small nor large, which gives its tangent the size of the value.</param>
/// <param name="Model">The changes of the variance's law, per unit.</param>
/// <param name="Rate">That of the rate.</param>
/// <param name="Dividend">That of the dividend yield.</param>
internal readonly record struct Direction(double Length, Dynamics Model, double Rate = 0, double Dividend = 0)
{
    /// <summary>What the length usually changes an at-the-money value by, as a share of it.</summary>
    public double UsualEffect { get; init; } = 0.01;

    /// <summary>The period moved by a share of the length.</summary>
    public Period Move(in Period period, double share)
    {
        (Dynamics from, double by) = (period.Model, share * Length);
        return period with
        {
            Model = new(
                from.Kappa + by * Model.Kappa,
                from.Inflow + by * Model.Inflow,
                from.Sigma + by * Model.Sigma,
                from.Rho + by * Model.Rho
            ),
            Rate = period.Rate + by * Rate,
            Dividend = period.Dividend + by * Dividend,
        };
    }
}

/// <summary>All that the engine knows of a contract: a bounded value at the last date, and the periods from today until then.</summary>
/// <param name="Payoff">The value at the end of the last period, which may have a gate but no drop. A period of no length can follow one.</param>
/// <param name="Obstacle">What a floored value cannot fall below.</param>
/// <param name="Periods">In order of time. If there is only one, and it is not floored, queries may ask for shorter maturities.</param>
internal sealed record Timeline(UnitPayoff Payoff, Affine Obstacle, Period[] Periods)
{
    public Direction[] Directions => Periods[0].Directions;

    public double Maturity => Periods[^1].End;
}
