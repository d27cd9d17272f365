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

    /// <summary>
    /// If set, what sizes the upwinding's dissipation in place of its own drift. The operator is then linear in the coefficients.
    /// </summary>
    public DriftRange? Upwinding { get; init; }

    public Drift Drift => new(Bv, BvSlope, Bx, BxSlope);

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

    /// <summary>max(−b·n, 0), which is (|b·n| − b·n) / 2: the dissipation, and the central flux.</summary>
    public double Inflow((double V, double X) n, double v)
    {
        double along = Drift.Along(n, v);
        return ((Upwinding?.Fastest(n, v) ?? Math.Abs(along)) - along) / 2;
    }
}

/// <summary>b = (V + VSlope v, X + XSlope v).</summary>
internal readonly record struct Drift(double V, double VSlope, double X, double XSlope)
{
    /// <summary>b·n.</summary>
    public double Along((double V, double X) n, double v) => (V + VSlope * v) * n.V + (X + XSlope * v) * n.X;
}

/// <summary>The least and the most of each part of some drifts.</summary>
internal readonly record struct DriftRange(Drift Low, Drift High)
{
    public static DriftRange Of(params Drift[] drifts)
    {
        Drift Extreme(Func<IEnumerable<double>, double> pick) =>
            new(
                pick(drifts.Select(b => b.V)),
                pick(drifts.Select(b => b.VSlope)),
                pick(drifts.Select(b => b.X)),
                pick(drifts.Select(b => b.XSlope))
            );
        return new(Extreme(Enumerable.Min), Extreme(Enumerable.Max));
    }

    /// <summary>
    /// The largest |b·n|, as in Lax and Friedrichs's flux. Less dissipation than a drift's own can be unstable.
    /// </summary>
    public double Fastest((double V, double X) n, double v)
    {
        (double, double) outwards = (Math.Abs(n.V), Math.Abs(n.X));
        return (Math.Abs(Low.Along(n, v) + High.Along(n, v)) + High.Along(outwards, v) - Low.Along(outwards, v)) / 2;
    }
}
