namespace HestonNative.Models;

/// <summary>
/// How far the variance and the log-forward can travel by a maturity, but for paths of probability exp(−tail exponent). The solver cuts
/// its domain there.
/// </summary>
internal readonly record struct Reach(Dynamics Model, double V0, double Maturity, double TailExponent)
{
    /// <summary>The variance's spread at the start, if other dynamics went before.</summary>
    public double EarlierSpread { get; init; }

    /// <summary>The scale of the variance's exponential tail at the maturity.</summary>
    public double Spread =>
        (EarlierSpread > 0 ? EarlierSpread * Math.Exp(-Model.Kappa * Maturity) : 0)
        + Model.Sigma * Model.Sigma * Model.Memory(Maturity) / 2;

    /// <summary>The largest rise. The forward is a martingale, so it is at most the tail exponent.</summary>
    public double Up => Math.Min(TailExponent, Chernoff(1));

    /// <summary>The largest fall, which can be infinite when the moments explode.</summary>
    public double Down => Chernoff(-1);

    /// <summary>√v has a Gaussian tail of variance σ² (1 − e^(−κt)) / 4κ, and gets about 1 + κT tries at it.</summary>
    public (double Low, double High) Variance
    {
        get
        {
            double mean = Model.MeanVariance(V0, Maturity),
                spread = Math.Max(Spread, EarlierSpread);
            double margin = Math.Sqrt((TailExponent + Math.Log(1 + Math.Max(Model.Kappa, 0) * Maturity)) * spread);
            double low = Math.Sqrt(Math.Max(Math.Min(V0, mean) - spread, 0)) - margin,
                high = Math.Sqrt(Math.Max(V0, mean)) + margin;
            return (low > 0 ? low * low : 0, high * high);
        }
    }

    /// <summary>Doob's inequality on exp(p X): the distance is at most (tail exponent + log E exp(p X_T)) / |p|, for the best p.</summary>
    private double Chernoff(int sign)
    {
        double best = double.PositiveInfinity,
            p = 2 * Math.Sqrt(2 * TailExponent / Model.TotalVariance(V0, Maturity));
        for (int tries = 0; tries < 80 && TailExponent < best * (p + 1) && p > 1e-4; tries++, p /= Math.Sqrt(2))
        {
            double power = sign > 0 ? 1 + p : -p;
            best = Math.Min(best, (TailExponent + LogMoment(power)) / Math.Abs(power));
        }

        return best;
    }

    /// <summary>log E exp(p X_T) for p outside [0, 1], from the Riccati equation; infinite once that explodes.</summary>
    private double LogMoment(double p)
    {
        // A least σ avoids 0/0, and errs on the wide side.
        double sigma = Math.Max(Model.Sigma, 1e-3 * Math.Sqrt(Model.TotalVariance(V0, Maturity)) / Maturity);
        double beta = Model.Kappa - Model.Rho * sigma * p,
            square = beta * beta - sigma * sigma * p * (p - 1);
        double d = Math.Sqrt(Math.Abs(square)) + 1e-12,
            angle = d * Maturity / 2;
        (double even, double odd, double growth) =
            square > 0
                ? (1, Math.Tanh(angle) / d, angle + Math.Log((1 + Math.Exp(-2 * angle)) / 2))
                : (Math.Cos(angle), Math.Sin(angle) / d, 0.0);
        double divisor = even + beta * odd;
        return divisor <= 0 || (square <= 0 && angle >= Math.PI)
            ? double.PositiveInfinity
            : V0 * p * (p - 1) * odd / divisor
                + 2 * Model.KappaTheta / (sigma * sigma) * (beta * Maturity / 2 - growth - Math.Log(divisor));
    }
}
