using HestonNative.Models;
using HestonNative.Pricing;

namespace HestonNative;

/// <summary>Whether a price can be relied on.</summary>
public enum PriceStatus
{
    /// <summary>There is no price; the message says why.</summary>
    Error,

    /// <summary>The price is the best found, but its error estimate exceeds the tolerance, or its Greeks did not settle.</summary>
    Inexact,

    /// <summary>The price is believed to be within the tolerance.</summary>
    Ok,
}

/// <summary>How a price is computed.</summary>
public enum PricingMethod
{
    /// <summary>The trained model if one is given and covers the option, else Fourier where it applies, else the PDE.</summary>
    Auto,

    /// <summary>The Galerkin solver of Heston's equation.</summary>
    Pde,

    /// <summary>The Fourier integral, for Europeans without barriers or cash dividends.</summary>
    Fourier,

    /// <summary>A trained reduced-order model. As a method it acts as <see cref="Auto"/>, but the model must be given.</summary>
    Rom,

    /// <summary>Monte Carlo, for any contract without early exercise. It gives no Greeks, and suits tolerances of 1e-4 or more.</summary>
    Simulation,
}

/// <summary>A price and what is known of its error.</summary>
public readonly record struct PriceResult
{
    /// <summary>Present value in the currency of the spot; 0 when <see cref="Status"/> is an error.</summary>
    public double Price { get; internal init; }

    /// <summary>Estimated absolute error in the tolerance's unit: per unit of strike, or per unit paid for a digital.</summary>
    public double ErrorEstimate { get; internal init; }

    /// <summary>The method that gave the price.</summary>
    public PricingMethod Method { get; internal init; }

    /// <summary>Whether the price can be relied on.</summary>
    public PriceStatus Status { get; internal init; }

    /// <summary>Why the status is not ok, or why another method or back end stepped in; otherwise null.</summary>
    public string? Message { get; internal init; }

    /// <summary>The sensitivities, if they were asked for.</summary>
    public Greeks? Greeks => Given.HasFlag(SensitivitySets.OfGreeks) ? GreeksFound : null;

    /// <summary>The sensitivities to every parameter, if they were asked for.</summary>
    public Risk? Risk => Given.HasFlag(SensitivitySets.OfRisk) ? RiskFound : null;

    /// <summary>The members of the two below that were asked for. The others have not settled.</summary>
    internal Sensitivity Given { get; init; }

    internal Greeks GreeksFound { get; init; }

    internal Risk? RiskFound { get; init; }

    /// <summary>One sensitivity; null if it was not asked for, or if the option has none.</summary>
    public double? Of(Sensitivity one) =>
        (Given.HasFlag(one) ? one : Sensitivity.None) switch
        {
            Sensitivity.Delta => GreeksFound.Delta,
            Sensitivity.Gamma => GreeksFound.Gamma,
            Sensitivity.Vega => GreeksFound.Vega,
            Sensitivity.TimeDecay => GreeksFound.TimeDecay,
            Sensitivity.ImpliedVolatility => GreeksFound.ImpliedVolatility,
            Sensitivity.ByV0 => RiskFound?.ByV0,
            Sensitivity.Vanna => RiskFound?.Vanna,
            Sensitivity.Volga => RiskFound?.Volga,
            Sensitivity.AmericanVolatility => RiskFound?.AmericanVolatility,
            Sensitivity.None => null,
            _ => InParameter(one),
        };

    internal static PriceResult Failure(string message) => new() { Status = PriceStatus.Error, Message = message };

    private double? InParameter(Sensitivity one) =>
        Array.Find(Parameter.WithTangents, parameter => parameter.Sensitivity == one) is { } found
            ? RiskFound?.By(found)
            : RiskFound?.ByJumps.Where(jump => jump.Of == one).Select(jump => (double?)jump.Slope).FirstOrDefault();
}

/// <summary>Sensitivities of a price V.</summary>
public readonly record struct Greeks
{
    /// <summary>∂V/∂S.</summary>
    public double Delta { get; internal init; }

    /// <summary>∂²V/∂S².</summary>
    public double Gamma { get; internal init; }

    /// <summary>∂V/∂√v0, per unit of volatility (not per point).</summary>
    public double Vega { get; internal init; }

    /// <summary>∂V/∂t per year as the calendar advances; negative when the option loses value.</summary>
    public double TimeDecay { get; internal init; }

    /// <summary>
    /// The volatility at which Black and Scholes's European formula gives the price, even an American's; see
    /// <see cref="Risk.AmericanVolatility"/>. Null for digitals, butterflies, barriers
    /// and cash dividends, and where the price is too near a no-arbitrage bound to determine one.
    /// </summary>
    public double? ImpliedVolatility { get; internal init; }
}
