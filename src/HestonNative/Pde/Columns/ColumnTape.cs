using System.Numerics;
using System.Numerics.Tensors;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Records a bundle's run back to today, and then runs its transpose from today into the future. That carries the weights with which
/// each price reads its column, which are the density of the paths that live on, and gives the price's derivative in every coefficient
/// at once. The equation may have no jumps. An instance is a workspace for one thread.
/// </summary>
internal sealed class ColumnTape<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The transpose of each thing that the backward run did.
    private readonly Stack<Action> _transposes = [];
    private readonly ColumnResolvent<T> _resolvent = new() { IsTransposed = true };
    private readonly OperatorGradient<T> _gradient = new();
    private readonly TransposedTransfer _transfer = new();
    private readonly StateUpdater<T> _updater = new();
    private readonly TransposedStepper<T> _stepper;
    private ColumnFields<T> _weights = new(),
        _laterWeights = new();
    private Action<ColumnFields<T>>? _layStage,
        _layLaterStage;
    private Bundle _bundle = null!;
    private Func<double, Direction[]> _directionsAt = null!;
    private List<PeriodGradient>[] _gradients = [];

    public ColumnTape() => _stepper = new(_resolvent, Saved, _gradient);

    public SavedVectors<T> Saved { get; } = new();

    /// <summary>Starts a record, given the directions in which the equation of each time is to be differentiated.</summary>
    public void Begin(Bundle bundle, Func<double, Direction[]> directionsAt)
    {
        _bundle = bundle;
        _directionsAt = directionsAt;
        _gradients = Array.ConvertAll(bundle.Columns, _ => new List<PeriodGradient>());
        _layStage = null;
        _transposes.Clear();
        Saved.Clear();
    }

    /// <summary>Records a new stage, before the columns are carried onto it.</summary>
    public void BeginStage(StagePlan plan, int slots)
    {
        _layLaterStage = _layStage;
        plan = plan with { Edges = plan.Edges.ToArray() };
        _layStage = fields => fields.Lay(plan, _bundle.Longest.Origin, 0, slots, _bundle.IsReversed);
        _transposes.Push(() =>
        {
            (_weights, _laterWeights) = (_laterWeights, _weights);
            _resolvent.BeginStage(_weights);
        });
    }

    /// <summary>Records that they all have been.</summary>
    public void EndCarrying()
    {
        if (_layLaterStage is { } lay)
        {
            _transposes.Push(() => lay(_laterWeights));
        }
    }

    /// <summary>Comes before a period's steps, and so in the transpose after them.</summary>
    public void BeginPeriod() =>
        _transposes.Push(() =>
        {
            _weights.Stage.MoveOrigin(_bundle.Longest.Origin);
            _gradient.End(_gradients);
        });

    /// <summary>Records the LU that served the steps.</summary>
    public void EndPeriod(Period equation, Factoring factoring) =>
        _transposes.Push(() =>
        {
            _weights.Stage.MoveOrigin(_bundle.Longest.Origin);
            _resolvent.Factor(equation, factoring);
            Period moved = equation with { Directions = _directionsAt((equation.Start + equation.End) / 2) };
            _gradient.Begin(_weights, _resolvent.Generator, moved, factoring.Shift, _gradients.Length);
        });

    public void RecordStep(ColumnStep[] panel) =>
        _transposes.Push(() => _stepper.Step(_weights, panel, _bundle.Rule, _bundle.HasObstacle));

    public void RecordScaling(int slot, T factor) =>
        _transposes.Push(() => TensorPrimitives.Multiply(_weights.Slot(slot), factor, _weights.Slot(slot)));

    /// <summary>Records that a slot was carried across a date, or onto a new stage.</summary>
    /// <param name="column">Its column.</param>
    /// <param name="slot">The slot. With memory coupons, the next one holds the value of one debt.</param>
    /// <param name="period">The period that ends there.</param>
    /// <param name="laterField">The field after the date.</param>
    /// <param name="changesStage">Whether the later field is on another stage.</param>
    public void RecordDate(Column column, int slot, in Period period, ReadOnlySpan<double> laterField, bool changesStage)
    {
        (EventDate date, MemoryCoupons? coupons) = (period.Date, period.MemoryCoupons);
        double[] laterValues = date.HasExerciseRight ? [.. laterField] : [];
        _transposes.Push(() =>
        {
            ColumnFields<T> later = changesStage ? _laterWeights : _weights;
            _weights.Stage.MoveOrigin(column.Origin);
            later.Stage.MoveOrigin(column.Origin);
            if (coupons is not null)
            {
                double[] deferred = Carry(slot, coupons.Deferred, later, []).ToArray();
                Span<double> claimed = Carry(slot + 1, coupons.Claim, later, []);
                TensorPrimitives.MultiplyAdd(deferred, coupons.Count, claimed, claimed);
                later.Store(slot + 1);
            }

            Carry(slot, date, later, laterValues);
            later.Store(slot);
        });
    }

    /// <summary>Records a date of the path state, after which there are some number of fields.</summary>
    public void RecordUpdate(int fields, int date, bool isOnLaterStage) =>
        _transposes.Push(() =>
            _updater.ApplyTransposed(
                isOnLaterStage ? _laterWeights : _weights,
                fields,
                _bundle.Longest.State!,
                date,
                _bundle.Resolution!
            )
        );

    /// <summary>Runs the transpose, given each column's first slot. Returns each period's share in the derivatives at its first query.</summary>
    public List<PeriodGradient>[] Transpose(IEnumerable<(Column Column, int Slot)> starts, CancellationToken cancellation)
    {
        _layStage!(_weights);
        _resolvent.BeginStage(_weights);
        var line = new FieldLine();
        foreach ((Column column, int slot) in starts)
        {
            _weights.Stage.MoveOrigin(column.Origin);
            line.Aim(_weights.Stage, column.Queries[0].V);
            line.WriteWeights(column.Queries[0].X, _weights.Stage.Field);
            _weights.Store(slot);
        }

        while (_transposes.TryPop(out Action? transpose))
        {
            cancellation.ThrowIfCancellationRequested();
            transpose();
        }

        return _gradients;
    }

    /// <summary>Leaves a slot's weights after a date on the later stage.</summary>
    private Span<double> Carry(int slot, EventDate date, ColumnFields<T> later, ReadOnlySpan<double> laterValues)
    {
        _weights.Load(slot);
        _transfer.Carry(_weights.Stage, _weights.Stage.Field, date, later.Stage, later.Stage.Field, laterValues);
        return later.Stage.Field;
    }
}
