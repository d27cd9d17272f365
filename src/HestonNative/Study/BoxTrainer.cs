using System.Numerics.Tensors;
using HestonNative.Numerics;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Study;

/// <summary>Chooses and solves the training runs of a box, and builds its <see cref="ParametricModel"/> from them.</summary>
/// <param name="study">The settings.</param>
/// <param name="solver">The LU.</param>
/// <param name="algebra">The dense library.</param>
/// <param name="tick">Called after each run.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class BoxTrainer(
    StudyCase study,
    SparseSolver solver,
    DenseAlgebra algebra,
    Action tick,
    CancellationToken cancellation
)
{
    // The reference model has this many more modes of the runs than the largest model has, and this many of their adjoints.
    private const int ExtraModes = 20,
        AdjointModes = 50;

    // Greedy sampling rebuilds its model at most this often, and chooses among at least so many points.
    private const int MostRounds = 6,
        LeastCandidates = 128;

    private readonly List<double[]> _points = [];
    private readonly List<CompressedRun> _runs = [],
        _adjoints = [];

    public VariedBox Box { get; } = VariedBox.Of(study);

    public IReadOnlyList<double[]> Points => _points;

    public IReadOnlyList<CompressedRun> Runs => _runs;

    /// <summary>The time of the work that only POD needs: its projection, and what estimates its error.</summary>
    public double PodSeconds { get; private set; }

    /// <summary>The numerical rank of all the runs, as far as the last model looked.</summary>
    public int Rank { get; private set; }

    private BoxProjector Projector => field ??= new(study, Box, algebra);

    /// <summary>The model of the largest of some mode counts.</summary>
    public ParametricModel Train(IReadOnlyList<int> sizes)
    {
        if (study.Sampling == StudySampling.Grid)
        {
            Array.ForEach(Box.GridPoints(study.Samples), Add);
            return Build(sizes.Max(), study.EnergyTolerance).Model;
        }

        SampleGreedily(sizes.Max());
        (ParametricModel model, DenseMatrix ofRuns) = Build(sizes.Max(), study.EnergyTolerance);
        DenseMatrix[] runs = [.. _runs.Select(run => algebra.Multiply(ofRuns, run.Weighted(), transposeA: true))];
        DenseMatrix modes = new RunWeights(model, runs, sizes, algebra).BestModes(study.Threads, cancellation);
        DenseMatrix basis = algebra.Multiply(ofRuns, modes.Slice(0, model.Modes));
        return new(Box, model.SampledParameters, basis, model.Reference.Rotated(modes, algebra));
    }

    /// <summary>Does some work with the full-order system at a point and its LU.</summary>
    public T WithSystemAt<T>(double[] point, Func<StudyProblem, ISparseLu, T> work)
    {
        var problem = new StudyProblem(Box.CaseAt(study, Box.At(point)));
        using BlockSparseMatrix matrix = problem.Matrix(study.Threads);
        using ISparseLu lu = StudyMarcher.Factor(study, matrix, solver);
        return work(problem, lu);
    }

    /// <summary>The snapshots of a run, unless it blows up, and its price.</summary>
    public (DenseMatrix Snapshots, double Price) Solve(StudyProblem problem, ISparseLu lu)
    {
        DenseMatrix snapshots = StudyMarcher.Snapshots(problem, lu, cancellation);
        double price = TensorPrimitives.Dot<double>(problem.Probe(), snapshots.Column(snapshots.Columns - 1));
        FullOrderRun.RequireSolution(study, price, TensorPrimitives.Norm<double>(snapshots.Column(0)));
        tick();
        return (snapshots, price);
    }

    private void Add(double[] point)
    {
        _points.Add(point);
        _runs.Add(WithSystemAt(point, SolveWithAdjoint));
    }

    private CompressedRun SolveWithAdjoint(StudyProblem problem, ISparseLu lu)
    {
        DenseMatrix snapshots = Solve(problem, lu).Snapshots.Slice(0, study.TrainingSteps);
        (CompressedRun adjoint, double seconds) = Timing.Once(() => SolveAdjoint(problem, lu));
        _adjoints.Add(adjoint);
        PodSeconds += seconds;
        CompressedRun run = CompressedRun.Of(snapshots.Beside(StudyMarcher.EarlyStages(problem, lu)), algebra);
        return run with { Coordinates = run.Coordinates.Slice(0, snapshots.Columns) };
    }

    /// <summary>The adjoint starts as a spike, so its snapshots are scaled to count alike.</summary>
    private CompressedRun SolveAdjoint(StudyProblem problem, ISparseLu lu)
    {
        DenseMatrix weights = StudyMarcher.AdjointSnapshots(problem, lu, cancellation);
        weights.ScaleColumns(step => 1 / Math.Max(TensorPrimitives.Norm<double>(weights.Column(step)), 1e-100));
        return CompressedRun.Of(weights, algebra);
    }

    private void SampleGreedily(int modes)
    {
        List<double[]> candidates = [.. Box.EvenPoints(Math.Max(LeastCandidates, 4 * study.Samples))];
        Add(candidates[0]);
        candidates.RemoveAt(0);
        for (int rounds = MostRounds; _points.Count < study.Samples; rounds--)
        {
            ParametricModel model = Build(modes, energyTolerance: null).Model;
            List<double> errors = [.. Workers.Map([.. candidates], study.Threads, point => EstimateAt(model, point))];
            for (int left = (study.Samples - _points.Count + rounds - 1) / rounds; left > 0; left--)
            {
                // A run helps its neighbours, so the next goes where a large error is far from those so far.
                int worst = errors.Index().MaxBy(error => error.Item * Remoteness(candidates[error.Index])).Index;
                Add(candidates[worst]);
                candidates.RemoveAt(worst);
                errors.RemoveAt(worst);
            }
        }
    }

    private double EstimateAt(ParametricModel model, double[] point)
    {
        cancellation.ThrowIfCancellationRequested();
        return model.PriceAt(Box.At(point)).ErrorEstimate;
    }

    private double Remoteness(double[] point) => _points.Min(sample => TensorPrimitives.Distance<double>(sample, point));

    /// <summary>Also gives those of its reference's modes that come from the runs.</summary>
    private (ParametricModel Model, DenseMatrix OfRuns) Build(int mostModes, double? energyTolerance)
    {
        Pod pod = CompressedRun.Join(_runs, mostModes + ExtraModes, algebra);
        Rank = pod.Modes;
        int modes = Math.Min(Math.Min(mostModes, pod.Modes), Pod.ModesForEnergy(pod.SingularValues, energyTolerance ?? 0));
        DenseMatrix ofRuns = pod.Basis.Slice(0, Math.Min(modes + ExtraModes, pod.Modes));
        ((DenseMatrix basis, ReducedSystem reference), double seconds) = Timing.Once(() => ProjectWithAdjoints(ofRuns));
        PodSeconds += seconds;
        StudyParameters[] samples = [.. _points.Select(point => Box.At(point))];
        return (new(Box, samples, basis.Slice(0, modes), reference), basis.Slice(0, ofRuns.Columns));
    }

    /// <summary>The QR keeps the span of the leading columns, so every model is a corner of this projection.</summary>
    private (DenseMatrix Basis, ReducedSystem System) ProjectWithAdjoints(DenseMatrix ofRuns)
    {
        DenseMatrix ofAdjoints = CompressedRun.Join(_adjoints, AdjointModes, algebra).Basis,
            both = ofRuns.Beside(ofAdjoints),
            basis = algebra.ThinQr(both.Slice(0, Math.Min(both.Columns, both.Rows))).Q;
        return (basis, Projector.Project(basis, cancellation));
    }
}
