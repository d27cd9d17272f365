using HestonNative.Numerics.Dense;
using HestonNative.Reduction;

namespace HestonNative.Study;

/// <summary>One method's reduced models of one run, of every size, on the leading columns of one orthonormal basis.</summary>
internal sealed record ReducedFamily(
    DenseMatrix Basis,
    int Rank,
    IReadOnlyList<double> SingularValues,
    Func<int, ReducedModel> Build
)
{
    public Pod? Pod { get; private init; }

    /// <summary>Makes the DMD of the largest size.</summary>
    public Func<Dmd>? LargestDmd { get; private init; }

    public static ReducedFamily ForPod(FullOrderRun full, int mostModes, DenseAlgebra algebra)
    {
        // The basis of the space is orthonormal, so the mass matrix is the identity.
        StudyCase study = full.Case;
        var options = new PodOptions { Modes = mostModes, EnergyTolerance = study.EnergyTolerance };
        var pod = new Pod(full.Training.Beside(full.EarlyStages), options, algebra);
        DenseMatrix stiffness = algebra.Multiply(pod.Basis, full.Matrix.Multiply(pod.Basis), transposeA: true),
            loads = algebra.Multiply(full.Problem.Load.Project(pod.Basis), full.Problem.DataByStage());
        (double[] start, double[] probe) = (pod.Project(full.Start), pod.ProjectLoad(full.Probe));
        return new(pod.Basis, pod.Rank, pod.SingularValues, modes =>
        {
            (GalerkinModel, DenseMatrix) system = (
                new(stiffness.Corner(modes, modes), study.Step, study.Tableau),
                loads.Corner(modes, loads.Columns)
            );
            return ReducedModel.OfGalerkin(() => system, start[..modes], probe[..modes]);
        })
        { Pod = pod };
    }

    public static ReducedFamily ForDmd(FullOrderRun full, DmdVariant variant, int mostModes, DenseAlgebra algebra)
    {
        (StudyCase study, DenseMatrix training) = (full.Case, full.Training);
        DmdSubspace subspace = DmdSubspace.Of(training, variant, mostModes, algebra);
        return new(subspace.Basis, subspace.Rank, subspace.SingularValues, modes =>
        {
            var dmd = new Dmd(subspace, study.Step, study.DmdOptions(variant, modes));
            DmdSignal price = dmd.Observe(full.Probe);
            double maturity = study.Maturity;
            DenseMatrix History() => new(modes, study.Steps, [.. study.Times.SelectMany(dmd.CoordinatesAt)]);
            return new ReducedModel(() => price.Sum(maturity), () => dmd.CoordinatesAt(maturity), History)
            {
                Spectrum = dmd.Eigenvalues,
                GrowingModes = dmd.GrowingModes,
                Growth = dmd.GrowthAfter(study.Maturity),
            };
        })
        { LargestDmd = () => new Dmd(subspace, study.Step, study.DmdOptions(variant, subspace.Basis.Columns), training) };
    }
}
