namespace HestonNative.TimeStepping;

/// <summary>
/// Steps of any length δ up to h on one LU. With R = (I + γhA)⁻¹ and z = δ / γh, exp(−δA) is the sum over k of
/// (Lₖ(z) − Lₖ₋₁(z)) (I − R)ᵏ, where Lₖ is Laguerre's polynomial. The rule keeps the terms up to its order, and its γ makes it L-stable
/// at δ = h, where it is an SDIRK rule. So columns whose dates differ can share the LU.
/// </summary>
/// <param name="Order">The number of solves in a step.</param>
/// <param name="Gamma">The reciprocal of a root of Laguerre's polynomial of that order.</param>
internal readonly record struct LaguerreRule(int Order, double Gamma)
{
    public static LaguerreRule SecondOrder => new(2, 1 - Math.Sqrt(0.5));

    public static LaguerreRule ThirdOrder => new(3, 0.43586652150845900);

    /// <summary>The weight of (I − R)ᵏ, for k from 1 to 3, in a step of some share of h.</summary>
    public double Weight(int k, double share)
    {
        double z = share / Gamma;
        return k switch
        {
            1 => -z,
            2 => -z + z * z / 2,
            _ => -z + z * z - z * z * z / 6,
        };
    }

    /// <summary>
    /// The rule of second order by its stages U = R u and V = R (u + c (U − u)), with c = 1/γ − 1. A step ends at
    /// u + First × (U − u) + Second × (V − U), which for a whole one is V.
    /// </summary>
    public (double First, double Second) StageWeights(double share) =>
        (-Weight(1, share) - Weight(2, share), Weight(2, share) / (1 / Gamma - 1));
}
