using System.Numerics;
using HestonNative.Numerics.Banded;

namespace HestonNative.Tests.Numerics;

public class ColumnLuTests
{
    private const int Cells = 7;

    [Theory]
    [InlineData(4, 3, false, false)]
    [InlineData(4, 3, true, true)]
    [InlineData(6, 3, false, false)]
    [InlineData(6, 3, true, true)]
    [InlineData(6, 4, true, false)]
    [InlineData(8, 3, true, false)]
    [InlineData(10, 4, false, true)]
    [InlineData(12, 3, false, true)]
    [InlineData(12, 4, true, false)]
    public void Each_column_solves_the_matrix_that_ends_at_its_own_edge(int block, int degree, bool isReversed, bool isWide)
    {
        CellMatrix matrix = RandomMatrix(block, degree, stiffness: 1);
        var order = new CellOrder(isReversed, FirstCell: block == 6 ? 1 : 0);
        Assert.InRange(WorstError<double>(matrix, order, isWide, double.MaxValue), 0, 1e-13);
        Assert.InRange(WorstError<float>(matrix, order, isWide, double.MaxValue), 0, 5e-6);
    }

    [Fact]
    public void A_tiny_cell_needs_its_elimination_in_double_precision()
    {
        CellMatrix matrix = RandomMatrix(6, 3, stiffness: 1e5);
        Assert.InRange(WorstError<float>(matrix, default, isWide: false, mostStiffness: 100), 0, 5e-6);
        Assert.InRange(WorstError<float>(matrix, default, isWide: false, double.MaxValue), 1e-4, double.PositiveInfinity);
    }

    /// <summary>The identity and some noise, and in the middle cell a multiple of a stiffness matrix, whose rows add up to zero.</summary>
    private static CellMatrix RandomMatrix(int block, int degree, double stiffness)
    {
        var random = new Random(block + degree);
        var matrix = new CellMatrix();
        matrix.Reshape(Cells, degree, block);
        matrix.Values.Clear();
        for (int at = 0; at < Cells * (degree + 1) * (degree + 1); at++)
        {
            (int cell, int pair) = Math.DivRem(at, (degree + 1) * (degree + 1));
            (int row, int column) = Math.DivRem(pair, degree + 1);
            double diagonal = (row == column ? 1 : 0) + (cell == Cells / 2 ? stiffness : 0) * (row == column ? degree : -1);
            for (int entry = 0; entry < block * block; entry++)
            {
                (int j, int i) = Math.DivRem(entry, block);
                matrix.Block(cell, row, column)[j * matrix.Stride + i] = 0.1 * (random.NextDouble() - 0.5) + (i == j ? diagonal : 0);
            }
        }

        return matrix;
    }

    /// <summary>Each right-hand side is the matrix times a known solution between its two ends, and that solution elsewhere.</summary>
    private static double WorstError<T>(CellMatrix matrix, CellOrder order, bool isWide, double mostStiffness)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] endCells = [Cells, Cells, Cells, Cells, Cells - 1, Cells - 1, 3];
        int unknowns = matrix.Nodes * matrix.BlockSize,
            length = unknowns + ColumnLu<T>.Margin;
        var random = new Random(1);
        var vectors = new T[endCells.Length * length];
        double[] expected = new double[vectors.Length];
        for (int column = 0; column < endCells.Length; column++)
        {
            // The solution is the same at all the nodes of the stiff cell, so the right-hand side stays small.
            double[] known = random.RandomValues(matrix.Nodes * matrix.Stride),
                image = new double[known.Length];
            for (int node = 1, first = Cells / 2 * matrix.Degree * matrix.Stride; node <= matrix.Degree; node++)
            {
                Array.Copy(known, first, known, first + node * matrix.Stride, matrix.Stride);
            }

            matrix.Multiply(known, image);
            for (int at = 0; at < unknowns; at++)
            {
                (int place, int i) = Math.DivRem(at, matrix.BlockSize);
                int own = (order.IsReversed ? matrix.Nodes - 1 - place : place) * matrix.Stride + i;
                bool isInside = place > order.FirstCell * matrix.Degree && place < endCells[column] * matrix.Degree;
                vectors[column * length + at] = T.CreateTruncating(isInside ? image[own] : known[own]);
                expected[column * length + at] = known[own];
            }
        }

        var lu = new ColumnLu<T> { IsWide = isWide };
        lu.Factor(matrix, order, mostStiffness);
        lu.Solve(vectors, length, endCells);
        return expected.Zip(vectors, (known, found) => Math.Abs(known - double.CreateTruncating(found))).Max();
    }
}
