using HestonNative.Numerics.Sparse;

namespace HestonNative.Pricing.Pde;

/// <summary>What every solve of a batch shares.</summary>
internal sealed record SolveContext(SparseSolver Solver, bool Greeks, CancellationToken Cancellation)
{
    /// <summary>Threads for one factorisation.</summary>
    public int Threads { get; init; } = 1;
}
