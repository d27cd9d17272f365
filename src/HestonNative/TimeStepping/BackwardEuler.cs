using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;

namespace HestonNative.TimeStepping;

/// <summary>Adds <paramref name="scale"/> times the load at a time to a vector.</summary>
internal delegate void LoadAdder(double time, double scale, Span<double> target);

/// <summary>(I + Δt A) uⁿ⁺¹ = uⁿ + Δt loadⁿ⁺¹.</summary>
internal static class BackwardEuler
{
    /// <summary>Fills the columns of a matrix with the states after each step. <paramref name="lu"/> holds the factors of I + step·A.</summary>
    public static DenseMatrix March(
        ISparseLu lu,
        ReadOnlySpan<double> start,
        LoadAdder addLoad,
        double step,
        DenseMatrix snapshots,
        CancellationToken cancellation = default
    )
    {
        for (int k = 0; k < snapshots.Columns; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            (k == 0 ? start : snapshots.Column(k - 1)).CopyTo(snapshots.Column(k));
            addLoad((k + 1) * step, step, snapshots.Column(k));
            lu.Solve(snapshots.Column(k));
        }

        return snapshots;
    }
}
