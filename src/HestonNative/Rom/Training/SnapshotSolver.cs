using System.Numerics.Tensors;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Rom.Training;

/// <summary>A problem's excess z over the payoff today, at the ξ of every node.</summary>
internal sealed record SolutionLine(ScaledProblem Problem, double[] Xi, double[] Excess);

/// <summary>A problem's excess as emphasised coefficients at a few times, and as lines for its own variance and then for others.</summary>
internal sealed record Snapshots(ScaledProblem Problem, double[][] States, SolutionLine[] Lines);

/// <summary>Runs the engine on a region's space. An instance is a workspace for one thread.</summary>
/// <param name="lu">The back end.</param>
/// <param name="timeTolerance">What Arnoldi's estimate of the error in time is held to.</param>
internal sealed class SnapshotSolver(CellLu lu, double timeTolerance) : IDisposable
{
    // The same solve answers for other variances today, which are further problems for nothing.
    private static readonly double[] VarianceFactors = [1, 0.85, 1.2];

    private readonly Engine _engine = new(lu);

    /// <param name="space">The region's space.</param>
    /// <param name="problem">One of its problems.</param>
    /// <param name="times">Ascending times to maturity, as shares of the life, at or just after which states are kept. The last is 1.</param>
    /// <param name="level">The level whose time steps are taken.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Snapshots Solve(RegionSpace space, in ScaledProblem problem, double[] times, int level, CancellationToken cancellation)
    {
        (double s, Period period) = (problem.Deviation, RegionSpace.PeriodOf(problem));
        double v0 = s * s * problem.W;
        var solution = new SolutionScales(new(UnitPayoff.Put, period), new QueryBox(v0, v0, 0, 0, times[0], 1), 1e-6);
        var keeper = new Keeper(times, s, space.Emphasis);
        _engine.Run(new(solution, level, timeTolerance, space.PlanFor(s)), cancellation, observer: keeper);
        foreach (double time in period.Obstacle is null ? times : [])
        {
            _engine.MoveTo(time);
            keeper.Keep(_engine.Stage);
        }

        double[] today = keeper.Excess(_engine.Stage);
        return new(problem, [.. keeper.States], Array.ConvertAll(VarianceFactors, factor => Line(today, s, period, factor * v0)));
    }

    public void Dispose() => _engine.Dispose();

    /// <summary>Another variance has another deviation than the s by which the coefficients are scaled.</summary>
    private SolutionLine Line(double[] excess, double s, in Period period, double v0)
    {
        Stage stage = _engine.Stage;
        var problem = ScaledProblem.Of(period.Model, v0, 1, period.Rate, period.Dividend);
        (double[] shares, double[] xi) = (new double[stage.Basis.Stride], stage.Mesh.Nodes.ToArray());
        double[] values = new double[xi.Length];
        stage.Basis.Evaluate(v0, shares);
        PaddedKernels.Project(excess, shares, values);
        TensorPrimitives.Multiply(values, stage.Mesh.Heights, values);
        TensorPrimitives.Multiply(values, Math.Pow(s, 1.5) / problem.Deviation, values);
        TensorPrimitives.Multiply(xi, stage.Basis.Stretch.Scale(v0) / problem.Deviation, xi);
        return new(problem, xi, values);
    }

    /// <summary>Keeps the payoff, and then the emphasised excess over it as each time is reached.</summary>
    private sealed class Keeper(double[] times, double s, double[] emphasis) : IRunObserver
    {
        private double[] _payoff = [];

        public List<double[]> States { get; } = [];

        public bool WantsStep(double time) => States.Count < times.Length && time <= 1 - times[States.Count] + 1e-9;

        public void SeeStep(Stage stage, double time) => Keep(stage);

        public void SeeDate(Stage stage, double time, EventDate date) => _payoff = stage.Field[..stage.Size].ToArray();

        public void Keep(Stage stage)
        {
            States.Add(Excess(stage));
            TensorPrimitives.Multiply(States[^1], emphasis, States[^1]);
        }

        /// <summary>The coefficients of z in ξ.</summary>
        public double[] Excess(Stage stage)
        {
            (double[] excess, double scale) = (new double[_payoff.Length], Math.Pow(s, -1.5));
            SmallKernels.Combine(scale, stage.Field, -scale, _payoff, excess);
            return excess;
        }
    }
}
