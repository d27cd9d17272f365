using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>The usual sets of sensitivities, and the derivatives of a unit problem that each is made of.</summary>
internal static class SensitivitySets
{
    public const Sensitivity OfGreeks = (Sensitivity)((int)Sensitivity.ByV0 - 1),
        OfRisk = (Sensitivity)(2 * (int)Sensitivity.AmericanVolatility - 1);

    /// <summary>The frames of the legs mix the slope in x into the derivatives in time and in the rates.</summary>
    public static Derivative Needs(Sensitivity set)
    {
        Derivative If(Sensitivity any, Derivative needed) => (set & any) != 0 ? needed : Derivative.None;
        return If(
                Sensitivity.Delta | Sensitivity.Gamma | Sensitivity.TimeDecay | Sensitivity.ByRate | Sensitivity.ByDividend,
                Derivative.ByX
            )
            | If(Sensitivity.Gamma, Derivative.TwiceByX)
            | If(
                Sensitivity.Vega | Sensitivity.ByV0 | Sensitivity.Vanna | Sensitivity.Volga | Sensitivity.AmericanVolatility,
                Derivative.ByV
            )
            | If(Sensitivity.TimeDecay, Derivative.ByTime)
            | If(Sensitivity.Vanna, Derivative.ByXAndV)
            | If(Sensitivity.Volga, Derivative.TwiceByV)
            | If(Sensitivity.ByKappa, Wanted.In(Parameter.Kappa))
            | If(Sensitivity.ByTheta, Wanted.In(Parameter.Theta))
            | If(Sensitivity.BySigma, Wanted.In(Parameter.Sigma))
            | If(Sensitivity.ByRho, Wanted.In(Parameter.Rho))
            | If(Sensitivity.ByRate, Wanted.In(Parameter.Rate))
            | If(Sensitivity.ByDividend, Wanted.In(Parameter.Dividend));
    }
}
