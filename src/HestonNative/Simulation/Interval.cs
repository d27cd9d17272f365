namespace HestonNative.Simulation;

/// <summary>A stretch of time over which the model and the rates are constant, and what happens at its end.</summary>
/// <param name="Start">In years.</param>
/// <param name="End">Only the first interval, which holds today's events, ends at its start.</param>
/// <param name="Steps">How many equal steps it takes on the coarsest level.</param>
internal sealed record Interval(double Start, double End, int Steps)
{
    public HestonPiece Piece { get; init; }

    public LeverageLookup? Leverage { get; init; }

    /// <summary>Whether the barrier is watched all through it.</summary>
    public bool IsWatched { get; init; }

    /// <summary>The cash dividend at its end.</summary>
    public double Dividend { get; init; }

    /// <summary>Whether the barrier is checked at its end, after the dividend.</summary>
    public bool IsChecked { get; init; }

    /// <summary>The record in which the paths at its end are kept, if they are.</summary>
    public int? Record { get; init; }
}
