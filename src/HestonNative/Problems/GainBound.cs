namespace HestonNative.Problems;

/// <summary>
/// A bound on what an exercise right adds to the value of going on. Shortly before another exercise right the two values nearly
/// agree, and without the bound this one would rectify the wiggles of that one's kink into a bias that no coarse mesh shows.
/// </summary>
/// <param name="Most">The bound.</param>
/// <param name="Time">The time until the next exercise right.</param>
/// <param name="Low">It fails for the paths that go below this x by then, since they may be stopped.</param>
/// <param name="High">The same above.</param>
internal sealed record GainBound(
    double Most,
    double Time = 0,
    double Low = double.NegativeInfinity,
    double High = double.PositiveInfinity
)
{
    // Paths go this many deviations too rarely to matter.
    private const double Deviations = 5;

    /// <summary>The exercise right adds nothing anywhere, so that it can be left out.</summary>
    public static GainBound Nothing { get; } = new(0);

    public bool IsNothing => Most == 0 && double.IsInfinity(Low) && double.IsInfinity(High);

    /// <summary>Whether it holds between two x, given the highest variance.</summary>
    public bool HoldsWithin(double from, double to, double variance) =>
        Math.Min(from - Low, High - to) > Deviations * Math.Sqrt(variance * Time) + variance * Time / 2;
}
