namespace HestonNative.Problems;

/// <summary>A point at which a unit problem is wanted, and the absolute error allowed there.</summary>
internal readonly record struct Query(double V, double X, double Maturity, double Tolerance);
