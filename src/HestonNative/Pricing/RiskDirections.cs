using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>How a unit problem's coefficients move with each <see cref="Parameter"/> of the market's model.</summary>
internal static class RiskDirections
{
    /// <summary>
    /// The directions of one piece, with those of the rate and the yield unless they drop out. Under the share measure the
    /// coefficients are κ − ρσ and −ρ, and the two rates are exchanged. All pieces get the same lengths.
    /// </summary>
    public static Direction[] Of(UnitProblem problem, HestonPiece piece, double v0, double maturity)
    {
        (double share, double sign) = problem.UnderShareMeasure ? (1.0, -1.0) : (0, 1);
        HestonPiece[] all = [.. problem.Model.Pieces];
        (double kappa, double theta, double sigma) = (
            all.Max(one => one.Kappa),
            all.Max(one => one.Theta),
            all.Max(one => one.Sigma)
        );
        double level = new Scales(new(kappa, kappa * theta, sigma, 0), v0, maturity).Level,
            deviation = Math.Sqrt(level * maturity),
            reversion = kappa + 1 / maturity,
            c = problem.VolatilityScale;
        Direction[] ofModel =
        [
            new(
                Parameter.Kappa,
                0.3 * reversion * level / Math.Max(level, theta / (reversion * maturity)),
                new(1, c * c * piece.Theta, 0, 0)
            ),
            new(Parameter.Theta, 0.1 * level * reversion / (kappa + 1e-9), new(0, c * c * piece.Kappa, 0, 0)),
            new(Parameter.Sigma, 0.3 * Math.Max(sigma, reversion * deviation), new(-share * c * piece.Rho, 0, c, 0)),
            new(Parameter.Rho, 0.5, new(-share * c * piece.Sigma, 0, 0, sign)),
        ];
        double shift = 0.1 * Math.Min(c * deviation, 1) / maturity;
        Direction OfRates(Parameter parameter, double rate) =>
            new(parameter, shift, default, rate, 1 - rate) { UsualEffect = 0.1 };
        return problem.IsPlain ? ofModel : [.. ofModel, OfRates(Parameter.Rate, 1 - share), OfRates(Parameter.Dividend, share)];
    }
}
