using System.Numerics;
using System.Runtime.CompilerServices;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Pde;

/// <summary>
/// Applies the dates of a bundle's path state to its slots, or their transposes. Such a bundle has one column, with its nodes in
/// ascending order. A workspace that allocates only to grow.
/// </summary>
internal sealed class StateUpdater<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly StateUpdate _update = new();
    private readonly AlignedBuffer _given = new(),
        _rate = new();

    /// <summary>Takes some fields and their tangents back across a date, and returns how many there are before it.</summary>
    public int Apply(ColumnFields<T> fields, int count, PathState state, int date, StateResolution resolution)
    {
        _update.Of(state, date, resolution);
        ReadOnlySpan<T> later = Take(fields, count, _update.Fields),
            ones = fields.Ones;
        Span<T> earlier = fields.Slots(_update.Fields);
        (int size, int length, int tangents) = (fields.Stage.Basis.Size, fields.Length, fields.Stage.Fields);
        foreach ((int field, int node, int source, int sourceNode, double weight) in _update.Entries)
        {
            for (int k = 0; k < (source == StateUpdate.Cash ? 1 : tangents); k++)
            {
                ReadOnlySpan<T> from = source == StateUpdate.Cash ? ones : later[((source * tangents + k) * length)..];
                AddScaled(
                    weight,
                    from.Slice(sourceNode * size, size),
                    earlier[((field * tangents + k) * length + node * size)..]
                );
            }
        }

        return _update.Fields;
    }

    /// <summary>Takes weights forwards across a date, after which there are some number of fields.</summary>
    public void ApplyTransposed(ColumnFields<T> weights, int count, PathState state, int date, StateResolution resolution)
    {
        _update.Of(state, date, resolution);
        ReadOnlySpan<T> earlier = Take(weights, _update.Fields, count);
        Span<T> later = weights.Slots(count);
        (int size, int length) = (weights.Stage.Basis.Size, weights.Length);
        foreach ((int field, int node, int source, int sourceNode, double weight) in _update.Entries)
        {
            if (source != StateUpdate.Cash)
            {
                AddScaled(
                    weight,
                    earlier.Slice(field * length + node * size, size),
                    later[(source * length + sourceNode * size)..]
                );
            }
        }
    }

    /// <summary>
    /// Writes the first field's derivative in τ when the last date was today's. The state stays as time passes, so it is the same sum of
    /// the later fields' derivatives. The stage's field is overwritten.
    /// </summary>
    public void WriteRate(ColumnFields<T> fields, ColumnResolvent<T> resolvent, Span<double> rate)
    {
        Stage stage = fields.Stage;
        Span<double> own = _rate.Zeros(stage.Length);
        int slotLength = stage.Fields * fields.Length;
        for (int source = 0; source < _given.As<T>().Length / slotLength; source++)
        {
            fields.Unpack(_given.As<T>()[(source * slotLength)..], stage.Field);
            resolvent.WriteRate(own, ..);
            foreach (StateUpdate.Entry entry in _update.Entries)
            {
                Span<double> sum = stage.Node(rate, entry.Node);
                SmallKernels.Combine(1, sum, entry.Source == source ? entry.Weight : 0, stage.Node(own, entry.SourceNode), sum);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(double weight, ReadOnlySpan<T> addend, Span<T> sum)
    {
        T factor = T.CreateTruncating(weight);
        int i = 0;
        for (; i <= addend.Length - Vector<T>.Count; i += Vector<T>.Count)
        {
            (new Vector<T>(sum[i..]) + factor * new Vector<T>(addend[i..])).CopyTo(sum[i..]);
        }

        for (; i < addend.Length; i++)
        {
            sum[i] += factor * addend[i];
        }
    }

    /// <summary>Copies some slots, and clears those that are to be written.</summary>
    private ReadOnlySpan<T> Take(ColumnFields<T> fields, int read, int written)
    {
        Span<T> copy = _given.Reserve<T>(fields.Slots(read).Length);
        fields.Slots(read).CopyTo(copy);
        fields.Slots(written).Clear();
        return copy;
    }
}
