namespace HestonNative.Models;

/// <summary>
/// The law of the variance without its starting value: dv = (KappaTheta − Kappa v) dt + Sigma √v dW.
/// Kappa may be zero or negative, as it can be under the share measure.
/// </summary>
internal readonly record struct Dynamics(double Kappa, double KappaTheta, double Sigma, double Rho)
{
    /// <summary>The dynamics of 1/S with the share as numeraire, under which a call is a put.</summary>
    public Dynamics UnderShareMeasure() => new(Kappa - Rho * Sigma, KappaTheta, Sigma, -Rho);

    /// <summary>The law of c² v.</summary>
    public Dynamics Scaled(double c) => this with { KappaTheta = c * c * KappaTheta, Sigma = c * Sigma };

    /// <summary>2κθ/σ²; below 1 the variance reaches zero.</summary>
    public double FellerRatio => Sigma == 0 ? double.PositiveInfinity : 2 * KappaTheta / (Sigma * Sigma);

    /// <summary>(1 − e^(−κt)) / κ.</summary>
    public double Memory(double time) => time - Kappa * IntegratedMemory(time);

    /// <summary>E v(t).</summary>
    public double MeanVariance(double v0, double time) => v0 * Math.Exp(-Kappa * time) + KappaTheta * Memory(time);

    /// <summary>E ∫₀ᵗ v ds.</summary>
    public double TotalVariance(double v0, double time) => v0 * Memory(time) + KappaTheta * IntegratedMemory(time);

    /// <summary>(κt − 1 + e^(−κt)) / κ², by its series where the terms cancel.</summary>
    private double IntegratedMemory(double time)
    {
        double z = Kappa * time;
        if (Math.Abs(z) > 0.1)
        {
            return (z - 1 + Math.Exp(-z)) / (Kappa * Kappa);
        }

        double sum = 1;
        for (int k = 11; k > 2; k--)
        {
            sum = 1 - z * sum / k;
        }

        return time * time * sum / 2;
    }
}
