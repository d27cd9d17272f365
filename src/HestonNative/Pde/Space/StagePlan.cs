using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>All that a <see cref="Stage"/> is laid out from.</summary>
/// <param name="Variance">The levels of the variance that it covers.</param>
/// <param name="History">The periods from today to its end, whose laws give the occupation measure.</param>
/// <param name="Stretch">The mesh's coordinate.</param>
/// <param name="Polynomials">The size of the variance basis.</param>
/// <param name="Edges">The mesh's edges in y.</param>
/// <param name="Degree">The elements' degree.</param>
internal readonly record struct StagePlan(
    VariancePlan Variance,
    ReadOnlyMemory<Period> History,
    Stretch Stretch,
    int Polynomials,
    ReadOnlyMemory<double> Edges,
    int Degree
)
{
    /// <summary>The barrier on the first edge, if there is one.</summary>
    public ContinuousBarrier? Lower { get; init; }

    /// <summary>The barrier on the last edge.</summary>
    public ContinuousBarrier? Upper { get; init; }
}
