namespace HestonNative.Numerics.Sparse;

/// <summary>A block LU that exchanges no rows between blocks. It checks each factorisation, and hands a bad one to an LU that does.</summary>
internal abstract class UnpivotedLu(string backend, int size, int threads, Func<BlockPattern, int, ISparseLu> pivoting)
    : ISparseLu
{
    private ISparseLu? _pivoting;

    public string Backend => _pivoting?.Backend ?? backend;

    public long Bytes => _pivoting?.Bytes ?? sizeof(double) * Entries;

    protected int Size => size;

    protected int Threads => threads;

    /// <summary>The parts of the elimination tree. All but the last are subtrees, which can be swept at the same time.</summary>
    protected abstract int Parts { get; }

    /// <summary>How many numbers its own factors hold.</summary>
    protected abstract long Entries { get; }

    public void Factor(BlockSparseMatrix matrix, double shift, double scale)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(matrix.Size, size);
        if (_pivoting is null && !TryFactor(matrix, shift, scale))
        {
            _pivoting = pivoting(matrix.Pattern, matrix.BlockSize);
        }

        _pivoting?.Factor(matrix, shift, scale);
    }

    public void Solve(Span<double> vectors, bool transposed = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(vectors.Length % size, 0);
        if (_pivoting is null)
        {
            SolveOwn(vectors, transposed);
        }

        _pivoting?.Solve(vectors, transposed);
    }

    public void SolveInterleaved(Span<double> sides, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(count, Interleaved.Pad(count));
        ArgumentOutOfRangeException.ThrowIfNotEqual(sides.Length, size * count);
        if (_pivoting is not null)
        {
            _pivoting.SolveInterleaved(sides, count);
            return;
        }

        int last = Parts - 1;
        MakeRoom(count);
        SweepSubtrees(backwards: false, sides, count);
        Sweep(last, backwards: false, sides, count);
        Sweep(last, backwards: true, sides, count);
        SweepSubtrees(backwards: true, sides, count);
    }

    public virtual void Dispose() => _pivoting?.Dispose();

    /// <summary>False if a pivot is bad or a test solve fails.</summary>
    protected abstract bool TryFactor(BlockSparseMatrix matrix, double shift, double scale);

    protected abstract void SolveOwn(Span<double> vectors, bool transposed);

    /// <summary>Grows the workspace for so many interleaved sides.</summary>
    protected abstract void MakeRoom(int count);

    /// <summary>One part's share of the forward or the backward substitution.</summary>
    protected abstract void Sweep(int part, bool backwards, Span<double> sides, int count);

    private unsafe void SweepSubtrees(bool backwards, Span<double> sides, int count)
    {
        fixed (double* pinned = sides)
        {
            double* start = pinned;
            Workers.For(Parts - 1, threads, part => Sweep(part, backwards, new(start, size * count), count));
        }
    }
}
