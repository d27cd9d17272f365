namespace HestonNative.TimeStepping;

/// <summary>Solves (I + h A) u = b for one right-hand side after another, each of which is near the last.</summary>
internal interface IRepeatedSolve
{
    /// <summary>Says that the next solution goes on from two earlier ones, a time step apart.</summary>
    void Expect(ReadOnlySpan<double> last, ReadOnlySpan<double> before);

    /// <summary>Overwrites b with u.</summary>
    void SolveNext(Span<double> vector);
}
