using System.Numerics;
using HestonNative.Numerics.Dense;

namespace HestonNative.Reduction;

/// <summary>
/// The part of a DMD that has the full size: an orthonormal basis that holds the modes, and the snapshots in it. Its leading
/// columns serve every smaller mode count, so a sweep pays for this once.
/// </summary>
internal abstract class DmdSubspace(DenseAlgebra algebra)
{
    public DenseAlgebra Algebra => algebra;

    public double[] SingularValues { get; protected init; } = [];

    public int Rank { get; protected init; }

    /// <summary>Q.</summary>
    public DenseMatrix Basis { get; protected init; } = null!;

    /// <summary>QᵀS.</summary>
    public DenseMatrix Coordinates { get; protected init; } = null!;

    /// <exception cref="InvalidInputException">The snapshots have no dynamics.</exception>
    public static DmdSubspace Of(DenseMatrix snapshots, DmdVariant variant, int? mostModes, DenseAlgebra algebra)
    {
        if (!snapshots.Values.AsSpan(..^snapshots.Rows).ContainsAnyExcept(0))
        {
            throw new InvalidInputException("snapshots", "all snapshots but the last are zero");
        }

        return variant == DmdVariant.Optimised
            ? new OptimisedSubspace(snapshots, mostModes, algebra)
            : new ExactSubspace(snapshots, variant, mostModes, algebra);
    }

    /// <summary>
    /// So many eigenvalues, and their modes in the basis, laid out as <see cref="DenseAlgebra.Eigen"/> gives them.
    /// </summary>
    public abstract (Complex[] Values, DenseMatrix Vectors) Spectrum(int count, bool isStable);
}
