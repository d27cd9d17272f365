using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The value of one debt of a timeline's <see cref="MemoryCoupons"/>. It takes turns with the main field on the same stage, and
/// so shares its LU. A workspace that allocates only to grow.
/// </summary>
internal sealed class MemoryCouponsField(StageTransfer transfer)
{
    private readonly AlignedBuffer _main = new(),
        _deferred = new();
    private AlignedBuffer _resting = new(),
        _spare = new();
    private FarSides _restingSides;

    /// <summary>Carries both fields across a period's end, and leaves the main one on the stage.</summary>
    public void Carry(Stage? later, EventDate date, MemoryCoupons coupons, Stage earlier)
    {
        FarSides mainSides = later?.Sides ?? default;
        Keep(later, _main);
        FarSides deferredSides = CarryFrom(_resting, _restingSides, later, coupons.Deferred, earlier);
        Keep(earlier, _deferred);
        _restingSides = CarryFrom(_resting, _restingSides, later, coupons.Claim, earlier);
        Keep(earlier, _resting);

        FarSides sides = CarryFrom(_main, mainSides, later, date, earlier);
        int count = coupons.Count;
        SmallKernels.Combine(1, earlier.State, count, _deferred.Span, earlier.State);
        earlier.Sides = new(
            new(sides.Low.Value + count * deferredSides.Low.Value),
            new(sides.High.Value + count * deferredSides.High.Value)
        );
    }

    /// <summary>Takes the field on the stage as the one that rests.</summary>
    public void Rest(Stage stage)
    {
        Keep(stage, _resting);
        _restingSides = stage.Sides;
    }

    /// <summary>Exchanges the field on the stage with the one that rests.</summary>
    public void Swap(Stage stage)
    {
        Keep(stage, _spare);
        _resting.Span.CopyTo(stage.State);
        (_resting, _spare, _restingSides, stage.Sides) = (_spare, _resting, stage.Sides, _restingSides);
    }

    private static void Keep(Stage? stage, AlignedBuffer copy) => stage?.State.CopyTo(copy.Resize(stage.State.Length));

    private FarSides CarryFrom(AlignedBuffer state, FarSides sides, Stage? later, EventDate date, Stage earlier)
    {
        if (later is not null)
        {
            state.Span.CopyTo(later.State);
            later.Sides = sides;
        }

        transfer.Carry(later, date, earlier);
        return earlier.Sides;
    }
}
