using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Tests.Numerics;

public class SparseSolverTests
{
    [SkippableTheory]
    [MemberData(nameof(Support.SparseBackends), MemberType = typeof(Support))]
    public void Solves_recover_known_vectors_after_refactoring(string backend)
    {
        var random = new Random(1);
        foreach ((int rows, int columns, int block) in new[] { (1, 1, 3), (1, 7, 6), (5, 12, 15), (9, 4, 10), (3, 3, 36) })
        {
            using BlockSparseMatrix matrix = RandomMatrix(rows, columns, block, random);
            using ISparseLu lu = Support.Sparse(backend).Analyze(matrix.Pattern, block);
            lu.Factor(matrix, 30, -1);
            lu.Factor(matrix, 8, 0.5);

            const int Sides = 11;
            double[] known = random.RandomValues(Sides * matrix.Size),
                b = new double[known.Length];
            for (int at = 0; at < b.Length; at += matrix.Size)
            {
                matrix.Multiply(known.AsSpan(at), b.AsSpan(at));
            }

            SmallKernels.Combine(8, known, 0.5, b, b);
            double[] original = [.. b],
                adjoint = random.RandomValues(b.Length),
                solved = [.. adjoint];
            lu.Solve(b);
            Support.AssertClose(known, b, 1e-12);

            // (M⁻ᵀ c)·(M x) = c·x.
            lu.Solve(solved, transposed: true);
            Assert.Equal(adjoint.Zip(known, (p, q) => p * q).Sum(), solved.Zip(original, (p, q) => p * q).Sum(), 1e-10);
            Assert.Equal(backend.Split(':')[0], lu.Backend);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Support.SparseBackends), MemberType = typeof(Support))]
    public void A_solve_allocates_nothing(string backend)
    {
        using BlockSparseMatrix matrix = RandomMatrix(4, 6, 6, new Random(2));
        using ISparseLu lu = Support.Sparse(backend).Analyze(matrix.Pattern, 6);
        lu.Factor(matrix, 8, 1);
        double[] vector = new Random(3).RandomValues(matrix.Size);
        lu.Solve(vector);
        long before = GC.GetAllocatedBytesForCurrentThread();
        lu.Solve(vector);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [SkippableTheory]
    [MemberData(nameof(Support.SparseBackends), MemberType = typeof(Support))]
    public void A_singular_or_infinite_matrix_is_an_error(string backend)
    {
        foreach (double entry in new[] { 0, double.NaN })
        {
            using BlockSparseMatrix matrix = RandomMatrix(2, 2, 3, new Random(4));
            matrix.Values.Fill(entry);
            using ISparseLu lu = Support.Sparse(backend).Analyze(matrix.Pattern, 3);
            Assert.Throws<ArithmeticException>(() => lu.Factor(matrix, 0, 1));
        }
    }

    [SkippableTheory]
    [InlineData("native", 0)]
    [InlineData("native", 1e-14)]
    [InlineData("managed", 0)]
    [InlineData("managed", 1e-14)]
    public void A_matrix_that_needs_row_exchanges_goes_to_a_pivoting_back_end(string backend, double pivot)
    {
        using BlockSparseMatrix matrix = RandomMatrix(2, 2, 12, new Random(5));
        for (int row = 0; row < matrix.Pattern.Rows; row++)
        {
            matrix.Block(matrix.Pattern.Slot(row, row))[..12].Fill(pivot);
        }

        using ISparseLu lu = Support.Sparse(backend).Analyze(matrix.Pattern, 12);
        lu.Factor(matrix, 0, 1);
        double[] known = new Random(6).RandomValues(matrix.Size),
            b = new double[matrix.Size];
        matrix.Multiply(known, b);
        lu.Solve(b);
        Assert.NotEqual(backend, lu.Backend);
        Support.AssertClose(known, b, 1e-8);
    }

    [SkippableTheory]
    [InlineData("native")]
    [InlineData("managed")]
    public void Threads_do_not_change_a_solution(string backend)
    {
        using BlockSparseMatrix matrix = RandomMatrix(40, 50, 3, new Random(7));
        SparseSolver solver = Support.Sparse(backend);
        double[] Solve(int threads)
        {
            using ISparseLu lu = solver.Analyze(matrix.Pattern, 3, threads);
            lu.Factor(matrix, 4, 1);
            double[] vector = new Random(8).RandomValues(matrix.Size);
            lu.SolveInterleaved(vector, 1);
            return vector;
        }

        Assert.True(solver is not NativeSparseSolver native || native.Measure(matrix.Pattern, 3).Parts > 2);
        Assert.Equal(Solve(1), Solve(4));
    }

    /// <summary>The first system is one part, and the others are cut into subtrees.</summary>
    [SkippableTheory]
    [MemberData(nameof(Support.SparseBackends), MemberType = typeof(Support))]
    public void Interleaved_sides_on_several_threads_solve_their_systems(string backend)
    {
        var random = new Random(9);
        foreach ((int rows, int columns, int block, int count) in new[] { (3, 5, 6, 16), (35, 41, 3, 1), (9, 45, 10, 24) })
        {
            using BlockSparseMatrix matrix = RandomMatrix(rows, columns, block, random);
            using ISparseLu lu = Support.Sparse(backend).Analyze(matrix.Pattern, block, threads: 3);
            lu.Factor(matrix, 8, 0.5);
            double[] known = random.RandomValues(count * matrix.Size),
                sides = new double[known.Length],
                one = new double[matrix.Size],
                product = new double[matrix.Size];
            for (int side = 0; side < count; side++)
            {
                Interleaved.Read(known, side, one);
                matrix.Multiply(one, product);
                SmallKernels.Combine(8, one, 0.5, product, product);
                Interleaved.Write(sides, side, product);
            }

            lu.SolveInterleaved(sides, count);

            Support.AssertClose(known, sides, 1e-12);
            Assert.Equal(backend.Split(':')[0], lu.Backend);
        }
    }

    private static BlockSparseMatrix RandomMatrix(int rows, int columns, int block, Random random)
    {
        var matrix = new BlockSparseMatrix(TriangleGridPattern.Get(rows, columns, rows % 2 == 0), block);
        random.RandomValues(matrix.Values.Length).CopyTo(matrix.Values);
        return matrix;
    }
}
