using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Quadrature;
using HestonNative.Numerics.Sparse;
using HestonNative.Reduction;

namespace HestonNative.Study;

/// <summary>Trains POD and the DMDs on a box of parameters, and measures them against full runs at other points of it.</summary>
internal sealed class UnseenRunner
{
    private static readonly int[] DefaultModes = [5, 10, 20, 40, 60];

    private readonly StudyCase _study;
    private readonly DenseAlgebra _algebra;
    private readonly Action _tick;
    private readonly CancellationToken _cancellation;
    private readonly BoxTrainer _trainer;
    private readonly int[] _sizes;
    private readonly (double[] Point, Yardstick Full)[] _tests;
    private readonly Timed _query;
    private readonly double _trainingSeconds;

    /// <param name="own">The run at the study's own parameters, whose warm times stand for those of any query.</param>
    /// <param name="solver">The LU.</param>
    /// <param name="algebra">The dense library.</param>
    /// <param name="tick">Called after each of <see cref="Ticks"/> pieces of work.</param>
    /// <param name="cancellation">Stops the work.</param>
    public UnseenRunner(FullOrderRun own, SparseSolver solver, DenseAlgebra algebra, Action tick, CancellationToken cancellation)
    {
        _study = own.Case;
        _algebra = algebra;
        _tick = tick;
        _cancellation = cancellation;
        _query = own.Result.Assembly + own.Result.Factoring + own.OnePayoff;
        IReadOnlyList<int> counts = _study.Modes ?? (_study.EnergyTolerance is null ? DefaultModes : [StudyCase.MostModes]);
        _trainer = new(_study, solver, algebra, tick, cancellation);
        (Model, _trainingSeconds) = Timing.Once(() => _trainer.Train(counts));
        _sizes = [.. counts.Select(count => Math.Min(count, Model.Modes)).Distinct().Order()];
        _tests = Array.ConvertAll(_trainer.Box.TestPoints(StudyCase.TestRuns), point =>
        {
            (DenseMatrix snapshots, double price) = _trainer.WithSystemAt(point, _trainer.Solve);
            return (point, new Yardstick(snapshots, price, Model.Basis, algebra));
        });
    }

    public ParametricModel Model { get; }

    public IEnumerable<string> Warnings =>
        SnapshotMatrix.RankWarning(_study.Modes?.Max(), _trainer.Rank).Select(warning => $"unseen: {warning}");

    public static int Ticks(StudyCase study) =>
        study.Vary.Count == 0 ? 0 : study.Samples + StudyCase.TestRuns + ReducedModel.Methods.Length;

    public List<ReducedResult> Measure()
    {
        (DenseMatrix[] histories, double shared) = Timing.Once(() =>
            _trainer.Runs.Select(run => run.In(Model.Basis, _algebra)).ToArray()
        );
        List<ReducedResult> results = [];
        foreach ((string name, DmdVariant? variant) in ReducedModel.Methods)
        {
            foreach (int modes in _sizes)
            {
                _cancellation.ThrowIfCancellationRequested();
                results.Add(variant is { } kind ? MeasureDmd(name, kind, modes, histories, shared) : MeasurePod(name, modes));
            }

            _tick();
        }

        return results;
    }

    private ReducedResult MeasurePod(string name, int modes)
    {
        ParametricModel model = Model.WithModes(modes);
        VariedBox box = _trainer.Box;
        ReducedResult result = Report(name, point => model.At(box.At(point)), _trainingSeconds);
        result.ErrorEstimate = _tests.Max(test => model.PriceAt(box.At(test.Point)).ErrorEstimate);
        result.EstimateSeconds = Timing.Repeated(() => model.PriceAt(box.At(_tests[0].Point))).Seconds;
        return result;
    }

    private ReducedResult MeasureDmd(string name, DmdVariant variant, int modes, DenseMatrix[] histories, double sharedSeconds)
    {
        (InterpolatedDmd model, double seconds) = Timing.Once(() =>
        {
            var spline = new RadialBasis([.. _trainer.Points]);
            return new InterpolatedDmd(_study, variant, spline, histories, Model.Reference.Probe[..modes], _algebra);
        });

        // Greedy sampling needs POD's work to find its points.
        double training = _trainingSeconds - (_study.Sampling == StudySampling.Grid ? _trainer.PodSeconds : 0);
        return Report(name, model.At, training + sharedSeconds + seconds);
    }

    private ReducedResult Report(string name, Func<double[], ReducedModel> at, double offlineSeconds)
    {
        ModelErrors[] errors = Array.ConvertAll(_tests, test => test.Full.Measure(at(test.Point)));
        ModelErrors worst = errors.MaxBy(one => one.OfPrice)! with { Frobenius = errors.Max(one => one.Frobenius) };
        return at(_tests[0].Point).Report(name, worst, Model.Basis, _query, snapshotSeconds: 0, offlineSeconds);
    }
}
