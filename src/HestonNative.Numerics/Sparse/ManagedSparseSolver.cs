using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Ordering;

namespace HestonNative.Numerics.Sparse;

/// <summary>CSparse's LU, which needs no native code.</summary>
internal sealed class ManagedSparseSolver : SparseSolver
{
    public override string Name => "managed";

    public override ISparseLu Analyze(BlockPattern pattern, int blockSize, int threads = 1) =>
        Compilation.IsAheadOfTime
            ? throw new NotSupportedException("CSparse is not part of this build.")
            : new Factors(pattern, blockSize);

    private sealed class Factors(BlockPattern pattern, int blockSize) : CompressedColumnLu(pattern, blockSize)
    {
        // The diagonal is the pivot while it is this fraction of its column's largest entry.
        private const double DiagonalPreference = 1e-4;

        private int[]? _ordering;
        private SparseLU? _lu;

        public override string Backend => "managed";

        protected override void FactorValues(bool strictPivots)
        {
            var matrix = new SparseMatrix(Size, Size, Values, RowIndex, ColumnStart);
            _ordering ??= AMD.Generate(matrix, ColumnOrdering.MinimumDegreeAtPlusA);
            try
            {
                _lu = SparseLU.Create(matrix, _ordering, strictPivots ? 1 : DiagonalPreference);
            }
            catch (Exception noPivot) when (noPivot.GetType() == typeof(Exception))
            {
                throw new ArithmeticException("the matrix is singular or not finite", noPivot);
            }
        }

        protected override void SolveOne(ReadOnlySpan<double> b, Span<double> x, bool transposed)
        {
            SparseLU lu = _lu ?? throw new InvalidOperationException("Factor before solving.");
            if (transposed)
            {
                lu.SolveTranspose(b, x);
            }
            else
            {
                lu.Solve(b, x);
            }
        }
    }
}
