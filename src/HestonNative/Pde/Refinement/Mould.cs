namespace HestonNative.Pde;

/// <summary>All that was chosen for one solve. A like problem that is solved in it has nearly the same error.</summary>
/// <param name="Outline">What the meshes were planned from.</param>
/// <param name="Rung">The rung.</param>
/// <param name="TimeTolerance">The error that Arnoldi was allowed.</param>
/// <param name="Vectors">Arnoldi's vectors in each period; empty if they are still to be found.</param>
internal sealed record Mould(Outline Outline, int Rung, double TimeTolerance, int[] Vectors);
