using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Reduction;

namespace HestonNative.Study;

/// <summary>A DMD of each training run in the shared modes, whose states are interpolated across the parameters.</summary>
internal sealed class InterpolatedDmd
{
    private readonly StudyCase _study;
    private readonly RadialBasis _spline;
    private readonly Dmd[] _fits;
    private readonly DmdSignal[] _prices;

    /// <param name="study">The settings.</param>
    /// <param name="variant">The kind of DMD.</param>
    /// <param name="spline">Through the runs' points.</param>
    /// <param name="histories">For each run, its coordinates after each step that is trained on.</param>
    /// <param name="probe">The weights of the price, for as many modes as the model is to have.</param>
    /// <param name="algebra">The dense library.</param>
    public InterpolatedDmd(
        StudyCase study,
        DmdVariant variant,
        RadialBasis spline,
        DenseMatrix[] histories,
        double[] probe,
        DenseAlgebra algebra
    )
    {
        _study = study;
        _spline = spline;
        int modes = probe.Length;
        Dmd Fit(DenseMatrix history)
        {
            DmdSubspace subspace = DmdSubspace.Of(history.Corner(modes, history.Columns), variant, modes, algebra);

            // The runs were cut, and a search would spend most of its time on what that left.
            int resolved = SnapshotMatrix.Rank(subspace.SingularValues, variant == DmdVariant.Optimised ? 1e-8 : 0);
            return new(subspace, study.Step, study.DmdOptions(variant, Math.Min(modes, resolved)));
        }

        _fits = Numerics.Workers.Map(histories, study.Threads, Fit);
        _prices = Array.ConvertAll(_fits, fit => fit.Observe(probe));
    }

    /// <summary>For each step, the states of all the runs.</summary>
    private double[][] Histories => field ??= [.. _study.Times.Select(States)];

    public ReducedModel At(double[] point)
    {
        double[] Mix(double[] ofRuns)
        {
            double[] shares = new double[_fits.Length],
                mixed = new double[ofRuns.Length / _fits.Length];
            _spline.Weigh(point, shares);
            SmallKernels.Product(ofRuns, shares, mixed);
            return mixed;
        }

        double maturity = _study.Maturity;
        return new(
            () => Mix(Array.ConvertAll(_prices, price => price.Sum(maturity)))[0],
            () => Mix(States(maturity)),
            () => new(Histories[0].Length / _fits.Length, _study.Steps, [.. Histories.SelectMany(Mix)])
        )
        {
            GrowingModes = _fits.Max(fit => fit.GrowingModes),
            Growth = _fits.Max(fit => fit.GrowthAfter(maturity)),
        };
    }

    private double[] States(double time) => [.. _fits.SelectMany(fit => fit.Lift(fit.CoordinatesAt(time)))];
}
