using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// What acts along the mesh in a product, with ξ = y − anchor: the identity, (ξᵏ u_ξ)_ξ or ξᵏ u_ξ. Those that need a stretch come
/// last.
/// </summary>
internal enum Stencil
{
    Identity,
    Diffusion,
    Convection,
    DiffusionByXi,
    DiffusionByXiSquared,
    ConvectionByXi,
    Count,
}

/// <summary>
/// One term of the pricing equation u_τ = Σ terms. In the mesh's coordinates ∂x = ∂ξ / s, and ∂v at a fixed x is ∂v − (e + gξ) ∂ξ,
/// where g = s′/s and e = shear / s. So a term is a few stencils in ξ, each times an operator in v alone.
/// </summary>
internal abstract class Term
{
    /// <summary>The terms of Heston's equation.</summary>
    public static Term[] Heston { get; } = [new VarianceMotion(), new SpotDiffusion(), new Correlation(), new Carry()];

    /// <summary>The power of the leverage that weighs it at each node. A term with a weight has no part in the identity.</summary>
    public virtual int LeveragePower => 0;

    /// <summary>Adds its coefficients at the measure's points.</summary>
    public abstract void AddTo(TermTable table, in Period period);
}
