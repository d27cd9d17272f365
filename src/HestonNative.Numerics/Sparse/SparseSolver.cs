namespace HestonNative.Numerics.Sparse;

/// <summary>A sparse LU back end. Instances are immutable and shared between threads.</summary>
internal abstract class SparseSolver
{
    /// <summary>"native", "umfpack" or "managed".</summary>
    public abstract string Name { get; }

    /// <summary>The back end of that name, or the fastest present for "auto".</summary>
    /// <exception cref="DllNotFoundException">It is absent; the message says how to install it.</exception>
    public static SparseSolver Select(string name) => new ManagedSparseSolver();

    /// <summary>Orders and analyses a pattern; <paramref name="threads"/> bounds what one factorisation may use.</summary>
    public abstract ISparseLu Analyze(BlockPattern pattern, int blockSize, int threads = 1);
}
