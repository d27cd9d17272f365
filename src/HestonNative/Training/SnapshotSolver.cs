using System.Numerics.Tensors;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Dense;
using HestonNative.Pde;
using HestonNative.Pricing.Rom;

namespace HestonNative.Training;

/// <summary>A problem's excess z over the payoff: as emphasised coefficients at a few times, and at every node for today's variance.</summary>
internal sealed record Snapshots(ScaledProblem Problem, double[][] States, double[] Today);

/// <summary>Runs the engine on a region's space. An instance is a workspace for one thread.</summary>
internal sealed class SnapshotSolver : IDisposable
{
    private readonly CellLu _lu;
    private readonly Outline _outline = new();
    private readonly PeriodSolver _periods;
    private readonly Stage _stage = new();

    public SnapshotSolver(CellLu lu) => (_lu, _periods) = (lu, new PeriodSolver(_outline, lu));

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
        void Keep(double time)
        {
            if (states.Count < times.Length && time >= times[states.Count] - 1e-9)
            {
                states.Add(Excess(payoff, s));
                TensorPrimitives.Multiply(states[^1], space.Emphasis, states[^1]);
            }
        }

        _periods.Observer = (fromToday, _) => Keep(1 - fromToday);
        _periods.BeginRun(new Rung(rung, Tuning.Obstacle), 0, cancellation);
        _periods.BeginStage(_stage);
        _periods.Solve(period);
        foreach (double time in period.IsFloored ? [] : times)
        {
            _periods.MoveTo(time);
            Keep(time);
        }

        return new Snapshots(problem, [.. states], AtVariance(Excess(payoff, s), v0, s));
    }

    public void Dispose() => _lu.Dispose();

    /// <summary>The coefficients of z in ξ.</summary>
    private double[] Excess(double[] payoff, double s)
    {
        (double[] excess, double scale) = (new double[payoff.Length], Math.Pow(s, -1.5));
        SmallKernels.Combine(scale, _stage.Field, -scale, payoff, excess);
        return excess;
    }

    private double[] AtVariance(double[] excess, double v0, double s)
    {
        (double[] shares, double[] values) = (new double[_stage.Basis.Stride], new double[_stage.Mesh.Nodes.Length]);
        _stage.Basis.Evaluate(v0, shares);
        PaddedKernels.Project(excess, shares, values);
        return [.. values.Select((value, node) => value * _stage.Mesh.Heights[node] * Math.Sqrt(s))];
    }
}
