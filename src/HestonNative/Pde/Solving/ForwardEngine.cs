using System.Numerics.Tensors;
using HestonNative.Numerics.Banded;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// Runs the transpose of a plan forwards from today. Its state is the weights with which one price reads the field at a time, so
/// it is a discounted density of the spot and the variance, and prices every payoff of a date at once. An instance is a workspace
/// for one thread.
/// </summary>
internal sealed class ForwardEngine(CellLu lu) : IDisposable
{
    private readonly PeriodFactors _factors = new(lu);
    private readonly TransposedStep _step = new(lu);
    private readonly KrylovIntegrator _krylov = new();
    private readonly StageTransfer _payments = new();
    private readonly TransposedTransfer _transfer = new();

    /// <summary>The price at a point: what the dates and the ends pay, by the weights that reach them.</summary>
    /// <exception cref="NotSupportedException">The timeline has an exercise right, which makes it nonlinear.</exception>
    public double Price(in Plan plan, double x, double variance, CancellationToken cancellation)
    {
        if (plan.Timeline.HasExerciseRight)
        {
            throw new NotSupportedException("Early exercise has no transpose.");
        }

        ReadOnlySpan<Period> periods = plan.Timeline.Periods;
        PeriodSpace[] spaces = Lay(plan);
        var line = new FieldLine();
        line.Aim(spaces[0].Stage, variance);
        line.WriteWeights(x, spaces[0].Stage.Field);
        double price = 0;
        for (int i = 0; i < periods.Length; i++)
        {
            if (i == 0 || spaces[i].Stage != spaces[i - 1].Stage)
            {
                BeginStage(spaces[i].Stage);
            }

            spaces[i].Stage.Sides = spaces[i].AtEnd;
            price += CrossPeriod(plan, periods[i], spaces[i].Stage, cancellation);
            price += CrossDate(spaces[i].Stage, periods[i].Date, i + 1 < spaces.Length ? spaces[i + 1] : null);
        }

        return price;
    }

    public void BeginStage(Stage stage) => _factors.BeginStage(stage);

    public void Dispose() => lu.Dispose();

    /// <summary>The stages and their sides are found from the maturity backwards, as the engine finds them.</summary>
    private static PeriodSpace[] Lay(in Plan plan)
    {
        ReadOnlySpan<Period> periods = plan.Timeline.Periods;
        (var spaces, var grading, PeriodSpace? later) = (new PeriodSpace[periods.Length], new SpotGrading(), null);
        for (int i = periods.Length - 1, first = periods.Length; i >= 0; i--)
        {
            Stage stage = i < first ? Stage.Of(plan.StageOf(first = plan.FirstOfStage(i), i, grading)) : later!.Stage;
            FarSides atEnd = stage.Sides.Before(periods[i].Date, later?.AtStart ?? default, stage.Mesh);
            later = spaces[i] = new(stage, atEnd.Before(periods[i], stage.Mesh), atEnd);
        }

        return spaces;
    }

    /// <summary>
    /// Takes the weights to the period's end, and returns what its barriers and the decay of its far sides add.
    /// </summary>
    public double CrossPeriod(in Plan plan, in Period period, Stage stage, CancellationToken cancellation)
    {
        _factors.Integrate(period);
        _factors.Factor(plan.Shift(period, 0, _factors.Shift), cancellation);
        _step.Begin(stage, period, _factors.Shift, plan.Width(period, stage.Mesh));

        // An error in the weights meets a field whose norm is at most about the root of the domain's length.
        double tolerance = plan.TimeToleranceOf(period) / Math.Sqrt(stage.Mesh.Edges[^1] - stage.Mesh.Edges[0]);
        _krylov.Begin(stage.Field, _factors.Shift);
        _krylov.Converge(_step, (period.Length, period.Length), tolerance, plan.LeastVectors, cancellation);
        _krylov.MoveTo(period.Length);
        _krylov.State(stage.Field);
        return _step.Paid(stage.Field);
    }

    /// <summary>Takes the weights across a date, and returns what it pays, which is the transfer of a field of zeros.</summary>
    private double CrossDate(Stage stage, EventDate date, PeriodSpace? later)
    {
        if (later?.Stage == stage && date.IsEmpty)
        {
            return 0;
        }

        double[] weights = stage.Field[..stage.Size].ToArray();
        if (later is not null)
        {
            later.Stage.State.Clear();
            later.Stage.Sides = later.AtStart;
        }

        _payments.Carry(later?.Stage, date, stage);
        double paid = TensorPrimitives.Dot<double>(weights, stage.Field[..stage.Size]);
        if (later is not null)
        {
            _transfer.Carry(stage, weights, date, later.Stage, later.Stage.Field);
        }

        return paid;
    }

    /// <summary>A period's stage, and its sides at both ends of the period.</summary>
    private sealed record PeriodSpace(Stage Stage, FarSides AtStart, FarSides AtEnd);
}
