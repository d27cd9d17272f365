namespace HestonNative.Problems;

/// <summary>A point at which a unit problem is wanted, and the absolute error allowed there.</summary>
internal readonly record struct Query(double V, double X, double Maturity, double Tolerance);

/// <summary>What is wanted at every query of a solve.</summary>
/// <param name="Detail">Which derivatives.</param>
/// <param name="Settled">Whether the ladder goes on until they have settled, or takes them as they are when the value has.</param>
internal readonly record struct Wanted(Detail Detail, bool Settled = true);
