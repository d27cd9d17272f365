using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Decides which levels of the variance a stage covers, and how its occupation measure is built.</summary>
internal static class VariancePlanner
{
    // The measure is at least this wide, as a share of the level, so that vega can be read when σ is 0.
    private const double LeastWidth = 0.02;

    // Under an obstacle, volga needs this much, or the boundary's passage over single nodes shows in it.
    private const double LeastWidthForRisk = 0.3;

    // The measure has some paths that start from at least this share of the variance's spread.
    private const double LeastStart = 1e-3;

    /// <param name="outline">The problem.</param>
    /// <param name="periods">Those from today to the stage's end.</param>
    /// <param name="scales">Their scales.</param>
    /// <param name="rung">The resolution.</param>
    /// <param name="tailExponent">The negated logarithm of the error aimed at.</param>
    public static VariancePlan Plan(
        Outline outline,
        ReadOnlySpan<Period> periods,
        in Scales scales,
        in Rung rung,
        double tailExponent
    )
    {
        (QueryBox box, Tuning tuning) = (outline.Box, rung.Tuning);
        double width = outline.Timeline.Directions.Length > 0 && periods[0].IsFloored && !outline.IsNearEdge
                ? LeastWidthForRisk
                : LeastWidth,
            leastSigma = width * Math.Sqrt(scales.Level / scales.Memory),
            shift =
                (tuning.Shift * scales.Level + tuning.ShiftBySpread * scales.Spread)
                * rung.Ratio(-tuning.ShiftPower * scales.Stickiness);
        (double low, double high) = Range(periods, box, leastSigma, tuning.VarianceTailExponent * tailExponent);

        // A variance that is all but absorbed at zero would leave the measure a single point.
        double lastStart =
            scales.Level < LeastStart * scales.Spread ? Math.Max(box.HighV, LeastStart * scales.Spread) : box.HighV;
        return new VariancePlan(low, high, shift, tuning.Discount, leastSigma, box.LowV, lastStart);
    }

    /// <summary>Each piece starts from the means and the spread that the one before has reached.</summary>
    private static (double Low, double High) Range(
        ReadOnlySpan<Period> periods,
        in QueryBox box,
        double leastSigma,
        double tailExponent
    )
    {
        (double low, double high, double least, double most, double spread) = (double.MaxValue, 0, box.LowV, box.HighV, 0);
        while (!periods.IsEmpty)
        {
            (Dynamics law, double length) = Period.TakePiece(ref periods, leastSigma);
            var reach = new Reach(law, most, length, tailExponent) { EarlierSpread = spread };
            (double lowest, double highest) = reach.Variance;
            if (law.Kappa < 0)
            {
                // The variance can explode, but the price saturates long before.
                highest = Math.Min(highest, 4 * most + 8 * tailExponent * (law.Sigma - law.Kappa + 1 / length));
            }

            (low, high) = (
                Math.Min(low, least < most ? (reach with { V0 = least }).Variance.Low : lowest),
                Math.Max(high, highest)
            );
            if (!periods.IsEmpty)
            {
                (least, most) = (Math.Min(law.MeanVariance(least, length), high), Math.Min(law.MeanVariance(most, length), high));
                spread = Math.Min(reach.Spread, high);
            }
        }

        return (low, high);
    }
}
