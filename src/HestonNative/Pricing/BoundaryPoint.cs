namespace HestonNative;

/// <summary>A point at which holding an option turns into exercising it.</summary>
/// <param name="Time">Years from today.</param>
/// <param name="Variance">The variance then.</param>
/// <param name="Spot">The spot then.</param>
public readonly record struct BoundaryPoint(double Time, double Variance, double Spot);
