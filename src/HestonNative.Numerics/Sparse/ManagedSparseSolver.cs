using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;

namespace HestonNative.Numerics.Sparse;

/// <summary>CSparse's LU, which needs no native code.</summary>
internal sealed class ManagedSparseSolver : SparseSolver
{
    public override string Name => "managed";

    public override ISparseLu Analyze(BlockPattern pattern, int blockSize, int threads = 1) => new Factors();

    private sealed class Factors : ISparseLu
    {
        private SparseLU? _lu;
        private double[] _input = [];

        public string Backend => "managed";

        public void Factor(BlockSparseMatrix matrix, double shift, double scale)
        {
            int n = matrix.BlockSize;
            var entries = new CSparse.Storage.CoordinateStorage<double>(matrix.Size, matrix.Size, matrix.Values.Length);
            for (int row = 0; row < matrix.Pattern.Rows; row++)
            {
                for (int slot = matrix.Pattern.RowStart[row]; slot < matrix.Pattern.RowStart[row + 1]; slot++)
                {
                    for (int k = 0; k < n * n; k++)
                    {
                        int i = row * n + k % n, j = matrix.Pattern.Columns[slot] * n + k / n;
                        entries.At(i, j, scale * matrix.Block(slot)[k] + (i == j ? shift : 0));
                    }
                }
            }

            _lu = SparseLU.Create(SparseMatrix.OfIndexed(entries), ColumnOrdering.MinimumDegreeAtPlusA, 0.001);
            _input = new double[matrix.Size];
        }

        public void Solve(Span<double> vectors)
        {
            for (int start = 0; start < vectors.Length; start += _input.Length)
            {
                vectors.Slice(start, _input.Length).CopyTo(_input);
                _lu!.Solve(_input, vectors.Slice(start, _input.Length));
            }
        }

        public void SolveTransposed(Span<double> vectors)
        {
            for (int start = 0; start < vectors.Length; start += _input.Length)
            {
                vectors.Slice(start, _input.Length).CopyTo(_input);
                _lu!.SolveTranspose(_input, vectors.Slice(start, _input.Length));
            }
        }

        public void Dispose()
        {
        }
    }
}
