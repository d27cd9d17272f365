using System.Numerics;
using System.Runtime.CompilerServices;
using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>½v (u_xx − u_x).</summary>
internal sealed class SpotDiffusion : Term
{
    public override Stencil[] Stencils => [Stencil.Diffusion, Stencil.Convection];

    public override int LeveragePower => 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(TermTable table, in Period period)
    {
        ReadOnlySpan<PointGeometry> points = table.Points;
        Span<InVariance> diffusion = table[Stencil.Diffusion],
            convection = table[Stencil.Convection];
        for (int i = 0; i < points.Length; i++)
        {
            Vector<double> half = 0.5 * points[i].V * points[i].OverScale;
            diffusion[i].Value += half * points[i].OverScale;
            convection[i].Value -= half;
        }
    }
}

/// <summary>(r − q − λ (E e^J − 1)) u_x − (r + λ) u. The rest of the jumps is in <see cref="JumpMatrix"/>.</summary>
internal sealed class Carry : Term
{
    public override Stencil[] Stencils => [Stencil.Identity, Stencil.Convection];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(TermTable table, in Period period)
    {
        ReadOnlySpan<PointGeometry> points = table.Points;
        Span<InVariance> identity = table[Stencil.Identity],
            convection = table[Stencil.Convection];
        double drift = period.Rate - period.Dividend + period.Jumps.Drift;
        for (int i = 0; i < points.Length; i++)
        {
            identity[i].Value -= new Vector<double>(period.Rate + period.Jumps.Rate);
            convection[i].Value += drift * points[i].OverScale;
        }
    }
}

/// <summary>ρσv u_xv, which is (ρσv / s) (u_ξv − ((e + gξ) u_ξ)_ξ).</summary>
internal sealed class Correlation : Term
{
    public override Stencil[] Stencils => [Stencil.Convection];

    public override int LeveragePower => 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(TermTable table, in Period period)
    {
        ReadOnlySpan<PointGeometry> points = table.Points;
        Span<InVariance> convection = table[Stencil.Convection],
            diffusion = table[Stencil.Diffusion],
            diffusionByXi = table[Stencil.DiffusionByXi];
        for (int i = 0; i < points.Length; i++)
        {
            ref readonly PointGeometry at = ref points[i];
            Vector<double> cross = period.Model.Rho * period.Model.Sigma * at.V * at.OverScale;
            convection[i].Slope += cross * at.Dz;
            diffusion[i].Value -= cross * at.E;
            diffusionByXi[i].Value -= cross * at.G;
        }
    }
}

/// <summary>½σ²v u_vv + b u_v, with b = κ(θ − v).</summary>
internal sealed class VarianceMotion : Term
{
    public override Stencil[] Stencils => [Stencil.Identity];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(TermTable table, in Period period)
    {
        Dynamics model = period.Model;
        ReadOnlySpan<PointGeometry> points = table.Points;
        ReadOnlySpan<Vector<double>> drifts = table.Drifts(model);
        Span<InVariance> identity = table[Stencil.Identity],
            diffusion = table[Stencil.Diffusion],
            diffusionByXi = table[Stencil.DiffusionByXi],
            diffusionByXiSquared = table[Stencil.DiffusionByXiSquared],
            convection = table[Stencil.Convection],
            convectionByXi = table[Stencil.ConvectionByXi];
        for (int i = 0; i < points.Length; i++)
        {
            ref readonly PointGeometry at = ref points[i];
            (Vector<double> b, Vector<double> half) = (drifts[i], 0.5 * model.Sigma * model.Sigma * at.V);
            identity[i].Slope += (b - half * at.OverShifted) * at.Dz;
            identity[i].Curvature += half * at.Dz * at.Dz;

            // ½σ²v ((e + gξ)² u_ξ)_ξ
            diffusion[i].Value += half * at.E * at.E;
            diffusionByXi[i].Value += 2 * half * at.E * at.G;
            diffusionByXiSquared[i].Value += half * at.G * at.G;

            // −(e + gξ) (b + σ²v ∂v) u_ξ − ½σ²v (g² + g′) ξ u_ξ
            convection[i].Value -= b * at.E;
            convection[i].Slope -= 2 * half * at.E * at.Dz;
            convectionByXi[i].Value -= at.G * (b + half * (at.G - at.OverOffset));
            convectionByXi[i].Slope -= 2 * half * at.G * at.Dz;
        }
    }
}

/// <summary>A factor times −ρσv u_v, where ρ is the share measure's own. It needs a stage without stretch.</summary>
internal sealed class SharePull(int leveragePower, double factor) : Term
{
    public override Stencil[] Stencils => [Stencil.Identity];

    public override int LeveragePower => leveragePower;

    public override void AddTo(TermTable table, in Period period)
    {
        ReadOnlySpan<PointGeometry> points = table.Points;
        Span<InVariance> identity = table[Stencil.Identity];
        for (int i = 0; i < points.Length; i++)
        {
            identity[i].Slope -= factor * period.Model.Rho * period.Model.Sigma * points[i].V * points[i].Dz;
        }
    }
}
