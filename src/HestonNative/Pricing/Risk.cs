namespace HestonNative;

/// <summary>Sensitivities of a price V beyond the <see cref="Greeks"/>. Each is a plain partial derivative, per unit and not per point.</summary>
public sealed record Risk
{
    internal Risk() { }

    /// <summary>∂V/∂v0.</summary>
    public double ByV0 { get; internal init; }

    /// <summary>∂V/∂κ.</summary>
    public double ByKappa { get; internal init; }

    /// <summary>∂V/∂θ.</summary>
    public double ByTheta { get; internal init; }

    /// <summary>∂V/∂σ.</summary>
    public double BySigma { get; internal init; }

    /// <summary>∂V/∂ρ.</summary>
    public double ByRho { get; internal init; }

    /// <summary>∂V/∂r, for a parallel shift of the zero rates.</summary>
    public double ByRate { get; internal init; }

    /// <summary>∂V/∂q, for a parallel shift of the dividend yields. Cash dividends stay as they are.</summary>
    public double ByDividend { get; internal init; }

    /// <summary>∂²V/∂S∂√v0: the change of delta per unit of volatility.</summary>
    public double Vanna { get; internal init; }

    /// <summary>∂²V/∂(√v0)²: the change of vega per unit of volatility.</summary>
    public double Volga { get; internal init; }

    /// <summary>
    /// The Black-Scholes volatility at which the same American option, with its cash dividends and curves, has this price. Null for
    /// other exercise, for barriers, and where the price leaves it uncertain by over a point, as when the option is exercised.
    /// </summary>
    public double? AmericanVolatility { get; internal init; }
}
