using HestonNative.Models;

namespace HestonNative;

/// <summary>Values of κ, θ, σ and ρ that hold from some time on, with the ranges of <see cref="HestonModel"/>.</summary>
public readonly record struct HestonPiece
{
    /// <summary>Creates a piece.</summary>
    /// <exception cref="InvalidInputException">A value is outside its range.</exception>
    public HestonPiece(double start, double kappa, double theta, double sigma, double rho)
    {
        Start = Require.Time("pieces", start);
        (Kappa, Theta, Sigma, Rho) = (kappa, theta, sigma, rho);
    }

    /// <summary>Years from today.</summary>
    public double Start { get; }

    /// <summary>Speed of mean reversion per year.</summary>
    public double Kappa
    {
        get;
        init => field = Parameter.Kappa.Checked(value);
    }

    /// <summary>Long-run variance per year.</summary>
    public double Theta
    {
        get;
        init => field = Parameter.Theta.Checked(value);
    }

    /// <summary>Volatility of the variance.</summary>
    public double Sigma
    {
        get;
        init => field = Parameter.Sigma.Checked(value);
    }

    /// <summary>Correlation of spot and variance.</summary>
    public double Rho
    {
        get;
        init => field = Parameter.Rho.Checked(value);
    }

    internal Dynamics Dynamics => new(Kappa, Kappa * Theta, Sigma, Rho);
}
