using System.Numerics.Tensors;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// Householder's QR of a tall matrix, in blocks of columns. A block's reflections are I − V T Vᵀ (Schreiber and Van Loan, 1989),
/// so nearly all the work is in matrix products. MathNet's is scalar.
/// </summary>
internal sealed class HouseholderQr
{
    private const int BlockColumns = 16;

    // Column j is the vector of reflection j, which is zero above the diagonal.
    private readonly DenseMatrix _vectors;
    private readonly List<DenseMatrix> _triangles = [];

    public HouseholderQr(DenseMatrix a)
    {
        _vectors = a.Copy();
        R = new(a.Columns, a.Columns);
        for (int first = 0; first < a.Columns; first += BlockColumns)
        {
            int end = Math.Min(first + BlockColumns, a.Columns);
            _triangles.Add(FactorBlock(first, end));
            Reflect(_triangles.Count - 1, _vectors.Values.AsSpan(end * a.Rows), transposed: true);
        }
    }

    public DenseMatrix R { get; }

    /// <summary>The thin Q times a matrix that has as many rows as R.</summary>
    public DenseMatrix Times(DenseMatrix small, bool isUpperTriangular = false)
    {
        var product = new DenseMatrix(_vectors.Rows, small.Columns);
        for (int j = 0; j < small.Columns; j++)
        {
            small.Column(j).CopyTo(product.Column(j));
        }

        for (int block = _triangles.Count - 1; block >= 0; block--)
        {
            int untouched = isUpperTriangular ? block * BlockColumns : 0;
            Reflect(block, product.Values.AsSpan(untouched * product.Rows), transposed: false);
        }

        return product;
    }

    /// <summary>Factors some columns one by one, and returns their T.</summary>
    private DenseMatrix FactorBlock(int first, int end)
    {
        var triangle = new DenseMatrix(end - first, end - first);
        for (int j = first; j < end; j++)
        {
            double tau = triangle[j - first, j - first] = MakeReflection(j);
            ReadOnlySpan<double> vector = _vectors.Column(j)[j..];
            for (int later = j + 1; later < end; later++)
            {
                Span<double> column = _vectors.Column(later)[j..];
                TensorPrimitives.MultiplyAdd(vector, -tau * TensorPrimitives.Dot(vector, column), column, column);
            }
        }

        // Above the diagonal, column j of T is −τⱼ T Vᵀ vⱼ.
        ReadOnlySpan<double> vectors = VectorsOf(first, end - first);
        DenseMatrix overlaps = TallProducts.Project(vectors, vectors, _vectors.Rows);
        for (int j = 1; j < triangle.Columns; j++)
        {
            for (int k = 0; k < j; k++)
            {
                Span<double> above = triangle.Column(j)[..j];
                TensorPrimitives.MultiplyAdd(triangle.Column(k)[..j], -triangle[j, j] * overlaps[k, j], above, above);
            }
        }

        return triangle;
    }

    /// <summary>Moves a column's share of R out, and leaves the v of I − τ v vᵀ, whose first entry is 1. Returns τ.</summary>
    private double MakeReflection(int j)
    {
        Span<double> column = _vectors.Column(j),
            vector = column[j..];
        column[..j].CopyTo(R.Column(j));
        column[..j].Clear();

        // Scaling keeps the squares from overflowing or vanishing.
        double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(vector));
        if (largest == 0)
        {
            return 0;
        }

        TensorPrimitives.Divide(vector, largest, vector);
        double head = vector[0],
            diagonal = -Math.CopySign(TensorPrimitives.Norm<double>(vector), head);
        R[j, j] = diagonal * largest;
        TensorPrimitives.Multiply(vector, 1 / (head - diagonal), vector);
        vector[0] = 1;
        return (diagonal - head) / diagonal;
    }

    /// <summary>Multiplies some columns by I − V T Vᵀ, or by its transpose.</summary>
    private void Reflect(int block, Span<double> columns, bool transposed)
    {
        if (columns.IsEmpty)
        {
            return;
        }

        DenseMatrix triangle = transposed ? _triangles[block] : _triangles[block].Transposed();
        ReadOnlySpan<double> vectors = VectorsOf(block * BlockColumns, triangle.Columns);
        DenseMatrix along = TallProducts.Project(vectors, columns, _vectors.Rows);
        DenseMatrix weights = TallProducts.Project(triangle.Values, along.Values, triangle.Rows);
        TallProducts.AddProduct(-1, vectors, weights.Values, columns, _vectors.Rows);
    }

    private ReadOnlySpan<double> VectorsOf(int first, int count) =>
        _vectors.Values.AsSpan(first * _vectors.Rows, count * _vectors.Rows);
}
