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
    private readonly StageTransfer _transfer = new();
    private readonly MemoryCouponsField _memory;
    private readonly ColumnResolvent<T> _resolvent = new();
    private readonly ColumnStepper<T> _stepper;
    private readonly StateUpdater<T> _updater = new();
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

        _updatesToday = Update(_clocks[0], _fields);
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
        if (_updatesToday)
        {
            _updater.WriteRate(_fields, _resolvent, rate);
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
        _tape?.BeginStage(plan, slots);
        foreach (ColumnClock clock in _clocks)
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
        foreach (ColumnClock clock in _clocks)
        {
            if (_bundle.HasObstacle && clock.HasBegun && _resolvent.Shift > 0)
            {
                ScaleMultiplier(clock, T.CreateTruncating(shift / _resolvent.Shift));
            }
        }
    }

    private void ScaleMultiplier(ColumnClock clock, T factor)
    {
        Span<T> multiplier = _fields.Slot(clock.Slot + 1);
        TensorPrimitives.Multiply(multiplier, factor, multiplier);
        _tape?.RecordScaling(clock.Slot + 1, factor);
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
                Cross(clock, _fields);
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

    /// <summary>Carries a column from some fields to the stage's own, and across its date if it stands at one.</summary>
    private void Cross(ColumnClock clock, ColumnFields<T> from)
    {
        (bool hasBegun, bool isAtDate) = (clock.HasBegun, clock.IsAtDate);
        clock.PassDate();
        Timeline timeline = clock.Column.Timeline;
        Period period = timeline.Periods[clock.Index];
        if (!isAtDate)
        {
            period = period with { Date = EventDate.None, MemoryCoupons = clock.Column.HasMemory ? MemoryCoupons.None : null };
        }

        if (!hasBegun)
        {
            Carry(clock, clock.Slot, null, period);
        }

        // A path state sees the spot after a dividend. At the maturity, that has so far moved only a constant.
        bool isUpdated = Update(clock, from);
        if (hasBegun ? from != _fields || timeline.BreaksAfter(clock.Index) : isUpdated && period.Date.Move.Moves)
        {
            period = hasBegun ? period : period with { Date = period.Date.MovesOnly() };
            for (int field = 0; field < (clock.Column.State is null ? 1 : clock.Fields); field++)
            {
                Carry(clock, clock.Slot + field, from, period);
            }
        }
    }

    /// <summary>Applies the date of a column's path state that it stands at, and says whether there was one.</summary>
    private bool Update(ColumnClock clock, ColumnFields<T> fields)
    {
        if (clock.PassStateDate() is not { } date)
        {
            return false;
        }

        _tape?.RecordUpdate(clock.Fields, date, fields != _fields);
        clock.Fields = _updater.Apply(fields, clock.Fields, clock.Column.State!, date, _bundle.Resolution!);
        return true;
    }

    /// <summary>Carries one slot across a period's end. There are no later fields at the maturity.</summary>
    private void Carry(ColumnClock clock, int slot, ColumnFields<T>? from, in Period period)
    {
        from?.Stage.MoveOrigin(clock.Column.Origin);
        Stage.MoveOrigin(clock.Column.Origin);
        if (period.MemoryCoupons is { } coupons)
        {
            CarryWithMemory(slot, from, period.Date, coupons);
        }
        else
        {
            from?.Load(slot);
            _transfer.Carry(from?.Stage, period.Date, Stage);
        }

        if (from is not null)
        {
            _tape?.RecordDate(clock.Column, slot, period, _transfer.Later, from != _fields);
        }

        Impose(period.Lower, -1);
        Impose(period.Upper, 1);
        _fields.Store(slot);
        clock.BarrierCell = _bundle.IsReversed ? Stage.Mesh.Cells - EdgeOf(period.Lower) : EdgeOf(period.Upper);
        if (_bundle.HasObstacle && period.Date.Moves)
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
}
