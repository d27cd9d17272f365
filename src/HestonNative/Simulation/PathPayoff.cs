namespace HestonNative.Simulation;

/// <summary>What a contract pays along a path.</summary>
/// <param name="Times">The dates whose spots it needs.</param>
/// <param name="Value">Its payments on one path, discounted to today.</param>
internal sealed record PathPayoff(IReadOnlyList<double> Times, Func<SamplePath, double> Value)
{
    /// <summary>Whether it can rise in proportion to a spot, without bound.</summary>
    public bool GrowsWithSpot { get; init; }
}

/// <summary>One simulated path.</summary>
internal readonly struct SamplePath(PathBlock block, int place)
{
    /// <summary>The chance that the contract's barrier is never hit, given the path's steps. It is 1 if there is none.</summary>
    public double Survival => block.Barrier?.Survival[place] ?? 1;

    /// <summary>What 1 that is paid when the barrier is hit is worth today. It is 0 if that was before today.</summary>
    public double PaidAtHit => block.Barrier?.PaidAtHit[place] ?? 0;

    /// <summary>The spot on one of <see cref="PathPayoff.Times"/>, after any dividend.</summary>
    public double this[int date] => block.At(date).Spot(place);
}
