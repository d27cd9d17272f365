namespace HestonNative.Sipg;

internal enum Side
{
    LowV,
    HighV,
    LowX,
    HighX,
}

internal enum Condition
{
    /// <summary>The conormal flux A∇u·n is given, and is zero unless a load says otherwise. At v = 0 this is no condition.</summary>
    Flux,

    /// <summary>The value is given.</summary>
    Dirichlet,

    /// <summary>∂u/∂n = 0, which differs from zero flux when ρ ≠ 0.</summary>
    ZeroDerivative,

    /// <summary>
    /// Nothing is given, and the flux is the solution's own. It suits a cut through a smooth solution where the drift points
    /// outwards: any condition there would start a boundary layer that coarse cells spread inwards.
    /// </summary>
    Open,
}

/// <summary>The kind of condition on each side of the domain.</summary>
internal readonly record struct Sides(Condition LowV, Condition HighV, Condition LowX, Condition HighX)
{
    public Condition this[Side side] =>
        side switch
        {
            Side.LowV => LowV,
            Side.HighV => HighV,
            Side.LowX => LowX,
            _ => HighX,
        };
}
