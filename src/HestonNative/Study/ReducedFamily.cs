using System.Numerics;
using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Reduction;

namespace HestonNative.Study;

/// <summary>A reduced model of one size, as the operations that the study times and checks.</summary>
/// <param name="Price">The online price at maturity.</param>
/// <param name="Final">The online coordinates at maturity.</param>
/// <param name="History">The coordinates after every step, as columns.</param>
internal sealed record ReducedModel(Func<double> Price, Func<double[]> Final, Func<DenseMatrix> History)
{
    public IReadOnlyList<Complex> Spectrum { get; init; } = [];

    public int GrowingModes { get; init; }
}

/// <summary>One method's reduced models of every size, on the leading columns of one orthonormal basis.</summary>
internal sealed record ReducedFamily(
    DenseMatrix Basis,
    int Rank,
    IReadOnlyList<double> SingularValues,
    Func<int, ReducedModel> Build
)
{
    public static ReducedFamily ForPod(FullOrderRun full, int mostModes, DenseAlgebra algebra)
    {
        // The basis of the space is orthonormal, so the mass matrix is the identity.
        StudyCase study = full.Case;
        var pod = new Pod(full.Snapshots, new PodOptions { Modes = mostModes, EnergyTolerance = study.EnergyTolerance }, algebra);
        DenseMatrix stiffness = pod.Reduce(full.Matrix.Multiply),
            loads = new(pod.Modes, study.Steps);
        double[] start = pod.Project(full.Start),
            probe = pod.ProjectLoad(full.Probe),
            load = new double[full.Start.Length];
        for (int k = 0; k < study.Steps; k++)
        {
            Array.Clear(load);
            full.Problem.AddLoad((k + 1) * study.Step, 1, load);
            pod.ProjectLoad(load).CopyTo(loads.Column(k));
        }

        return new(pod.Basis, pod.Rank, pod.SingularValues, modes =>
        {
            var model = new GalerkinModel(stiffness.Corner(modes, modes), study.Step);
            DenseMatrix own = loads.Corner(modes, study.Steps);
            double[] state = new double[modes];
            double[] Final()
            {
                start.AsSpan(0, modes).CopyTo(state);
                model.Advance(state, own.Values);
                return state;
            }

            DenseMatrix History()
            {
                var history = new DenseMatrix(modes, study.Steps);
                for (int k = 0; k < study.Steps; k++)
                {
                    (k == 0 ? start.AsSpan(0, modes) : history.Column(k - 1)).CopyTo(history.Column(k));
                    model.Advance(history.Column(k), own.Column(k));
                }

                return history;
            }

            return new ReducedModel(() => TensorPrimitives.Dot(Final(), probe.AsSpan(0, modes)), Final, History);
        });
    }

    public static ReducedFamily ForDmd(FullOrderRun full, DmdVariant variant, int mostModes, DenseAlgebra algebra)
    {
        StudyCase study = full.Case;
        var subspace = new DmdSubspace(full.Snapshots, variant, mostModes, algebra);
        return new(subspace.Basis, subspace.Rank, subspace.SingularValues, modes =>
        {
            // The first snapshot is the state after one step.
            var dmd = new Dmd(
                subspace,
                study.Step,
                new DmdOptions
                {
                    Modes = modes,
                    Amplitudes = study.Amplitudes,
                    StartTime = study.Step,
                }
            );
            DmdSignal price = dmd.Observe(full.Probe);
            DenseMatrix History() =>
                new(modes, study.Steps, [.. Enumerable.Range(1, study.Steps).SelectMany(k => dmd.CoordinatesAt(k * study.Step))]);
            return new ReducedModel(() => price.At(study.Maturity), () => dmd.CoordinatesAt(study.Maturity), History)
            {
                Spectrum = dmd.Eigenvalues,
                GrowingModes = dmd.GrowingModes,
            };
        });
    }
}
