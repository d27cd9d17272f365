using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Sparse;

/// <summary>A square matrix of dense column-major blocks, one per slot of its pattern. The storage is pooled and starts unset.</summary>
internal sealed class BlockSparseMatrix(BlockPattern pattern, int blockSize) : IDisposable
{
    private readonly PooledBuffer _values = new((long)pattern.Slots * blockSize * blockSize);

    public BlockPattern Pattern => pattern;

    public int BlockSize => blockSize;

    public int Size => pattern.Rows * blockSize;

    public Span<double> Values => _values.Span;

    public Span<double> Block(int slot) => Values.Slice(slot * blockSize * blockSize, blockSize * blockSize);

    /// <summary>y = A x.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y)
    {
        y[..Size].Clear();
        for (int row = 0; row < pattern.Rows; row++)
        {
            Span<double> target = y.Slice(row * blockSize, blockSize);
            for (int slot = pattern.RowStart[row]; slot < pattern.RowStart[row + 1]; slot++)
            {
                SmallKernels.AddProduct(Block(slot), x.Slice(pattern.Columns[slot] * blockSize, blockSize), target);
            }
        }
    }

    /// <summary>A X. A few columns at a time are interleaved, so that each block is read once for all of them.</summary>
    public DenseMatrix Multiply(DenseMatrix vectors)
    {
        const int Count = 2 * PaddedKernels.Line;
        var images = new DenseMatrix(Size, vectors.Columns);
        using PooledBuffer x = PooledBuffer.Zeros((long)Size * Count),
            y = new((long)Size * Count);
        for (int first = 0; first < vectors.Columns; first += Count)
        {
            int count = Math.Min(Count, vectors.Columns - first);
            Interleaved.WriteAll(x.Span, vectors.Values.AsSpan(first * Size, count * Size), Size);
            y.Span.Clear();
            for (int row = 0, width = blockSize * Count; row < pattern.Rows; row++)
            {
                Span<double> target = y.Span.Slice(row * width, width);
                for (int slot = pattern.RowStart[row]; slot < pattern.RowStart[row + 1]; slot++)
                {
                    ReadOnlySpan<double> source = x.Span.Slice(pattern.Columns[slot] * width, width);
                    PaddedKernels.AddProduct(1, source, Strided.Transposed(Block(slot), blockSize), target, Count, blockSize);
                }
            }

            Interleaved.ReadAll(y.Span, images.Values.AsSpan(first * Size, count * Size), Size);
        }

        return images;
    }

    public void Dispose() => _values.Dispose();
}
