using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>The usual sets of sensitivities, and the derivatives of a unit problem that each is made of.</summary>
internal static class SensitivitySets
{
    public const Sensitivity OfGreeks = (Sensitivity)((int)Sensitivity.ByV0 - 1),
        OfRisk = (Sensitivity)(2 * (int)Sensitivity.AmericanVolatility - 1),
        OfJumps = Sensitivity.ByJumpRate | Sensitivity.ByJumpMean | Sensitivity.ByJumpVolatility;

    /// <summary>The frames of the legs mix the slope in x into the derivatives in time and in the rates.</summary>
    public static Derivative Needs(Sensitivity set) => set == Sensitivity.None ? Derivative.None : NeedsOfSome(set);

    private static Derivative NeedsOfSome(Sensitivity set)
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
            | Parameter.WithTangents.Aggregate(Derivative.None, (all, one) => all | If(one.Sensitivity, Wanted.In(one)));
    }
}
