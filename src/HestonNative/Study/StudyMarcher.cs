using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.TimeStepping;

namespace HestonNative.Study;

/// <summary>Steps some payoffs of a study together on one LU. Their states are interleaved.</summary>
internal sealed class StudyMarcher : IStageSystem
{
    private const int EarlySteps = 6;

    private readonly StudyProblem _problem;
    private readonly ISparseLu _lu;
    private readonly StudyPayoff[] _payoffs;
    private readonly Sdirk _scheme;
    private readonly double _step;
    private readonly double[] _data,
        _work;

    public StudyMarcher(StudyProblem problem, ISparseLu lu, StudyPayoff[] payoffs)
    {
        _problem = problem;
        _lu = lu;
        _payoffs = payoffs;
        _scheme = problem.Case.Tableau;
        _step = problem.Case.Step;
        Count = Interleaved.Pad(payoffs.Length);
        States = new double[problem.Space.Size * Count];
        _data = new double[problem.Data.Count * Count];
        _work = new double[_scheme.WorkFor(States.Length)];
    }

    public double[] States { get; }

    /// <summary>The number of states, with their padding.</summary>
    public int Count { get; }

    /// <summary>The LU of I + γΔt A, which every stage uses.</summary>
    public static ISparseLu Factor(StudyCase study, BlockSparseMatrix matrix, SparseSolver solver, BlockPattern? pattern = null)
    {
        ISparseLu lu = solver.Analyze(pattern ?? matrix.Pattern, matrix.BlockSize, study.Threads);
        lu.Factor(matrix, 1, study.Tableau.Diagonal * study.Step);
        return lu;
    }

    /// <summary>The states of the problem's own payoff after each step, as columns.</summary>
    public static DenseMatrix Snapshots(StudyProblem problem, ISparseLu lu, CancellationToken cancellation)
    {
        var marcher = new StudyMarcher(problem, lu, [problem.Payoff]);
        problem.InitialState(problem.Payoff).CopyTo(marcher.States, 0);
        return Record(marcher.States, problem.Case.Steps, marcher.Advance, cancellation);
    }

    /// <summary>
    /// The values of the first steps' inner stages, of which Euler's scheme has none. They are rougher than any snapshot, and a
    /// Galerkin model cannot take those steps unless its modes hold them.
    /// </summary>
    public static DenseMatrix EarlyStages(StudyProblem problem, ISparseLu lu)
    {
        var marcher = new StudyMarcher(problem, lu, [problem.Payoff]);
        var recorder = new StageRecorder(marcher, []);
        int steps = marcher._scheme.Stages == 1 ? 0 : Math.Min(EarlySteps, problem.Case.TrainingSteps);
        double[] state = steps > 0 ? problem.InitialState(problem.Payoff) : [];
        for (int step = 0; step < steps; step++)
        {
            marcher._scheme.Step(recorder, step, state, marcher._work);
        }

        return new(problem.Space.Size, recorder.Values.Count / problem.Space.Size, [.. recorder.Values]);
    }

    /// <summary>The weights with which the price at maturity depends on the state so many steps before it.</summary>
    public static DenseMatrix AdjointSnapshots(StudyProblem problem, ISparseLu lu, CancellationToken cancellation)
    {
        Sdirk scheme = problem.Case.Tableau;
        double[] weights = problem.Probe(),
            work = new double[scheme.WorkFor(weights.Length)];
        return Record(weights, problem.Case.Steps, step => scheme.Step(new Adjoint(lu), step, weights, work), cancellation);
    }

    /// <summary>Takes a step, counted from 0.</summary>
    public void Advance(int step) => _scheme.Step(this, step, States, _work);

    public void SolveStage(int stage, Span<double> vector)
    {
        _problem.Data.Write(_payoffs, _scheme.TimeOf(stage) * _step, _scheme.Diagonal * _step, _data);
        _problem.Load.Add(_data, vector);
        _lu.SolveInterleaved(vector, Count);
    }

    private static DenseMatrix Record(double[] state, int steps, Action<int> advance, CancellationToken cancellation)
    {
        var snapshots = new DenseMatrix(state.Length, steps);
        for (int step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            advance(step);
            state.CopyTo(snapshots.Column(step));
        }

        return snapshots;
    }

    private sealed record StageRecorder(StudyMarcher Marcher, List<double> Values) : IStageSystem
    {
        public void SolveStage(int stage, Span<double> vector)
        {
            Marcher.SolveStage(stage, vector);
            if ((stage + 1) % Marcher._scheme.Stages != 0)
            {
                Values.AddRange(vector);
            }
        }
    }

    private readonly struct Adjoint(ISparseLu lu) : IStageSystem
    {
        public void SolveStage(int stage, Span<double> vector) => lu.Solve(vector, transposed: true);
    }
}
