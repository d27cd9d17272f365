using HestonNative.Discretization;
using HestonNative.Models;

namespace HestonNative.Pricing.Rom;

/// <summary>
/// A put of strike 1 in units that make all such problems alike: time over the maturity T, ξ = x / s and w = v T / s², where s² is
/// the total variance. The unknown is the excess over the payoff, z = (u − payoff) / s, which starts at zero and obeys
/// z′ + A z = ½ w δ(ξ) − carry(ξ) + λ with carry = (rT − qT e^(sξ)) / s for ξ &lt; 0. A is linear in its coefficients.
/// </summary>
/// <param name="Model">The dynamics of w.</param>
/// <param name="Deviation">s.</param>
/// <param name="Rate">rT.</param>
/// <param name="Dividend">qT.</param>
/// <param name="W">Today's w.</param>
internal readonly record struct ScaledProblem(Dynamics Model, double Deviation, double Rate, double Dividend, double W)
{
    public const int FeatureCount = 8;

    /// <summary>The problem of a call or put with flat rates, and where and how its value is read.</summary>
    public static (ScaledProblem Problem, Frame Frame, double X) Of(in PricingRequest request)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        double maturity = contract.Maturity,
            rate = market.Rate.Integral(maturity),
            dividend = market.Dividend.Integral(maturity);
        (Dynamics dynamics, Frame frame, double x) = (model.Dynamics, Frame.Spot, Math.Log(market.Spot / contract.Strike));
        if (contract.Exercise.Style == ExerciseStyle.European)
        {
            (frame, x, rate, dividend) = (Frame.Forward, x + rate - dividend, 0, 0);
        }
        else if (contract.Type == OptionType.Call)
        {
            (dynamics, frame, x, rate, dividend) = (dynamics.UnderShareMeasure, Frame.Share, -x, dividend, rate);
        }

        double variance = dynamics.TotalVariance(model.V0, maturity),
            s = Math.Sqrt(variance);
        var scaled = new Dynamics(
            dynamics.Kappa * maturity,
            dynamics.Inflow * maturity * maturity / variance,
            dynamics.Sigma * maturity / s,
            dynamics.Rho
        );
        return (new ScaledProblem(scaled, s, rate, dividend, model.V0 * maturity / variance), frame, x);
    }

    public Coefficients Operation(double power) =>
        Coefficients.Heston(Model, Rate / Deviation, Dividend / Deviation, power) with
        {
            BxSlope = Deviation / 2,
            Reaction = Rate,
        };

    public double Carry(double xi) => xi < 0 ? (Rate - Dividend * Math.Exp(Deviation * xi)) / Deviation : 0;

    /// <summary>The coordinates along which regions are sampled and split.</summary>
    public double Feature(int index) =>
        index switch
        {
            0 => Math.Log(1 + Model.Sigma / Math.Sqrt(1 + Math.Max(Model.Kappa, 0))),
            1 => Model.Rho,
            2 => Rate / Deviation,
            3 => (Rate - Dividend) / Deviation,
            4 => Math.Log(1 + Model.Inflow),
            5 => Math.Log(Math.Min(Model.FellerRatio, 3)),
            6 => Math.Log(W),
            _ => Deviation,
        };
}
