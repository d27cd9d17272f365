using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace HestonNative.Benchmarks.Judge;

/// <summary>
/// Prices a European knock-out under a constant volatility as one integral: the payoff, times the normal density, times the chance
/// that a Brownian bridge to there stays between the barriers. The bridge has no drift, so this is exact under any.
/// </summary>
internal static class BridgeJudge
{
    private const int Panels = 200,
        Images = 12;

    private const double Reach = 10;

    /// <summary>Null unless the rates and the volatility are constant, the barrier is always watched, and nothing else happens.</summary>
    public static double? TryPrice(Terms terms)
    {
        if (!terms.IsLognormal || terms.IsAmerican || terms.Rebate != 0 || !terms.IsWatchedBetween(0, terms.Maturity))
        {
            return null;
        }

        (Market market, double maturity) = (terms.Market, terms.Maturity);
        double deviation = terms.Deviation(0, maturity) * terms.Leverage(0, market.Spot),
            mean = Terms.Growth(market.Rate, maturity) - Terms.Growth(market.Dividend, maturity) - deviation * deviation / 2;
        double InDeviations(double spot) => Math.Log(spot / market.Spot) / deviation;
        double lower = terms.Barrier!.Lower is { } below ? InDeviations(below) : Math.Min(mean / deviation, 0) - 2 * Reach,
            upper = terms.Barrier.Upper is { } above ? InDeviations(above) : Math.Max(mean / deviation, 0) + 2 * Reach;
        if (lower >= 0 || upper <= 0)
        {
            return null;
        }

        double Integrand(double z) =>
            terms.Payoff(market.Spot * Math.Exp(z * deviation)) * Normal.PDF(mean / deviation, 1, z) * Survival(z, lower, upper);
        double[] cuts = [lower, .. terms.Strikes.Select(InDeviations).Where(z => z > lower && z < upper), upper];
        double sum = 0;
        foreach ((double from, double to) in cuts.Zip(cuts.Skip(1)))
        {
            for (int panel = 0; panel < Panels; panel++)
            {
                double start = double.Lerp(from, to, (double)panel / Panels);
                sum += Integrate.GaussLegendre(Integrand, start, start + (to - from) / Panels, 16);
            }
        }

        return Math.Exp(-Terms.Growth(market.Rate, maturity)) * sum;
    }

    /// <summary>By the method of images, for a bridge of variance 1 from 0 to z.</summary>
    private static double Survival(double z, double lower, double upper)
    {
        int images = Images + (int)(Reach / (upper - lower));
        double sum = 0;
        for (int k = -images; k <= images; k++)
        {
            double shift = k * (upper - lower);
            sum += Math.Exp(-2 * shift * (shift - z)) - Math.Exp(-2 * (upper + shift) * (upper + shift - z));
        }

        return sum;
    }
}
