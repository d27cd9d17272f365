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
internal sealed class SnapshotSolver : IDisposable
{
    // The same solve answers for other variances today, which are further problems for nothing.
    private static readonly double[] VarianceFactors = [1, 0.85, 1.2];

    private readonly CellLu _lu;
    private readonly double _timeTolerance;
    private readonly Outline _outline = new();
    private readonly PeriodSolver _periods;
    private readonly Stage _stage = new();

    /// <summary>Arnoldi's estimate of the error in time is held to a tolerance.</summary>
    public SnapshotSolver(CellLu lu, double timeTolerance) =>
        (_lu, _timeTolerance, _periods) = (lu, timeTolerance, new PeriodSolver(_outline, lu));

    /// <param name="space">The region's space.</param>
    /// <param name="problem">One of its problems.</param>
    /// <param name="times">Ascending times to maturity, as shares of the life, at or just after which states are kept. The last is 1.</param>
    /// <param name="rung">The rung whose time steps are taken.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Snapshots Solve(RegionSpace space, in ScaledProblem problem, double[] times, int rung, CancellationToken cancellation)
    {
        (double s, Period period) = (problem.Deviation, RegionSpace.PeriodOf(problem));
        double v0 = s * s * problem.W;
        _outline.Draw(
            new Timeline(UnitPayoff.Put, UnitPayoff.Put.Below, [period]),
            new QueryBox(v0, v0, 0, 0, times[0], 1),
            1e-6
        );
        space.Lay(_stage, s);
        new KinkProjector().SetPayoff(_stage, UnitPayoff.Put, ..);
        (_stage.Low, _stage.High) = (new(UnitPayoff.Put.Below), new(default));
        double[] payoff = _stage.Field[.._stage.Size].ToArray();
        List<double[]> states = [];
        void AwaitNext() => _periods.LatestObserved = states.Count < times.Length ? 1 - times[states.Count] + 1e-9 : -1;
        void Keep()
        {
            states.Add(Excess(payoff, s));
            TensorPrimitives.Multiply(states[^1], space.Emphasis, states[^1]);
            AwaitNext();
        }

        AwaitNext();
        _periods.Observer = (_, _) => Keep();
        _periods.BeginRun(new Rung(rung, Tuning.Obstacle), _timeTolerance, cancellation);
        _periods.BeginStage(_stage);
        _periods.Solve(period);
        foreach (double time in period.IsFloored ? [] : times)
        {
            _periods.MoveTo(time);
            Keep();
        }

        double[] today = Excess(payoff, s);
        return new Snapshots(
            problem,
            [.. states],
            Array.ConvertAll(VarianceFactors, factor => Line(today, s, period, factor * v0))
        );
    }

    public void Dispose() => _lu.Dispose();

    /// <summary>The coefficients of z in ξ.</summary>
    private double[] Excess(double[] payoff, double s)
    {
        (double[] excess, double scale) = (new double[payoff.Length], Math.Pow(s, -1.5));
        SmallKernels.Combine(scale, _stage.Field, -scale, payoff, excess);
        return excess;
    }

    /// <summary>Another variance has another deviation than the s by which the coefficients are scaled.</summary>
    private SolutionLine Line(double[] excess, double s, in Period period, double v0)
    {
        var problem = ScaledProblem.Of(period.Model, v0, 1, period.Rate, period.Dividend);
        (double[] shares, double[] xi) = (new double[_stage.Basis.Stride], _stage.Mesh.Nodes.ToArray());
        double[] values = new double[xi.Length];
        _stage.Basis.Evaluate(v0, shares);
        PaddedKernels.Project(excess, shares, values);
        TensorPrimitives.Multiply(values, _stage.Mesh.Heights, values);
        TensorPrimitives.Multiply(values, Math.Pow(s, 1.5) / problem.Deviation, values);
        TensorPrimitives.Multiply(xi, _stage.Basis.Stretch.Scale(v0) / problem.Deviation, xi);
        return new(problem, xi, values);
    }
}
