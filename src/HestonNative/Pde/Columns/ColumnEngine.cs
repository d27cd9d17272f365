using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using HestonNative.Models;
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
    // Two columns may differ by this much on the time of one change of the equation.
    private const double SameTime = 2 * Require.SameTime;

    private readonly SpotGrading _grading = new();
    private readonly StageTransfer _transfer = new();
    private readonly MemoryCouponsField _memory;
    private readonly ColumnResolvent<T> _resolvent = new();
    private readonly ColumnStepper<T> _stepper;
    private readonly ColumnTape<T>? _tape;
    private readonly List<Clock> _clocks = [];
    private readonly List<ColumnStep> _steps = [];
    private readonly AlignedBuffer _rate = new();
    private ColumnFields<T> _fields = new(),
        _laterFields = new();
    private Clock[] _byPlace = [];
    private Bundle _bundle = null!;
    private Column _longest = null!;
    private Clock _shown = null!;

    /// <param name="tape">What records each run, if it is to be transposed.</param>
    public ColumnEngine(ColumnTape<T>? tape = null)
    {
        _tape = tape;
        _memory = new(_transfer);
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

                Solve(shared, bundle.StepIn(index), _longest.Timeline.Periods[own], cancellation);
            }
        }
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
        Stage.InnerEdges = (EdgeOf(first.Lower) ?? 0, EdgeOf(first.Upper) ?? Stage.Mesh.Cells);
        return Stage;
    }

    public ReadOnlySpan<double> Rate()
    {
        (SpotMesh mesh, QueryBox box) = (Stage.Mesh, _shown.Column.Box);
        Span<double> rate = _rate.Zeros(2 * Stage.Length)[..Stage.Length];
        _resolvent.WriteRate(rate, Math.Max(mesh.CellOf(box.LowX) - 1, 0)..Math.Min(mesh.CellOf(box.HighX) + 2, mesh.Cells));
        if (_bundle.HasObstacle)
        {
            Span<double> multiplier = _rate.Span[Stage.Length..];
            _fields.Unpack(_fields.Slot(_shown.Slot + 1), multiplier);
            SmallKernels.Combine(1, rate, 1 / _resolvent.Shift, multiplier, rate);
        }

        ref readonly Period first = ref _shown.Column.Timeline.Periods[0];
        foreach (int? edge in (ReadOnlySpan<int?>)[EdgeOf(first.Lower), EdgeOf(first.Upper)])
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
        _byPlace = new Clock[columns.Length];
        int slots = 0;
        for (int place = 0; place < columns.Length; place++)
        {
            if (columns[place] is { } column)
            {
                _clocks.Add(_byPlace[place] = new(column, place, slots));
                slots += _bundle.HasObstacle || column.HasMemory ? 2 : 1;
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
        _tape?.BeginStage(plan, slots);
        foreach (Clock clock in _clocks)
        {
            if (clock.HasBegun)
            {
                Cross(clock, _laterFields);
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
        var factoring = new Factoring(shift, new(_bundle.IsReversed, firstCell ?? 0), firstCell is not null, _bundle.SolveAccuracy);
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
        foreach (Clock clock in _clocks)
        {
            if (_bundle.HasObstacle && clock.HasBegun && _resolvent.Shift > 0)
            {
                ScaleMultiplier(clock, T.CreateTruncating(shift / _resolvent.Shift));
            }
        }
    }

    private void ScaleMultiplier(Clock clock, T factor)
    {
        Span<T> multiplier = _fields.Slot(clock.Slot + 1);
        TensorPrimitives.Multiply(multiplier, factor, multiplier);
        _tape?.RecordScaling(clock.Slot + 1, factor);
    }

    /// <summary>Lists the next step of each column that has not reached a time, once it is past any date that it stands at.</summary>
    private bool ListSteps(double until, double step)
    {
        _steps.Clear();
        foreach (Clock clock in _clocks)
        {
            if (clock.Time <= until + SameTime)
            {
                continue;
            }

            if (clock.IsAtDate)
            {
                Cross(clock, _fields);
            }

            var next = new ColumnStep(clock.Place, clock.Slot, clock.Advance(until, step), clock.BarrierCell, clock.Obstacle);
            _steps.Add(next);
            if (clock.Column.HasMemory && clock.OwesCoupons)
            {
                _steps.Add(next with { Slot = clock.Slot + 1 });
            }
        }

        if (_steps.Exists(step => step.BarrierCell is not null))
        {
            _steps.Sort((a, b) => ((b.BarrierCell ?? int.MaxValue), b.Slot).CompareTo((a.BarrierCell ?? int.MaxValue, a.Slot)));
        }

        return _steps.Count > 0;
    }

    /// <summary>Carries a column from some fields to the stage's own, and across its date if it stands at one.</summary>
    private void Cross(Clock clock, ColumnFields<T> from)
    {
        (bool hasBegun, bool isAtDate) = (clock.HasBegun, clock.IsAtDate);
        clock.PassDate();
        Timeline timeline = clock.Column.Timeline;
        if (hasBegun && from == _fields && !timeline.BreaksAfter(clock.Index))
        {
            return;
        }

        ref readonly Period period = ref timeline.Periods[clock.Index];
        EventDate date = isAtDate ? period.Date : EventDate.None;
        from.Stage.MoveOrigin(clock.Column.Origin);
        Stage.MoveOrigin(clock.Column.Origin);
        MemoryCoupons? coupons = isAtDate || period.MemoryCoupons is null ? period.MemoryCoupons : MemoryCoupons.None;
        if (coupons is not null)
        {
            CarryWithMemory(clock.Slot, hasBegun ? from : null, date, coupons);
        }
        else
        {
            if (hasBegun)
            {
                from.Load(clock.Slot);
            }

            _transfer.Carry(hasBegun ? from.Stage : null, date, Stage);
        }

        if (hasBegun)
        {
            _tape?.RecordDate(clock.Column, clock.Slot, date, coupons, date.HasExerciseRight ? [.. _transfer.Later] : [], from != _fields);
        }

        Impose(period.Lower, -1);
        Impose(period.Upper, 1);
        _fields.Store(clock.Slot);
        clock.BarrierCell = _bundle.IsReversed ? Stage.Mesh.Cells - EdgeOf(period.Lower) : EdgeOf(period.Upper);
        if (_bundle.HasObstacle && date.Moves)
        {
            ScaleMultiplier(clock, T.Zero);
        }
    }

    /// <summary>Stores the value of one missed coupon, and leaves the main field on the stage.</summary>
    private void CarryWithMemory(int slot, ColumnFields<T>? from, EventDate date, MemoryCoupons coupons)
    {
        if (from is not null)
        {
            from.Load(slot + 1);
            _memory.Rest(from.Stage);
            from.Load(slot);
        }

        _memory.Carry(from?.Stage, date, coupons, Stage);
        _memory.Swap(Stage);
        _fields.Store(slot + 1);
        _memory.Swap(Stage);
    }

    /// <summary>Puts a barrier's value on its node, and its rebate on those beyond, where a jump can land.</summary>
    private void Impose(ContinuousBarrier? candidate, int side)
    {
        if (candidate is not { } barrier || EdgeOf(barrier) is not { } edge)
        {
            return;
        }

        int node = edge * Stage.Mesh.Degree,
            first = side < 0 ? 0 : node,
            count = side < 0 ? node + 1 : Stage.Mesh.Nodes.Length - node;
        for (int field = 0; field < Stage.Fields; field++)
        {
            Span<double> values = Stage.FieldAt(field);
            Stage.Interpolate(field == 0 ? barrier.Rebate : default, values[(first * Stage.Basis.Stride)..], first, count);
            Stage.Interpolate(new(field == 0 ? barrier.Value : 0, 0), Stage.Node(values, node), node, 1);
        }
    }

    private int? EdgeOf(ContinuousBarrier? barrier) => barrier is { Level: var level } ? Stage.Mesh.EdgeAt(level) : null;

    /// <summary>How far a column has come on its way from its maturity to today.</summary>
    private sealed class Clock(Column column, int place, int slot)
    {
        public Column Column => column;

        public int Place => place;

        public int Slot => slot;

        public double Time { get; private set; } = column.Maturity;

        /// <summary>The period of its own timeline that it is in.</summary>
        public int Index { get; private set; } = column.Timeline.Periods.Length;

        /// <inheritdoc cref="ColumnStep.BarrierCell"/>
        public int? BarrierCell { get; set; }

        /// <inheritdoc cref="ColumnStep.Obstacle"/>
        public Affine Obstacle { get; private set; }

        public bool HasBegun => Index < column.Timeline.Periods.Length;

        public bool IsAtDate => Index > 0 && Time <= column.Timeline.Periods[Index - 1].End;

        /// <summary>Whether an earlier date can add to the coupons that are owed.</summary>
        public bool OwesCoupons => Index > 0;

        public void PassDate()
        {
            Index -= IsAtDate ? 1 : 0;
            Affine own = column.Timeline.Periods[Index].Obstacle ?? default;
            Obstacle = own.IsZero ? own : own with { Asset = own.Asset * Math.Exp(column.Origin) };
        }

        /// <summary>Moves on by one step, and returns its share of a whole one. The odd part comes first, so that whole steps damp what it leaves.</summary>
        public double Advance(double until, double step)
        {
            double start = column.Timeline.Periods[Index].Start,
                end = start > until - SameTime ? start : until,
                steps = (Time - end) / step,
                whole = Math.Max(Math.Ceiling(steps - 1e-6) - 1, 0);
            Time = end + whole * step;
            return steps - whole;
        }
    }
}
