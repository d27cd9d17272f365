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

    public void Dispose() => _values.Dispose();
}
