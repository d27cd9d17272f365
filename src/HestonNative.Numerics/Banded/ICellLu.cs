namespace HestonNative.Numerics.Banded;

/// <summary>The LU factors of a <see cref="CellMatrix"/>. One thread uses it at a time.</summary>
internal interface ICellLu : IDisposable
{
    /// <summary>Factors a matrix, whose storage may then hold the factors and must be left alone while they are used.</summary>
    /// <exception cref="ArithmeticException">The matrix is singular. A back end may instead give solutions that are not finite.</exception>
    void Factor(CellMatrix matrix);

    /// <summary>Overwrites a right-hand side with the solution. Allocates nothing.</summary>
    void Solve(Span<double> vector);

    /// <summary>As <see cref="Solve"/>, with the transposed matrix.</summary>
    void SolveTransposed(Span<double> vector);
}
