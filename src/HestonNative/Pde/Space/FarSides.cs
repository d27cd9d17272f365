using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>One end of the x axis: a barrier, or a place so far out that the value there is nearly affine in the spot.</summary>
/// <param name="Value">The value on that end and beyond it.</param>
/// <param name="IsBarrier">Whether that value is exact and stays as it is.</param>
internal readonly record struct FarSide(Affine Value, bool IsBarrier = false)
{
    public static FarSide Of(ContinuousBarrier? barrier) =>
        barrier is { } known ? new(new(known.Value, 0), IsBarrier: true) : default;

    /// <summary>The side, which lies at x, at the start of a period at whose end it is this.</summary>
    public FarSide Before(in Period period, double x) =>
        IsBarrier ? this : new((Value.IsZero ? Value : Discounted(period)).Max(period.Obstacle, x));

    /// <summary>The side, which lies at x, before a date after which that end has another side.</summary>
    public FarSide Before(EventDate date, FarSide later, double x) => IsBarrier ? this : new(date.Before(later.Value, x));

    private Affine Discounted(in Period period) =>
        new(Value.Cash * Math.Exp(-period.Rate * period.Length), Value.Asset * Math.Exp(-period.Dividend * period.Length));
}

/// <summary>The two ends of a mesh. They follow from the timeline alone, without a solve.</summary>
internal readonly record struct FarSides(FarSide Low, FarSide High)
{
    public FarSides Before(in Period period, SpotMesh mesh) =>
        new(Low.Before(period, mesh.Edges[0]), High.Before(period, mesh.Edges[^1]));

    public FarSides Before(EventDate date, in FarSides later, SpotMesh mesh) =>
        new(Low.Before(date, later.Low, mesh.Edges[0]), High.Before(date, later.High, mesh.Edges[^1]));
}
