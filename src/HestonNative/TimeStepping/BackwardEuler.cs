using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;

namespace HestonNative.TimeStepping;

/// <summary>Adds <paramref name="scale"/> times the load at a time to a vector.</summary>
internal delegate void LoadAdder(double time, double scale, Span<double> target);

/// <summary>(I + Δt A) uⁿ⁺¹ = uⁿ + Δt loadⁿ⁺¹.</summary>
internal static class BackwardEuler
{
    /// <summary>The states after each step, as columns. <paramref name="lu"/> holds the factors of I + step·A.</summary>
    public static DenseMatrix Snapshots(
        ISparseLu lu,
        ReadOnlySpan<double> start,
        LoadAdder addLoad,
        double step,
        int steps,
        CancellationToken cancellation = default
    )
    {
        var snapshots = new DenseMatrix(start.Length, steps);
        for (int k = 0; k < steps; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            (k == 0 ? start : snapshots.Column(k - 1)).CopyTo(snapshots.Column(k));
            addLoad((k + 1) * step, step, snapshots.Column(k));
            lu.Solve(snapshots.Column(k));
        }

        return snapshots;
    }
}
