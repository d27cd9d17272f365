using HestonNative.Sipg;

namespace HestonNative.Study;

/// <summary>Heston's operator as a sum of fixed terms, each times a product of parameters.</summary>
internal static class AffineTerms
{
    /// <summary>Each term is named for its weight.</summary>
    public static readonly string[] Names = ["one", "sigma_sigma", "rho_sigma", "kappa", "kappa_theta", "rate", "dividend"];

    /// <summary>An operator of no coefficients, whose load is that of the fluxes that are given.</summary>
    public static Coefficients Nothing => new() { Upwinding = default(DriftRange) };

    public static double[] Weights(StudyParameters at) =>
        [1, at.Sigma * at.Sigma, at.Rho * at.Sigma, at.Kappa, at.Kappa * at.Theta, at.Rate, at.Dividend];

    /// <summary>
    /// The terms of <see cref="Coefficients.Heston"/>. The first has all the dissipation of a problem's upwinding.
    /// </summary>
    public static Coefficients[] Of(StudyProblem problem)
    {
        double ofWeight = (1 + problem.Space.Power) / 2;
        return
        [
            new() { Axx = 0.5, BxSlope = 0.5, Upwinding = problem.Operation.Upwinding ?? DriftRange.Of(problem.Operation.Drift) },
            Nothing with { Avv = 0.5, Bv = ofWeight },
            Nothing with { Avx = 0.5, Bx = ofWeight },
            Nothing with { BvSlope = 1 },
            Nothing with { Bv = -1 },
            Nothing with { Bx = -1, Reaction = 1 },
            Nothing with { Bx = 1 },
        ];
    }
}
