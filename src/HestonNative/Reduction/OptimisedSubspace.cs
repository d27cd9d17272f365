using System.Numerics;
using HestonNative.Numerics.Dense;

namespace HestonNative.Reduction;

/// <summary>
/// Optimised DMD in the POD modes of all the snapshots. Its search starts from the eigenvalues of Tu's DMD there.
/// </summary>
internal sealed class OptimisedSubspace : DmdSubspace
{
    public OptimisedSubspace(DenseMatrix snapshots, int? mostModes, DenseAlgebra algebra)
        : base(algebra)
    {
        var options = new PodOptions { Modes = Math.Min(mostModes ?? int.MaxValue, snapshots.Columns - 1) };
        Pod pod = Pod.OfLowRank(snapshots, options, algebra) ?? new Pod(snapshots, options, algebra);
        SingularValues = [.. pod.SingularValues];
        Rank = Math.Min(pod.Rank, snapshots.Columns - 1);
        Basis = pod.Basis;
        Coordinates = algebra.Multiply(Basis, snapshots, transposeA: true);
    }

    public override (Complex[] Values, DenseMatrix Vectors) Spectrum(int count, bool isStable)
    {
        DenseMatrix coordinates = Coordinates.Corner(count, Coordinates.Columns);
        var exact = new ExactSubspace(coordinates, DmdVariant.Exact, count, Algebra);

        // All snapshots but the last may span less. The modes that this leaves start by dying at once.
        Complex[] guess =
        [
            .. exact.Rank > 0 ? exact.Spectrum(exact.Rank, isStable).Values : [],
            .. Enumerable.Range(1, count - exact.Rank).Select(k => new Complex(0.1 / k, 0)),
        ];
        double outside = Math.Sqrt(SingularValues.Skip(count).Sum(value => value * value));
        return ExponentialFit.Solve(coordinates, guess, outside, isStable, Algebra);
    }
}
