namespace HestonNative.Numerics.Banded;

/// <summary>The LU factors of a <see cref="CellMatrix"/>. One thread uses it at a time.</summary>
internal abstract class CellLu : IDisposable
{
    /// <summary>Factors a matrix, whose storage may then hold the factors and must be left alone while they are used.</summary>
    /// <exception cref="ArithmeticException">The matrix is singular. A back end may instead give solutions that are not finite.</exception>
    public abstract void Factor(CellMatrix matrix);

    /// <summary>Overwrites a right-hand side with the solution. Allocates nothing.</summary>
    public abstract void Solve(Span<double> vector);

    /// <summary>As <see cref="Solve"/>, for several right-hand sides that start a length apart.</summary>
    public virtual void SolveMany(Span<double> vectors, int length)
    {
        for (int start = 0; start < vectors.Length; start += length)
        {
            Solve(vectors.Slice(start, length));
        }
    }

    /// <summary>Lets the solves keep only about 7 digits, where that is faster, until this is unset or the next factorisation.</summary>
    public virtual void AllowRounding(bool isAllowed) { }

    public virtual void Dispose() { }
}
