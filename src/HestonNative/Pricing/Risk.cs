using HestonNative.Models;

namespace HestonNative;

/// <summary>Sensitivities of a price V beyond the <see cref="Greeks"/>. Each is a plain partial derivative, per unit and not per point.</summary>
public sealed record Risk
{
    private readonly ValueList<double> _slopes;

    /// <param name="slope">The derivative in each parameter that has a tangent.</param>
    internal Risk(Func<Parameter, double> slope) => _slopes = new(Parameter.WithTangents.Select(slope));

    /// <summary>∂V/∂v0.</summary>
    public double ByV0 { get; internal init; }

    /// <summary>∂V/∂κ.</summary>
    public double ByKappa => By(Parameter.Kappa);

    /// <summary>∂V/∂θ.</summary>
    public double ByTheta => By(Parameter.Theta);

    /// <summary>∂V/∂σ.</summary>
    public double BySigma => By(Parameter.Sigma);

    /// <summary>∂V/∂ρ.</summary>
    public double ByRho => By(Parameter.Rho);

    /// <summary>∂V/∂r, for a parallel shift of the zero rates.</summary>
    public double ByRate => By(Parameter.Rate);

    /// <summary>∂V/∂q, for a parallel shift of the dividend yields. Cash dividends stay as they are.</summary>
    public double ByDividend => By(Parameter.Dividend);

    /// <summary>∂²V/∂S∂√v0: the change of delta per unit of volatility.</summary>
    public double Vanna { get; internal init; }

    /// <summary>∂²V/∂(√v0)²: the change of vega per unit of volatility.</summary>
    public double Volga { get; internal init; }

    /// <summary>
    /// The Black-Scholes volatility at which the same American option, with its cash dividends and curves, has this price. Null for
    /// other exercise, for barriers, and where the price leaves it uncertain by over a point, as when the option is exercised.
    /// </summary>
    public double? AmericanVolatility { get; internal init; }

    /// <summary>Those derivatives in the jumps that were asked for.</summary>
    internal ValueList<(Sensitivity Of, double Slope)> ByJumps { get; init; } = new([]);

    /// <summary>The derivative in a parameter that has a tangent.</summary>
    internal double By(Parameter parameter) => _slopes[parameter.TangentPlace];
}
