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

    /// <summary>Those under the share measure and a leverage, where the pull ρσv in the variance's drift becomes ρσLv.</summary>
    public static Term[] LeveragedShare { get; } = [.. Heston, new SharePull(1, 1), new SharePull(0, -1)];

    /// <summary>The power of the leverage that weighs it at each node.</summary>
    public virtual int LeveragePower => 0;

    /// <summary>The stencils that it adds to on a mesh without stretch, where it can have a weight.</summary>
    public abstract Stencil[] Stencils { get; }

    /// <summary>Adds its coefficients at the measure's points.</summary>
    public abstract void AddTo(TermTable table, in Period period);
}
