using HestonNative.Numerics.Kernels;

namespace HestonNative.Pde;

/// <summary>Vectors that a backward run leaves for the transposed one, which takes the last first. It allocates only to grow.</summary>
internal sealed class SavedVectors<T>
    where T : unmanaged
{
    private readonly AlignedBuffer _values = new();
    private int _count;

    public void Clear() => _count = 0;

    /// <summary>Room for one more, whose values are unset.</summary>
    public Span<T> Push(int length)
    {
        _count += length;
        return _values.Resize<T>(_count)[^length..];
    }

    /// <summary>It stays valid until the next push.</summary>
    public Span<T> Pop(int length)
    {
        _count -= length;
        return _values.As<T>().Slice(_count, length);
    }
}
