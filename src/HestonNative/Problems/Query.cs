namespace HestonNative.Problems;

/// <summary>A point at which a unit problem is wanted, and the absolute error allowed there.</summary>
internal readonly record struct Query(double V, double X, double Maturity, double Tolerance)
{
    /// <summary>Whether it needs none of the derivatives that its solve finds.</summary>
    public bool IsValueOnly { get; init; }
}
