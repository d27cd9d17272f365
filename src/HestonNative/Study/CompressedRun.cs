using HestonNative.Numerics.Dense;

namespace HestonNative.Study;

/// <summary>Some snapshots cut to their own leading modes, so that those of many runs are never held together.</summary>
/// <param name="Own">Their POD.</param>
/// <param name="Coordinates">The snapshots in it.</param>
internal sealed record CompressedRun(Pod Own, DenseMatrix Coordinates)
{
    public const int MostModes = 40;

    private const double LeftOut = 1e-10;

    // A matrix whose sides both pass this is decomposed through a sketch.
    private const int LargestExact = 128;

    public static CompressedRun Of(DenseMatrix snapshots, DenseAlgebra algebra)
    {
        Pod own = Leading(snapshots, MostModes, algebra);
        return new(own, algebra.Multiply(own.Basis, snapshots, transposeA: true));
    }

    /// <summary>The POD of all the runs' snapshots.</summary>
    public static Pod Join(IReadOnlyList<CompressedRun> runs, int modes, DenseAlgebra algebra)
    {
        var weighted = new DenseMatrix(runs[0].Own.Basis.Rows, runs.Sum(run => run.Own.Modes));
        int next = 0;
        foreach (DenseMatrix own in runs.Select(run => run.Weighted()))
        {
            own.Values.CopyTo(weighted.Values, next);
            next += own.Values.Length;
        }

        return Leading(weighted, modes, algebra);
    }

    /// <summary>Its modes times their singular values, which have the same POD as its snapshots.</summary>
    public DenseMatrix Weighted() => Own.Basis.Copy().ScaleColumns(j => Own.SingularValues[j]);

    /// <summary>The snapshots in other orthonormal modes.</summary>
    public DenseMatrix In(DenseMatrix basis, DenseAlgebra algebra) =>
        algebra.Multiply(algebra.Multiply(basis, Own.Basis, transposeA: true), Coordinates);

    private static Pod Leading(DenseMatrix snapshots, int modes, DenseAlgebra algebra)
    {
        var options = new PodOptions { Modes = modes, EnergyTolerance = LeftOut };
        return Math.Min(snapshots.Rows, snapshots.Columns) > Math.Max(LargestExact, 3 * modes)
            ? Pod.Leading(snapshots, options, algebra)
            : new Pod(snapshots, options, algebra);
    }
}
