using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// Sums g gᵀ over many vectors g. They are gathered in narrow panels, whose products give the blocks on and above the diagonal.
/// That is half the work of a general product, and allocates nothing.
/// </summary>
internal sealed class GramMatrix(int size)
{
    private const int Width = 32,
        Depth = 64;

    private readonly int _panels = (size + Width - 1) / Width;
    private readonly AlignedBuffer _gathered = new(),
        _blocks = new();
    private int _count;

    public void Clear()
    {
        _gathered.Zeros(_panels * Width * Depth);
        _blocks.Zeros(_panels * (_panels + 1) / 2 * Width * Width);
        _count = 0;
    }

    public void Add(ReadOnlySpan<double> vector)
    {
        for (int panel = 0; panel < _panels; panel++)
        {
            vector[(panel * Width)..Math.Min((panel + 1) * Width, size)].CopyTo(Panel(panel)[(_count * Width)..]);
        }

        if (++_count == Depth)
        {
            Flush();
        }
    }

    /// <summary>Adds the sum to a matrix's upper triangle.</summary>
    public void AddTo(DenseMatrix upper)
    {
        Flush();
        for (int column = 0; column < size; column++)
        {
            for (int row = 0; row <= column; row += Width)
            {
                Span<double> target = upper.Column(column)[row..Math.Min(row + Width, column + 1)];
                SmallKernels.Combine(1, target, 1, Block(row / Width, column / Width)[(column % Width * Width)..], target);
            }
        }
    }

    private Span<double> Panel(int index) => _gathered.Span.Slice(index * Width * Depth, Width * Depth);

    private Span<double> Block(int row, int column) =>
        _blocks.Span.Slice((column * (column + 1) / 2 + row) * Width * Width, Width * Width);

    private void Flush()
    {
        for (int column = 0; column < _panels && _count > 0; column++)
        {
            for (int row = 0; row <= column; row++)
            {
                PaddedKernels.AddProduct(
                    1,
                    Panel(row),
                    Strided.Transposed(Panel(column), Width),
                    Block(row, column),
                    Width,
                    _count
                );
            }
        }

        _count = 0;
    }
}
