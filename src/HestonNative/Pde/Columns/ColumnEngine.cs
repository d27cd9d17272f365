using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Runs a bundle backwards to today, in one precision.</summary>
internal interface IColumnEngine
{
    /// <param name="bundle">The plan.</param>
    /// <param name="columns">What is solved: its own columns, or for each of them the same contract in another market, if any.</param>
    /// <param name="cancellation">Stops the work.</param>
    void Run(Bundle bundle, Column?[] columns, CancellationToken cancellation);

    /// <summary>The solution of one of the last run's columns, in that column's own x.</summary>
    Stage Show(int place);

    /// <summary>The derivative in the time to maturity of the field that is shown, around its queries.</summary>
    ReadOnlySpan<double> Rate();
}

/// <summary>
/// Each column has its own clock. A step takes it to its next date or as far as the period's LU allows, and its events are those of
/// any other solve. An instance is a workspace for one thread, and allocates only to grow.
/// </summary>
internal sealed class ColumnEngine<T> : IColumnEngine
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double SameTime = ColumnClock.SameTime;

    private readonly SpotGrading _grading = new();
    private readonly ColumnResolvent<T> _resolvent = new();
    private readonly ColumnStepper<T> _stepper;
    private readonly ColumnCrossing<T> _crossing;
    private readonly ColumnTape<T>? _tape;
    private readonly List<ColumnClock> _clocks = [];
    private readonly List<ColumnStep> _steps = [];
    private readonly AlignedBuffer _rate = new();
    private ColumnFields<T> _fields = new(),
        _laterFields = new();
    private ColumnClock[] _byPlace = [];
    private Bundle _bundle = null!;
    private Column _longest = null!;
    private ColumnClock _shown = null!;
    private bool _updatesToday;

    /// <param name="tape">What records each run, if it is to be transposed.</param>
    public ColumnEngine(ColumnTape<T>? tape = null)
    {
        _tape = tape;
        _crossing = new(tape);
        _stepper = new(_resolvent, tape);
    }

    /// <summary>The last run's columns, each with its first slot.</summary>
    public IEnumerable<(Column Column, int Slot)> Starts => _clocks.Select(clock => (clock.Column, clock.Slot));

    private Stage Stage => _fields.Stage;

    public void Run(Bundle bundle, Column?[] columns, CancellationToken cancellation)
    {
        _bundle = bundle;
        int slots = SetClocks(columns),
            own = _longest.Timeline.Periods.Length - 1,
            first = int.MaxValue;
        for (int index = bundle.Periods.Length - 1; index >= 0; index--)
        {
            ref readonly Period shared = ref bundle.Periods[index];
            if (index < first)
            {
                first = bundle.FirstOfStage(index);
                BeginStage(bundle.StageOf(first, index, _grading), slots);
            }

            if (shared.Start < _longest.Maturity - SameTime)
            {
                while (_longest.Timeline.Periods[own].Start > shared.Start + SameTime)
                {
                    own--;
                }

                Solve(shared, bundle.Steps.In(index), _longest.Timeline.Periods[own], cancellation);
            }
        }

        _updatesToday = _crossing.Update(_clocks[0], _fields);
    }

    public Stage Show(int place)
    {
        _shown = _byPlace[place];
        Stage.MoveOrigin(_shown.Column.Origin);
        _fields.Load(_shown.Slot);

        // Each column measures its tangents in its own lengths.
        Direction[] directions = _shown.Column.Timeline.Directions;
        for (int i = 0; i < directions.Length; i++)
        {
            TensorPrimitives.Multiply(
                Stage.FieldAt(1 + i),
                directions[i].Length / _longest.Timeline.Directions[i].Length,
                Stage.FieldAt(1 + i)
            );
        }

        ref readonly Period first = ref _shown.Column.Timeline.Periods[0];
        Stage.InnerEdges = (Stage.EdgeOf(first.Lower) ?? 0, Stage.EdgeOf(first.Upper) ?? Stage.Mesh.Cells);
        return Stage;
    }

    public ReadOnlySpan<double> Rate()
    {
        (SpotMesh mesh, QueryBox box) = (Stage.Mesh, _shown.Column.Box);
        Span<double> rate = _rate.Zeros(2 * Stage.Length)[..Stage.Length];
        if (_updatesToday)
        {
            _crossing.Updater.WriteRate(_fields, _resolvent, rate);
            Show(_shown.Place);
            return rate;
        }

        _resolvent.WriteRate(rate, Math.Max(mesh.CellOf(box.LowX) - 1, 0)..Math.Min(mesh.CellOf(box.HighX) + 2, mesh.Cells));
        if (_bundle.HasObstacle)
        {
            Span<double> multiplier = _rate.Span[Stage.Length..];
            _fields.Unpack(_fields.Slot(_shown.Slot + 1), multiplier);
            SmallKernels.Combine(1, rate, 1 / _resolvent.Shift, multiplier, rate);
        }

        ref readonly Period first = ref _shown.Column.Timeline.Periods[0];
        foreach (int? edge in (ReadOnlySpan<int?>)[Stage.EdgeOf(first.Lower), Stage.EdgeOf(first.Upper)])
        {
            if (edge is { } known)
            {
                Stage.Node(rate, known * mesh.Degree).Clear();
            }
        }

        return rate;
    }

    /// <summary>Gives each column its slots, and returns their number. A second one holds a multiplier or the value of a missed coupon.</summary>
    private int SetClocks(Column?[] columns)
    {
        _clocks.Clear();
        _byPlace = new ColumnClock[columns.Length];
        int slots = 0;
        for (int place = 0; place < columns.Length; place++)
        {
            if (columns[place] is { } column)
            {
                _clocks.Add(_byPlace[place] = new(column, place, slots));
                slots += _bundle.HasObstacle || column.HasMemory ? 2 : _bundle.Fields;
            }
        }

        _longest = _clocks.MaxBy(clock => clock.Column.Maturity)!.Column;
        return slots;
    }

    private void BeginStage(in StagePlan plan, int slots)
    {
        (_fields, _laterFields) = (_laterFields, _fields);
        _fields.Lay(plan, _bundle.Longest.Origin, _longest.Timeline.Directions.Length, slots, _bundle.IsReversed);
        _resolvent.BeginStage(_fields);
        _crossing.BeginStage(_bundle, _fields);
        _tape?.BeginStage(plan, slots);
        foreach (ColumnClock clock in _clocks)
        {
            if (clock.HasBegun)
            {
                _crossing.Cross(clock, _laterFields);
            }
        }

        _tape?.EndCarrying();
    }

    private void Solve(in Period shared, double step, in Period equation, CancellationToken cancellation)
    {
        double shift = _bundle.Rule.Gamma * step;
        RescaleMultipliers(shift);
        Stage.MoveOrigin(_longest.Origin);
        int? firstCell = _bundle.FirstCell(shared, Stage);
        var factoring = new Factoring(
            shift,
            new(_bundle.IsReversed, firstCell ?? 0),
            firstCell is not null,
            _bundle.SolveAccuracy
        );
        _resolvent.Factor(equation, factoring);
        _tape?.BeginPeriod();
        while (ListSteps(shared.Start, step))
        {
            cancellation.ThrowIfCancellationRequested();
            _stepper.Step(_fields, CollectionsMarshal.AsSpan(_steps), _bundle.Rule, equation, _bundle.HasObstacle);
        }

        _tape?.EndPeriod(equation, factoring);
    }

    /// <summary>A multiplier is kept times the LU's shift.</summary>
    private void RescaleMultipliers(double shift)
    {
        foreach (ColumnClock clock in _clocks)
        {
            if (_bundle.HasObstacle && clock.HasBegun && _resolvent.Shift > 0)
            {
                _crossing.ScaleMultiplier(clock, T.CreateTruncating(shift / _resolvent.Shift));
            }
        }
    }

    /// <summary>Lists the next step of each column that has not reached a time, once it is past any date that it stands at.</summary>
    private bool ListSteps(double until, double step)
    {
        _steps.Clear();
        foreach (ColumnClock clock in _clocks)
        {
            if (clock.Time <= until + SameTime)
            {
                continue;
            }

            if (clock.IsAtDate)
            {
                _crossing.Cross(clock, _fields);
            }

            var next = new ColumnStep(clock.Place, clock.Slot, clock.Advance(until, step), clock.BarrierCell, clock.Obstacle);
            for (int field = 0; field < clock.Fields; field++)
            {
                _steps.Add(next with { Slot = clock.Slot + field });
            }
        }

        if (_steps.Exists(step => step.BarrierCell is not null))
        {
            _steps.Sort((a, b) => ((b.BarrierCell ?? int.MaxValue), b.Slot).CompareTo((a.BarrierCell ?? int.MaxValue, a.Slot)));
        }

        return _steps.Count > 0;
    }
}
