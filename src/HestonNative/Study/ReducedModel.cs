using System.Numerics;
using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Study;

/// <summary>A reduced model of one size, as the operations that the study times and checks.</summary>
/// <param name="Price">The online price at maturity.</param>
/// <param name="Final">The online coordinates at maturity.</param>
/// <param name="History">The coordinates after every step, as columns.</param>
internal sealed record ReducedModel(Func<double> Price, Func<double[]> Final, Func<DenseMatrix> History)
{
    /// <summary>POD and the DMDs, in the order in which they are reported.</summary>
    public static readonly (string Name, DmdVariant? Variant)[] Methods =
    [
        ("pod", null),
        ("dmd-tu", DmdVariant.Exact),
        ("dmd-chen", DmdVariant.Chen),
        ("dmd-optimised", DmdVariant.Optimised),
    ];

    public IReadOnlyList<Complex> Spectrum { get; init; } = [];

    public int GrowingModes { get; init; }

    /// <summary>See <see cref="ReducedResult.Growth"/>.</summary>
    public double Growth { get; init; } = 1;

    /// <param name="system">Gives the stepper and its loads, as part of the online work.</param>
    /// <param name="start">The first coordinates.</param>
    /// <param name="probe">The weights of the price.</param>
    public static ReducedModel OfGalerkin(Func<(GalerkinModel Stepper, DenseMatrix Loads)> system, double[] start, double[] probe)
    {
        double[] state = new double[start.Length];
        double[] Final()
        {
            (GalerkinModel stepper, DenseMatrix loads) = system();
            start.CopyTo(state, 0);
            stepper.Advance(state, loads.Values);
            return state;
        }

        DenseMatrix History()
        {
            (GalerkinModel stepper, DenseMatrix loads) = system();
            return stepper.History(start, loads);
        }

        return new(() => TensorPrimitives.Dot<double>(Final(), probe), Final, History);
    }

    /// <summary>Times the online work, and weighs it against the full model's.</summary>
    /// <param name="method">Its name.</param>
    /// <param name="errors">What was measured of it.</param>
    /// <param name="basis">The modes, which make a field of its coordinates.</param>
    /// <param name="query">The time of one query on the full model.</param>
    /// <param name="snapshotSeconds">That of the snapshots.</param>
    /// <param name="offlineSeconds">That of the offline work.</param>
    public ReducedResult Report(
        string method,
        ModelErrors errors,
        DenseMatrix basis,
        Timed query,
        double snapshotSeconds,
        double offlineSeconds
    )
    {
        Timed online = Timing.Repeated(() => Price());
        double[] field = new double[basis.Rows];
        double saving = query.Seconds - online.Seconds;
        return new ReducedResult
        {
            Method = method,
            Modes = Final().Length,
            Price = errors.Price,
            RelativePriceError = errors.OfPrice,
            RelativeFrobeniusError = errors.Frobenius,
            OfflineSeconds = offlineSeconds,
            OnlineSeconds = online.Seconds,
            OnlineFieldSeconds = Timing.Repeated(() => SmallKernels.Product(basis.Values, Final(), field)).Seconds,
            GrowingModes = GrowingModes,
            Growth = Growth,
            Speedup = query.Seconds / online.Seconds,
            SpeedupRange = new(query.Seconds / online.Slow, query.Slow / online.Seconds),
            BreakEvenQueries = saving > 0 ? Math.Ceiling((snapshotSeconds + offlineSeconds) / saving) : null,
        };
    }
}
