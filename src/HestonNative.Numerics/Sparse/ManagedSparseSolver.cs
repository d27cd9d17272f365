namespace HestonNative.Numerics.Sparse;

/// <summary>The multifrontal block LU in vectorised C#, which needs no native code.</summary>
internal sealed class ManagedSparseSolver : SparseSolver
{
    public override string Name => "managed";

    public override ISparseLu Analyze(BlockPattern pattern, int blockSize, int threads = 1) =>
        new Factors(new Dissection(pattern, blockSize), blockSize, threads);

    private sealed class Factors : UnpivotedLu
    {
        // A subtree below a smaller front is not worth a thread.
        private const int LeastThreadedRows = 100;

        private readonly Dissection _order;
        private readonly FrontalFactors _factors;
        private readonly FrontalSweeps _sweeps;

        public Factors(Dissection order, int blockSize, int threads)
            : base("managed", order.Order.Length * blockSize, threads, CSparseLu.For)
        {
            _order = order;
            _factors = new(order, blockSize);
            _sweeps = new(order, _factors, blockSize);
        }

        protected override long Entries => _factors.Entries;

        protected override int Parts => _sweeps.Parts;

        public override void Dispose()
        {
            _factors.Dispose();
            base.Dispose();
        }

        protected override bool TryFactor(BlockSparseMatrix matrix, double shift, double scale)
        {
            FrontMatrix Eliminate(Front front, int workers)
            {
                FrontMatrix[] children = Workers.Map(
                    front.Children,
                    front.Rows * matrix.BlockSize < LeastThreadedRows ? 1 : workers,
                    child => Eliminate(child, (workers + 1) / 2)
                );
                var dense = new FrontMatrix(front, matrix.BlockSize);
                dense.AddEntries(matrix, _order, shift, scale);
                foreach (FrontMatrix child in children)
                {
                    dense.Add(child);
                    child.Dispose();
                }

                dense.Sweep();
                _factors.Keep(front, dense);
                return dense;
            }

            Eliminate(_order.Root, Threads).Dispose();
            return TestSolve.Passes(this, matrix, shift, scale);
        }

        protected override void SolveOwn(Span<double> vectors, bool transposed)
        {
            for (int start = 0; start < vectors.Length; start += Size)
            {
                if (transposed)
                {
                    _factors.SolveTransposed(vectors.Slice(start, Size));
                }
                else
                {
                    _sweeps.Solve(vectors.Slice(start, Size));
                }
            }
        }

        protected override void MakeRoom(int count) => _sweeps.MakeRoom(count);

        protected override void Sweep(int part, bool backwards, Span<double> sides, int count) =>
            _sweeps.Sweep(part, backwards, sides, count);
    }
}
