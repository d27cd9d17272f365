namespace HestonNative.Pde;

/// <summary>All that was chosen for one solve. A like problem that is solved in it has nearly the same error.</summary>
/// <param name="Solution">What the meshes were planned from.</param>
/// <param name="Level">The level.</param>
/// <param name="TimeTolerance">The error that Arnoldi was allowed.</param>
/// <param name="Vectors">Arnoldi's vectors in each period; empty if they are still to be found.</param>
internal sealed record FrozenDiscretisation(SolutionScales Solution, int Level, double TimeTolerance, int[] Vectors);
