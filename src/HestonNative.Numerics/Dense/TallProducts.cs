using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// Products of column-major matrices with many rows. They take one panel of rows at a time, copied so that it stays in the cache.
/// </summary>
internal static class TallProducts
{
    private const int PanelRows = 128;

    /// <summary>C += scale × A B, where A and C have so many rows.</summary>
    public static void AddProduct(double scale, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> c, int rows)
    {
        int depth = a.Length / rows,
            columns = c.Length / rows;
        using PooledBuffer left = new(PanelRows * depth),
            product = new(PanelRows * columns);
        for (int top = 0; top < rows; top += PanelRows)
        {
            int height = Math.Min(PanelRows, rows - top);
            CopyPanel(a[top..], rows, height, depth, left.Span);
            SmallKernels.Multiply(left.Span, b, product.Span[..(height * columns)], height, depth);
            for (int j = 0; j < columns; j++)
            {
                Span<double> target = c.Slice(top + j * rows, height);
                TensorPrimitives.MultiplyAdd(product.Span.Slice(j * height, height), scale, target, target);
            }
        }
    }

    /// <summary>Aᵀ B, where both have so many rows. The narrower one is transposed, a panel at a time.</summary>
    public static DenseMatrix Project(ReadOnlySpan<double> a, ReadOnlySpan<double> b, int rows)
    {
        if (a.Length > b.Length)
        {
            return Project(b, a, rows).Transposed();
        }

        int narrow = a.Length / rows,
            wide = b.Length / rows,
            padded = PaddedKernels.Pad(narrow);
        var sums = new DenseMatrix(padded, wide);
        using PooledBuffer turned = PooledBuffer.Zeros(padded * PanelRows);
        for (int top = 0; top < rows; top += PanelRows)
        {
            int height = Math.Min(PanelRows, rows - top);
            TurnPanel(a[top..], rows, height, narrow, turned.Span);
            PaddedKernels.AddProduct(1, turned.Span, Strided.ByColumns(b[top..], rows), sums.Values, padded, height);
        }

        return sums.Corner(narrow, wide);
    }

    private static void CopyPanel(ReadOnlySpan<double> matrix, int stride, int height, int columns, Span<double> panel)
    {
        for (int j = 0; j < columns; j++)
        {
            matrix.Slice(j * stride, height).CopyTo(panel[(j * height)..]);
        }
    }

    private static void TurnPanel(ReadOnlySpan<double> matrix, int stride, int height, int columns, Span<double> turned)
    {
        int padded = turned.Length / PanelRows;
        for (int j = 0; j < columns; j++)
        {
            ReadOnlySpan<double> column = matrix.Slice(j * stride, height);
            for (int i = 0; i < column.Length; i++)
            {
                turned[j + i * padded] = column[i];
            }
        }
    }
}
