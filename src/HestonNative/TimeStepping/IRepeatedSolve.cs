namespace HestonNative.TimeStepping;

/// <summary>Solves (I + h A) u = b for one right-hand side after another, each of which is near the last.</summary>
internal interface IRepeatedSolve
{
    /// <summary>Overwrites b with u.</summary>
    void SolveNext(Span<double> vector);
}
