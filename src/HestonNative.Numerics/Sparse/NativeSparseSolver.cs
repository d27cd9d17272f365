using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Interop;

namespace HestonNative.Numerics.Sparse;

/// <summary>The project's block LU in C.</summary>
internal sealed class NativeSparseSolver(InstructionSet instructions) : SparseSolver
{
    // A plan is immutable and lives as long as its pattern.
    private static readonly ConditionalWeakTable<BlockPattern, ConcurrentDictionary<int, HestonLu.Plan>> Plans = [];

    public override string Name => "native";

    public override ISparseLu Analyze(BlockPattern pattern, int blockSize, int threads = 1) =>
        new Factors(PlanFor(pattern, blockSize), pattern.Rows * blockSize, threads);

    public override CellLu ForCells() => new NativeCellLu(instructions);

    /// <summary>The storage and the arithmetic that a factorisation takes.</summary>
    public HestonLu.Sizes Measure(BlockPattern pattern, int blockSize)
    {
        HestonLu.GetSizes(PlanFor(pattern, blockSize), out HestonLu.Sizes sizes);
        return sizes;
    }

    private HestonLu.Plan PlanFor(BlockPattern pattern, int blockSize) =>
        Plans
            .GetOrCreateValue(pattern)
            .GetOrAdd(4 * blockSize + (int)instructions, _ =>
                HestonLu.Analyze(
                    pattern.Rows,
                    blockSize,
                    pattern.RowStart,
                    pattern.Columns,
                    pattern.GridX,
                    pattern.GridY,
                    instructions,
                    out HestonLu.Plan plan
                ) switch
                {
                    HestonLu.Ok => plan,
                    HestonLu.NoMemory => throw new InsufficientMemoryException(
                        "there is not enough memory to analyse the matrix"
                    ),
                    _ => throw new ArgumentException(
                        "The pattern is not symmetric with ascending rows and a diagonal.",
                        nameof(pattern)
                    ),
                }
            );

    private static ISparseLu Pivoting(BlockPattern pattern, int blockSize) =>
        Find("umfpack")?.Analyze(pattern, blockSize) ?? CSparseLu.For(pattern, blockSize);

    private sealed class Factors : UnpivotedLu
    {
        private readonly HestonLu.Plan _plan;
        private readonly HestonLu.Sizes _sizes;
        private readonly PooledBuffer _factors;
        private PooledBuffer _work;

        public Factors(HestonLu.Plan plan, int size, int threads)
            : base("native", size, threads, Pivoting)
        {
            _plan = plan;
            HestonLu.GetSizes(plan, out _sizes);
            _factors = new PooledBuffer(_sizes.Factors);
            _work = new PooledBuffer(Math.Max(_sizes.FactorWork, 2 * _sizes.SolveWork));
        }

        protected override long Entries => _sizes.Factors;

        protected override int Parts => (int)_sizes.Parts;

        public override void Dispose()
        {
            _factors.Dispose();
            _work.Dispose();
            base.Dispose();
        }

        protected override void SolveOwn(Span<double> vectors, bool transposed) =>
            HestonLu.Solve(_plan, _factors.Span, transposed ? 1 : 0, vectors.Length / Size, vectors, _work.Span);

        protected override void MakeRoom(int count)
        {
            if (_work.Span.Length < count * _sizes.SolveWork)
            {
                _work.Dispose();
                _work = new PooledBuffer(count * _sizes.SolveWork);
            }
        }

        protected override void Sweep(int part, bool backwards, Span<double> sides, int count) =>
            HestonLu.Sweep(_plan, _factors.Span, part, backwards ? 1 : 0, count, sides, _work.Span);

        protected override bool TryFactor(BlockSparseMatrix matrix, double shift, double scale)
        {
            int last = Parts - 1,
                failures = 0;
            void FactorPart(int part)
            {
                if (HestonLu.Factor(_plan, part, matrix.Values, shift, scale, _factors.Span, _work.Span) != HestonLu.Ok)
                {
                    Interlocked.Increment(ref failures);
                }
            }

            Workers.For(last, Threads, FactorPart);
            FactorPart(last);
            return failures == 0
                && HestonLu.BackwardError(_plan, matrix.Values, shift, scale, _factors.Span, _work.Span)
                    <= TestSolve.TrustedBackwardError;
        }
    }
}
