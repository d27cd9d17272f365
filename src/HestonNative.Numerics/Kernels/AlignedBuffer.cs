using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HestonNative.Numerics.Kernels;

/// <summary>Doubles that start on a cache line, for a workspace that is used again and again. It allocates only to grow.</summary>
internal sealed unsafe class AlignedBuffer
{
    private const int LineBytes = 64;

    private double[] _array = [];
    private int _offset,
        _length;

    public Span<double> Span => _array.AsSpan(_offset, _length);

    /// <summary>Sets the length. The contents stay as far as they reach, and the rest is unset.</summary>
    public Span<double> Resize(int length)
    {
        if (_offset + length > _array.Length)
        {
            Grow(length);
        }

        _length = length;
        return Span;
    }

    /// <summary>The contents as numbers of either precision.</summary>
    public Span<T> As<T>()
        where T : unmanaged => MemoryMarshal.Cast<double, T>(Span);

    /// <summary>Makes room for an even count of numbers of either precision, which are unset.</summary>
    public Span<T> Reserve<T>(int count)
        where T : unmanaged
    {
        _length = 0;
        return Resize<T>(count);
    }

    /// <summary>The same, but the contents stay as far as they reach.</summary>
    public Span<T> Resize<T>(int count)
        where T : unmanaged
    {
        Resize(checked((int)((long)count * sizeof(T) / sizeof(double))));
        return As<T>();
    }

    public Span<double> Zeros(int length)
    {
        _length = 0;
        Span<double> span = Resize(length);
        span.Clear();
        return span;
    }

    private void Grow(int length)
    {
        Span<double> kept = Span;
        _array = GC.AllocateUninitializedArray<double>(
            Math.Max(length + length / 4, 2 * kept.Length) + LineBytes / sizeof(double),
            pinned: true
        );
        _offset = (int)(-(long)Unsafe.AsPointer(ref _array[0]) & (LineBytes - 1)) / sizeof(double);
        kept.CopyTo(_array.AsSpan(_offset));
    }
}
