using System.Numerics;
using System.Numerics.Tensors;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Carries a bundle's columns across their dates, and onto new stages. A workspace that allocates only to grow.</summary>
/// <param name="tape">What records each crossing, if it is to be transposed.</param>
internal sealed class ColumnCrossing<T>(ColumnTape<T>? tape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly StageTransfer _transfer = new();
    private ColumnFields<T> _fields = new();
    private Bundle _bundle = null!;

    public StateUpdater<T> Updater { get; } = new();

    private MemoryCouponsField Memory => field ??= new(_transfer);

    private Stage Stage => _fields.Stage;

    /// <summary>Takes the fields onto which the columns are carried from now on.</summary>
    public void BeginStage(Bundle bundle, ColumnFields<T> fields)
    {
        _bundle = bundle;
        _fields = fields;
    }

    /// <summary>Carries a column from some fields to the stage's own, and across its date if it stands at one.</summary>
    public void Cross(ColumnClock clock, ColumnFields<T> from)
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

    /// <summary>Applies the dates of a column's path state that it stands at, and says whether there were any.</summary>
    public bool Update(ColumnClock clock, ColumnFields<T> fields)
    {
        bool hasDate = false;
        for (; clock.PassStateDate() is { } date; hasDate = true)
        {
            tape?.RecordUpdate(clock.Fields, date, fields != _fields);
            clock.Fields = Updater.Apply(fields, clock.Fields, clock.Column.State!, date, _bundle.Resolution!);
        }

        return hasDate;
    }

    public void ScaleMultiplier(ColumnClock clock, T factor)
    {
        Span<T> multiplier = _fields.Slot(clock.Slot + 1);
        TensorPrimitives.Multiply(multiplier, factor, multiplier);
        tape?.RecordScaling(clock.Slot + 1, factor);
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
            tape?.RecordDate(clock.Column, slot, period, _transfer.Later, from != _fields);
        }

        Impose(period.Lower, -1);
        Impose(period.Upper, 1);
        _fields.Store(slot);
        clock.BarrierCell = _bundle.IsReversed ? Stage.Mesh.Cells - Stage.EdgeOf(period.Lower) : Stage.EdgeOf(period.Upper);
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
            Memory.Rest(from.Stage);
            from.Load(slot);
        }

        Memory.Carry(from?.Stage, date, coupons, Stage);
        Memory.Swap(Stage);
        _fields.Store(slot + 1);
        Memory.Swap(Stage);
    }

    /// <summary>Puts a barrier's value on its node, and its rebate on those beyond, where a jump can land.</summary>
    private void Impose(ContinuousBarrier? candidate, int side)
    {
        if (candidate is not { } barrier || Stage.EdgeOf(barrier) is not { } edge)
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
}
