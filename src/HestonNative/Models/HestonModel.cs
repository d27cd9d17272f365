using HestonNative.Models;

namespace HestonNative;

/// <summary>Heston's model: dv = κ(θ − v) dt + σ √v dW, with W correlated by ρ to the spot's noise.</summary>
public sealed record HestonModel
{
    /// <summary>Creates a model from its five parameters.</summary>
    /// <exception cref="InvalidInputException">A parameter is outside its range.</exception>
    public HestonModel(double v0, double kappa, double theta, double sigma, double rho) =>
        (V0, Kappa, Theta, Sigma, Rho) = (v0, kappa, theta, sigma, rho);

    /// <summary>Today's variance per year, 0 to 25. A volatility of 20% is 0.04.</summary>
    public double V0
    {
        get;
        init => field = Require.Between("v0", value, 0, 25);
    }

    /// <summary>Speed of mean reversion per year, 0 to 1000.</summary>
    public double Kappa
    {
        get;
        init => field = Require.Between("kappa", value, 0, 1000);
    }

    /// <summary>Long-run variance per year, 0 to 25.</summary>
    public double Theta
    {
        get;
        init => field = Require.Between("theta", value, 0, 25);
    }

    /// <summary>Volatility of the variance, 0 to 20.</summary>
    public double Sigma
    {
        get;
        init => field = Require.Between("sigma", value, 0, 20);
    }

    /// <summary>Correlation of spot and variance, −1 to 1.</summary>
    public double Rho
    {
        get;
        init => field = Require.Between("rho", value, -1, 1);
    }

    /// <summary>E ∫₀ᵀ v dt.</summary>
    internal double TotalVariance(double maturity) => Dynamics.TotalVariance(V0, maturity);

    internal Dynamics Dynamics => new(Kappa, Kappa * Theta, Sigma, Rho);
}
