using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using static System.Numerics.Tensors.TensorPrimitives;

namespace HestonNative.Numerics.Sparse;

/// <summary>
/// What a solve needs of each swept front: its pivots' columns L, and W = F11⁻¹ F12. Each is cut into strips of rows, and the
/// strips lie in the order of use, so a solve reads the factors as one stream.
/// </summary>
internal sealed class FrontalFactors : IDisposable
{
    public const int StripRows = 2 * PaddedKernels.Line;

    private readonly Dissection _order;
    private readonly int _block;
    private readonly PooledBuffer _values;

    // One front's rows, for the transposed solve.
    private readonly double[] _rows;

    public FrontalFactors(Dissection order, int blockSize)
    {
        _order = order;
        _block = blockSize;
        Entries = (order.LowerBlocks + order.UpperBlocks) * blockSize * blockSize;

        // A strip's last vector may reach past it. Those lanes are computed and never used.
        _values = new(Entries + StripRows);
        _rows = new double[order.Fronts.Max(front => front.Rows) * blockSize];
    }

    public long Entries { get; }

    public Span<double> Values => _values.Span;

    /// <summary>Where a front's L starts in the values.</summary>
    public int LowerOf(Front front) => (int)(front.Lower * _block * _block);

    /// <summary>Where its W starts.</summary>
    public int UpperOf(Front front) => (int)(Entries - (front.Upper + front.Pivots * front.Border.Length) * _block * _block);

    public void Keep(Front front, FrontMatrix swept)
    {
        Span<double> right = swept.Values[(swept.Pivots * swept.Stride)..];
        Pack(swept.Values, swept.Stride, swept.Size, swept.Pivots, Values[LowerOf(front)..]);
        Pack(right, swept.Stride, swept.Pivots, swept.Size - swept.Pivots, Values[UpperOf(front)..]);
    }

    /// <summary>Forwards y2 −= Wᵀ y1, and backwards x1 = Lᵀ [y1; x2].</summary>
    public void SolveTransposed(Span<double> vector)
    {
        foreach (Front front in _order.Fronts)
        {
            Span<double> rows = Gather(front, front.Pivots, vector),
                upper = Values[UpperOf(front)..];
            for (int i = 0; i < front.Border.Length; i++)
            {
                Span<double> target = Block(vector, front.Border[i]);
                for (int j = 0; j < _block; j++)
                {
                    target[j] -= DotColumn(upper, front.Border.Length * _block, i * _block + j, rows);
                }
            }
        }

        for (int f = _order.Fronts.Length - 1; f >= 0; f--)
        {
            Front front = _order.Fronts[f];
            Span<double> rows = Gather(front, front.Rows, vector),
                lower = Values[LowerOf(front)..];
            for (int i = 0; i < front.Pivots; i++)
            {
                Span<double> target = Block(vector, front.First + i);
                for (int j = 0; j < _block; j++)
                {
                    target[j] = DotColumn(lower, front.Pivots * _block, i * _block + j, rows);
                }
            }
        }
    }

    public void Dispose() => _values.Dispose();

    private static void Pack(ReadOnlySpan<double> matrix, int stride, int rows, int columns, Span<double> strips)
    {
        for (int top = 0, to = 0; top < rows; top += StripRows)
        {
            for (int j = 0, height = Math.Min(StripRows, rows - top); j < columns; j++, to += height)
            {
                matrix.Slice(top + j * stride, height).CopyTo(strips[to..]);
            }
        }
    }

    /// <summary>The product of x with one column of a matrix in strips.</summary>
    private static double DotColumn(ReadOnlySpan<double> strips, int columns, int column, ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int top = 0; top < x.Length; top += StripRows)
        {
            int height = Math.Min(StripRows, x.Length - top);
            sum += Dot(x.Slice(top, height), strips.Slice(top * columns + column * height, height));
        }

        return sum;
    }

    /// <summary>A block row of a vector, by its place in the order of elimination.</summary>
    private Span<double> Block(Span<double> vector, int position) => vector.Slice(_order.Order[position] * _block, _block);

    /// <summary>The first block rows of a front, whose pivots come before its border.</summary>
    private Span<double> Gather(Front front, int count, Span<double> vector)
    {
        for (int i = 0; i < count; i++)
        {
            Block(vector, i < front.Pivots ? front.First + i : front.Border[i - front.Pivots]).CopyTo(_rows.AsSpan(i * _block));
        }

        return _rows.AsSpan(0, count * _block);
    }
}
