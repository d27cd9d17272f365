using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Tests.Numerics;

public class CellLuTests
{
    private static readonly (int Cells, int Degree, int Size)[] Shapes =
    [
        (1, 2, 2),
        (1, 4, 4),
        (5, 3, 6),
        (7, 4, 8),
        (2, 5, 10),
        (3, 4, 12),
        (3, 6, 16),
        (2, 3, 24),
        (2, 3, 32),
        (2, 2, 40),
    ];

    [SkippableTheory]
    [MemberData(nameof(Support.SparseBackends), MemberType = typeof(Support))]
    public void Solves_undo_a_product_formed_apart(string backend)
    {
        using CellLu lu = Support.Sparse(backend).ForCells();
        var random = new Random(5);
        foreach ((int cells, int degree, int size) in Shapes)
        {
            CellMatrix matrix = RandomMatrix(random, cells, degree, size);
            double[] known =
                [.. random.RandomValues(matrix.Nodes * matrix.Stride).Select((x, i) => i % matrix.Stride < size ? x : 0)],
                plain = Product(matrix, known);
            double[] many = [.. Enumerable.Range(1, 11).SelectMany(k => plain.Select(x => k * x))];
            lu.Factor(matrix);
            lu.SolveMany(many, plain.Length);
            Support.AssertClose(Enumerable.Range(1, 11).SelectMany(k => known.Select(x => k * x)), many, 1e-12);
            lu.Solve(plain);
            Support.AssertClose(known, plain, 1e-13);
        }
    }

    [Theory]
    [InlineData(8, 5, 7)]
    [InlineData(16, 3, 1)]
    [InlineData(24, 8, 10)]
    public void Padded_products_equal_plain_sums(int rows, int depth, int columns)
    {
        var random = new Random(rows);
        (double[] a, double[] b, double[] c) = (
            random.RandomValues(rows * depth),
            random.RandomValues(depth * columns),
            new double[rows * columns]
        );
        PaddedKernels.Multiply(a, Strided.Transposed(b, columns), c, rows, depth);
        Support.AssertClose(
            Enumerable
                .Range(0, c.Length)
                .Select(at => Enumerable.Range(0, depth).Sum(k => a[at % rows + k * rows] * b[k * columns + at / rows])),
            c,
            1e-14
        );

        double[] dots = new double[depth];
        PaddedKernels.Project(a, c.AsSpan(0, rows), dots);
        Support.AssertClose(
            Enumerable.Range(0, depth).Select(k => Enumerable.Range(0, rows).Sum(i => a[i + k * rows] * c[i])),
            dots,
            1e-14
        );
    }

    [Fact]
    public void The_exponential_keeps_a_slow_rotation_exact_beside_a_stiff_decay()
    {
        double[] a = new double[8 * 4];
        (a[1], a[8], a[18], a[27]) = (-2, 2, -1e9, -1e-7);
        var exponential = new SmallExponential();
        exponential.Compute(a, 4, 1, 0);
        ReadOnlySpan<double> e = exponential.LessIdentity;
        Support.AssertClose([Math.Cos(2) - 1, -Math.Sin(2), -1], [e[0], e[1], e[18]], 1e-13);
        Assert.Equal(-1e-7 + 5e-15, e[27], 1e-20);
    }

    private static CellMatrix RandomMatrix(Random random, int cells, int degree, int size)
    {
        var matrix = new CellMatrix();
        matrix.Reshape(cells, degree, size);
        matrix.Values.Clear();
        foreach ((int cell, int row, int column, int i, int j) in Entries(matrix))
        {
            matrix.Block(cell, row, column)[i + j * matrix.Stride] =
                random.NextDouble() - 0.5 + (row == column && i == j ? size : 0);
        }

        return matrix;
    }

    private static double[] Product(CellMatrix matrix, double[] x)
    {
        double[] y = new double[x.Length];
        foreach ((int cell, int row, int column, int i, int j) in Entries(matrix))
        {
            (int to, int from) = (
                (cell * matrix.Degree + row) * matrix.Stride + i,
                (cell * matrix.Degree + column) * matrix.Stride + j
            );
            y[to] += matrix.Block(cell, row, column)[i + j * matrix.Stride] * x[from];
        }

        return y;
    }

    private static IEnumerable<(int Cell, int Row, int Column, int I, int J)> Entries(CellMatrix matrix) =>
        from cell in Enumerable.Range(0, matrix.Cells)
        from row in Enumerable.Range(0, matrix.Degree + 1)
        from column in Enumerable.Range(0, matrix.Degree + 1)
        from i in Enumerable.Range(0, matrix.BlockSize)
        from j in Enumerable.Range(0, matrix.BlockSize)
        select (cell, row, column, i, j);
}
