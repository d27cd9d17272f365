namespace HestonNative.Problems;

/// <summary>A place where a leverage bends.</summary>
/// <param name="X">Where.</param>
/// <param name="Curvature">The size of the second derivative of log L there.</param>
/// <param name="Spacing">The distance over which that holds.</param>
internal readonly record struct Bend(double X, double Curvature, double Spacing);

/// <summary>A factor L on the spot's volatility that depends on x. It is near 1 where most paths go.</summary>
internal interface ILeverage
{
    /// <summary>Whether the share is the numeraire, so that the variance's drift has the term ρσLv.</summary>
    bool IsUnderShareMeasure => false;

    int Bends => 0;

    double At(double x);

    /// <summary>Replaces each of some x by L there.</summary>
    void Evaluate(Span<double> places)
    {
        foreach (ref double x in places)
        {
            x = At(x);
        }
    }

    Bend BendAt(int index) => default;

    /// <summary>The same with an amount added to log L at one bend.</summary>
    ILeverage Raised(int bend, double by) => this;

    /// <summary>The same with an amount added to the logarithm of every bend's spot.</summary>
    ILeverage Shifted(double by) => this;
}
