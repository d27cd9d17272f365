using HestonNative.Models;

namespace HestonNative.Sipg;

/// <summary>
/// The operator −∇·(A∇u) + b·∇u + Reaction u, with A = v [Avv Avx; Avx Axx] and b = (Bv + BvSlope v, Bx + BxSlope v).
/// The divergence is taken under the space's weight v^α.
/// </summary>
internal readonly record struct Coefficients(
    double Avv,
    double Avx,
    double Axx,
    double Bv,
    double BvSlope,
    double Bx,
    double BxSlope,
    double Reaction
)
{
    public const int Count = 8;

    /// <summary>Heston's operator in x = log(S/K). The divergence form adds (1 + α)(σ², ρσ)/2 to the drift.</summary>
    public static Coefficients Heston(Dynamics model, double rate, double dividend, double power)
    {
        double avv = model.Sigma * model.Sigma / 2,
            avx = model.Rho * model.Sigma / 2;
        double bv = (1 + power) * avv - model.KappaTheta;
        return new(avv, avx, 0.5, bv, model.Kappa, (1 + power) * avx - rate + dividend, 0.5, rate);
    }

    /// <summary>A n / v.</summary>
    public (double V, double X) Conormal((double V, double X) n) => (Avv * n.V + Avx * n.X, Avx * n.V + Axx * n.X);

    /// <summary>b·n.</summary>
    public double Outflow((double V, double X) n, double v) => (Bv + BvSlope * v) * n.V + (Bx + BxSlope * v) * n.X;
}
