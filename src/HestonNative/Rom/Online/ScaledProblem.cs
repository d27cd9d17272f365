using HestonNative.Models;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Rom;

/// <summary>
/// A put of strike 1 in units that make all such problems alike: time over the maturity T, ξ = x / s and w = v T / s², where s² is
/// the total variance. The unknown is the excess over the payoff, z = (u − payoff) / s, which starts at zero and obeys
/// z′ + A z = ½ w δ(ξ) − carry(ξ) + λ with carry = (rT − qT e^(sξ)) / s for ξ &lt; 0. A is affine in a few factors.
/// </summary>
/// <param name="Model">The dynamics of w.</param>
/// <param name="Deviation">s.</param>
/// <param name="Rate">rT.</param>
/// <param name="Dividend">qT.</param>
/// <param name="W">Today's w.</param>
internal readonly record struct ScaledProblem(Dynamics Model, double Deviation, double Rate, double Dividend, double W)
{
    public const int FeatureCount = 8,
        FactorCount = 6;

    /// <summary>The rates are integrated over the life.</summary>
    public static ScaledProblem Of(Dynamics law, double v0, double maturity, double rate, double dividend)
    {
        double variance = law.TotalVariance(v0, maturity),
            s = Math.Sqrt(variance);
        var scaled = new Dynamics(
            law.Kappa * maturity,
            law.KappaTheta * maturity * maturity / variance,
            law.Sigma * maturity / s,
            law.Rho
        );
        return new ScaledProblem(scaled, s, rate, dividend, v0 * maturity / variance);
    }

    /// <summary>The problem, without discounting, that has some factors.</summary>
    public static ScaledProblem OfFactors(ReadOnlySpan<double> f) =>
        new(new(f[3], f[4], Math.Sqrt(f[1]), f[2] / Math.Sqrt(f[1])), f[0], 0, -f[5] * f[0], 1);

    public static ScaledProblem MeanOf(IReadOnlyList<ScaledProblem> all) =>
        new(
            new(
                all.Average(one => one.Model.Kappa),
                all.Average(one => one.Model.KappaTheta),
                all.Average(one => one.Model.Sigma),
                all.Average(one => one.Model.Rho)
            ),
            all.Average(one => one.Deviation),
            all.Average(one => one.Rate),
            all.Average(one => one.Dividend),
            all.Average(one => one.W)
        );

    /// <summary>Writes what the operator is affine in, apart from the discounting: s, σ², ρσ, κ, κθ and the drift of ξ.</summary>
    public void WriteFactors(Span<double> f) =>
        (f[0], f[1], f[2], f[3], f[4], f[5]) = (
            Deviation,
            Model.Sigma * Model.Sigma,
            Model.Rho * Model.Sigma,
            Model.Kappa,
            Model.KappaTheta,
            (Rate - Dividend) / Deviation
        );

    /// <summary>Writes the shares of the loads ½ w δ(ξ), 1 for ξ &lt; 0, and e^(sξ) for ξ &lt; 0 at each tabulated s.</summary>
    public void WeighLoads(ReadOnlySpan<double> deviations, Span<double> shares)
    {
        (shares[0], shares[1]) = (1, -Rate / Deviation);
        Lagrange.Weigh(deviations, Deviation, Dividend / Deviation, shares[2..]);
    }

    /// <summary>What exercise at ξ &lt; 0 would earn over the life, in deviations.</summary>
    public double Carry(double xi) => (Rate - Dividend * Math.Exp(Deviation * xi)) / Deviation;

    /// <summary>The coordinates along which regions are split.</summary>
    public double Feature(int index) =>
        index switch
        {
            0 => Math.Log(1 + Model.Sigma / Math.Sqrt(1 + Math.Max(Model.Kappa, 0))),
            1 => Model.Rho,
            2 => Rate / Deviation,
            3 => (Rate - Dividend) / Deviation,
            4 => Math.Log(1 + Model.KappaTheta),
            5 => Math.Log(Math.Min(Model.FellerRatio, 3)),
            6 => Math.Log(W),
            _ => Deviation,
        };
}
