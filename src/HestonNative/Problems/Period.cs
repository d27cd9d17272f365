using HestonNative.Models;

namespace HestonNative.Problems;

/// <summary>A level in x at which paths stop all through a period, and the value of a path that reaches it.</summary>
internal readonly record struct ContinuousBarrier(double Level, double Value)
{
    /// <summary>The value of a path that jumps past it.</summary>
    public Affine Rebate { get; init; }
}

/// <summary>A stretch of time, in years from today, with constant coefficients and sides, and the events at its end.</summary>
internal readonly record struct Period(double Start, double End, Dynamics Model, double Rate, double Dividend)
{
    /// <summary>
    /// No path may enter the period beyond a continuous barrier: a discrete barrier on the date before must stop those.
    /// </summary>
    public ContinuousBarrier? Lower { get; init; }

    /// <inheritdoc cref="Lower"/>
    public ContinuousBarrier? Upper { get; init; }

    /// <summary>What the value cannot fall below all through, if exercise can pay.</summary>
    public Affine? Obstacle { get; init; }

    /// <summary>Null stands for 1.</summary>
    public ILeverage? Leverage { get; init; }

    public JumpLaw Jumps { get; init; }

    /// <summary>
    /// What the end does to payments that are owed. If the last period has this, all have, and none has a continuous barrier.
    /// </summary>
    public MemoryCoupons? MemoryCoupons { get; init; }

    /// <summary>What happens at the end.</summary>
    public EventDate Date { get; init; } = EventDate.None;

    /// <summary>The changes of the coefficients along which the solution is differentiated too. All periods have the same lengths.</summary>
    public Direction[] Directions { get; init; } = [];

    public double Length => End - Start;

    public bool HasBarrier => Lower is not null || Upper is not null;

    /// <summary>Whether the holder may exercise, all through or at the end.</summary>
    public bool HasExerciseRight => Obstacle is not null || Date.HasExerciseRight;

    /// <summary>The x below which a put's obstacle loses value, and so where its exercise boundary starts.</summary>
    public double BoundaryAtExpiry => Dividend > Rate && Rate > 0 ? Math.Log(Rate / Dividend) : 0;

    /// <summary>How far the forward moves x on a path that does not jump.</summary>
    public double Drift => (Rate - Dividend + Jumps.Drift) * Length;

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

    /// <summary>The same equation, and of the events at the end only those that move the spot.</summary>
    public Period WithoutContract() =>
        this with
        {
            Lower = null,
            Upper = null,
            Obstacle = null,
            MemoryCoupons = null,
            Date = Date.MovesOnly(),
        };

    public double DistanceFromBarriers(double x) =>
        Math.Min(Math.Abs(x - Lower?.Level ?? double.PositiveInfinity), Math.Abs(x - Upper?.Level ?? double.PositiveInfinity));

    /// <summary>How far x is from where the barriers and the events at the end cut the value.</summary>
    public double Clearance(double x) => Math.Min(Date.DistanceFromCuts(x), DistanceFromBarriers(x));

    public bool HasBarriersOf(in Period other) => Lower == other.Lower && Upper == other.Upper;

    /// <summary>Whether another period has the same equation and the same tangents of it.</summary>
    public bool HasEquationOf(in Period other) =>
        (Model, Rate, Dividend, Jumps) == (other.Model, other.Rate, other.Dividend, other.Jumps)
        && Equals(Leverage, other.Leverage)
        && Directions.AsSpan().SequenceEqual(other.Directions);

    /// <summary>The rate, per year, at which holding an affine value loses against discounting.</summary>
    public Affine Decay(Affine value) => new(Rate * value.Cash, Dividend * value.Asset);

    /// <summary>What a put's obstacle loses near its exercise boundary over a time, in deviations.</summary>
    public double Incentive(double time, double deviation) =>
        1e-4 + (Math.Max(Rate - Dividend, 0) / deviation + 0.5 * Math.Abs(Math.Min(Rate, Dividend))) * time;
}
