namespace HestonNative.Numerics.Sparse;

/// <summary>The LU factors of shift·I + scale·A for matrices of one pattern and block size. One thread uses it at a time.</summary>
internal interface ISparseLu : IDisposable
{
    /// <summary>The back end that holds the current factors, such as "native".</summary>
    string Backend { get; }

    /// <summary>The memory that those factors take.</summary>
    long Bytes { get; }

    /// <summary>Factors shift·I + scale·A, replacing earlier factors. The matrix may be changed or disposed afterwards.</summary>
    /// <exception cref="ArithmeticException">The matrix is singular or not finite.</exception>
    void Factor(BlockSparseMatrix matrix, double shift, double scale);

    /// <summary>Overwrites each right-hand side with its solution; several lie one after another. Allocates nothing.</summary>
    void Solve(Span<double> vectors, bool transposed = false);

    /// <summary>
    /// Solves for right-hand sides whose entries alternate: entry i of side j lies at i × count + j. The count is one that
    /// <see cref="Interleaved.Pad"/> gives. Our own LUs read their factors once for all sides, and use the analysis's threads.
    /// </summary>
    void SolveInterleaved(Span<double> sides, int count) => Interleaved.SolveInTurn(this, sides, count);
}
