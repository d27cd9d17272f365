using System.Buffers;
using HestonNative.Numerics.Interop;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// Doubles borrowed from the shared pool, with unset contents. Fresh memory costs a page fault every 4 kB, which for a small
/// solve is as much as its arithmetic.
/// </summary>
internal sealed class PooledBuffer : IDisposable
{
    // The pool rounds up to a power of two and keeps what it is given, which is too wasteful for the largest buffers.
    private const int LargestPooled = 1 << 23;

    private readonly int _length;
    private double[] _array;

    public PooledBuffer(long length)
    {
        _length =
            length <= Array.MaxLength
                ? (int)length
                : throw new InsufficientMemoryException($"an array of {length} numbers is too large");
        _array = length > LargestPooled ? HugePages.Allocate(_length) : ArrayPool<double>.Shared.Rent(_length);
    }

    public Span<double> Span => _array.AsSpan(0, _length);

    public static PooledBuffer Zeros(long length)
    {
        var buffer = new PooledBuffer(length);
        buffer.Span.Clear();
        return buffer;
    }

    public void Dispose()
    {
        if (_array.Length is > 0 and <= LargestPooled)
        {
            ArrayPool<double>.Shared.Return(_array);
        }

        _array = [];
    }
}
