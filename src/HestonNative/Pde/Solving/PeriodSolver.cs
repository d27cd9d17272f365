using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>Takes a stage's solution from the end of a period to its start: by Arnoldi, and under an obstacle by time steps too.</summary>
internal sealed class PeriodSolver(CellLu lu, StepSolver solver)
{
    // A run that follows another takes more vectors only if its error is this many times the tolerance, since each one moves the price.
    private const double SlackWhenFollowing = 2;

    // The share of Arnoldi's tolerance that the rounds on the jumps may leave.
    private const double ShareForJumps = 0.3;

    private readonly PeriodFactors _factors = new(lu);
    private readonly KrylovIntegrator _krylov = new();
    private readonly ObstacleMarcher _marcher = new();
    private readonly TangentMarcher _tangentMarcher = new();
    private readonly SidedStep _step = new(solver);
    private Stage _stage = new();
    private StateStream? _free;
    private bool _marched;

    /// <summary>What the obstacle added to the field during the last period; empty if it did not apply.</summary>
    public ReadOnlySpan<double> Premium => _marched ? _marcher.Premium : [];

    /// <summary>Arnoldi's vectors in the last period.</summary>
    public int Vectors => _krylov.Count;

    public void BeginStage(Stage stage) => _factors.BeginStage(_stage = stage);

    /// <summary>The work that a period will take, if Arnoldi needs as many vectors as last time.</summary>
    public double Foresee(in Plan plan, in Period period) =>
        new WorkCount(_stage).Factoring + WorkAfterFactoring(plan.Steps(period));

    /// <summary>Returns the work that it took, and the estimated error of Arnoldi's integration at a point.</summary>
    public (double Work, double Error) Solve(
        in Plan plan,
        in Period period,
        int? vectorsBefore,
        IRunObserver? observer,
        CancellationToken cancellation
    )
    {
        if (_factors.Integrate(period))
        {
            _step.Tangents.Integrate(_stage, period, _factors.Generator);
            solver.Integrate(_stage, period);
        }

        int steps = plan.Steps(period);
        double shortfall = ShareForJumps * plan.TimeToleranceOf(period) / plan.Solution.Amplitude,
            work = Factor(plan.Shift(period, steps, _factors.Shift), shortfall, cancellation),
            error = BuildFreeSolution(plan, period, vectorsBefore, cancellation) + solver.Shortfall * plan.Solution.Amplitude;
        _marched = steps > 0;
        if (_marched)
        {
            work += Factor(ObstacleMarcher.ImplicitWeight(period.Length / steps), shortfall, cancellation);
            lu.AllowRounding(plan.MayRound(period));
            March(period, steps, plan.Splitting, observer, cancellation);
            lu.AllowRounding(false);
        }
        else
        {
            MoveTo(period.Length);
        }

        _stage.Sides = _stage.Sides.Before(period, _stage.Mesh);
        return (work + WorkAfterFactoring(steps), error);
    }

    /// <summary>Makes the field the solution at a time before the end of the last period, which had no obstacle.</summary>
    public void MoveTo(double time)
    {
        _krylov.MoveTo(time);
        _krylov.State(_stage.State);
    }

    /// <summary>The field's derivative in the time to maturity.</summary>
    public void Rate(Span<double> rate)
    {
        _krylov.Rate(rate);
        if (_marched)
        {
            _marcher.AddRate(rate);
        }
    }

    private static int PaddedLengthOfPositives(ReadOnlySpan<double> values)
    {
        int length = values.Length;
        while (length > 0 && values[length - 1] <= 0)
        {
            length--;
        }

        return PaddedKernels.Pad(Math.Max(length, 1));
    }

    private double WorkAfterFactoring(int steps) =>
        new WorkCount(_stage) is var count
            ? solver.Rounds * count.Arnoldi(_krylov.Count) + count.Marching(steps, _krylov.Count)
            : 0;

    private double Factor(double shift, double shortfall, CancellationToken cancellation)
    {
        solver.Begin(shift, shortfall);
        return _factors.Factor(_step.Tangents.Shift = shift, cancellation);
    }

    /// <summary>Builds the Krylov space that holds the period's solution without its obstacle, and returns its error.</summary>
    private double BuildFreeSolution(in Plan plan, in Period period, int? vectorsBefore, CancellationToken cancellation)
    {
        // An error of √width in the field's norm is about 1 at a point.
        double width = plan.Width(period, _stage.Mesh),
            tolerance = (vectorsBefore is null ? 1 : SlackWhenFollowing) * plan.TimeToleranceOf(period) * Math.Sqrt(width);
        _step.Begin(_stage, period, _factors.Shift, width);
        _krylov.Begin(_stage.State, _factors.Shift);
        _krylov.Checkpoints = _factors.Checkpoints(period, plan.Solution.Scales.Level);
        return _krylov.Converge(
                _step,
                (plan.Earliest(period), period.Length),
                tolerance,
                vectorsBefore ?? Math.Max(plan.LeastVectors, _krylov.Checkpoints),
                cancellation
            ) / Math.Sqrt(width);
    }

    private void March(in Period period, int steps, in Splitting scheme, IRunObserver? observer, CancellationToken cancellation)
    {
        double step = period.Length / steps;
        SetObstacle(period, step);
        _tangentMarcher.Begin(_stage.Tangents.Length);
        // The free solution is needed only where it may rest on the obstacle, unless someone watches.
        _free ??= new(_krylov);
        _free.Begin(step, steps, _stage.Length, observer is null ? PaddedLengthOfPositives(_marcher.Decay) : _stage.Length);
        for (int done = 1; done <= steps; done++)
        {
            cancellation.ThrowIfCancellationRequested();
            _free.Next(_stage.State);
            _marcher.Step(solver, _stage.Field, scheme);
            _tangentMarcher.Step(_step, _marcher, _stage.Tangents, scheme);
            double time = period.End - done * step;
            if (done == steps || observer?.WantsStep(time) == true)
            {
                if (done == steps)
                {
                    _krylov.State(_stage.State);
                }

                _marcher.AddPremium(_stage.Field);
                _tangentMarcher.AddPremium(_stage.Tangents);
                observer?.SeeStep(_stage, time);
            }
        }
    }

    private void SetObstacle(in Period period, double step)
    {
        Affine function = period.Obstacle!.Value;
        _marcher.Begin(_stage.Length, step);
        Span<double> obstacle = _marcher.Obstacle,
            decay = _marcher.Decay;
        _stage.Interpolate(function, obstacle);
        _stage.Interpolate(period.Decay(function), decay);

        // A jump past a barrier loses the whole payoff at most.
        for (int node = 0; node < solver.Escapes.Length; node++)
        {
            _stage.Interpolate(
                period.Decay(function) + new Affine(period.Jumps.Rate * solver.Escapes[node] * function.Cash, 0),
                _stage.Node(decay, node),
                node,
                1
            );
        }

        // The value is never negative, so it cannot rest on a negative obstacle, whatever rounding says.
        for (int i = 0; i < obstacle.Length; i++)
        {
            decay[i] = obstacle[i] > 0 ? decay[i] : 0;
        }
    }
}
