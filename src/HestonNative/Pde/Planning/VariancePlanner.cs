using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Decides which levels of the variance a stage covers, and how its occupation measure is built.</summary>
internal static class VariancePlanner
{
    // Under an obstacle the measure is at least this wide, in mean variances, for volga. Otherwise the boundary's passage over
    // single nodes shows.
    private const double LeastWidthForRisk = 0.3;

    // The range holds this many times the mean's way.
    private const double MeanMargin = 1.02;

    // The measure has some paths that start from at least this share of the variance's spread.
    private const double LeastStart = 1e-3;

    public static VariancePlan Plan(in StageScope stage)
    {
        (QueryBox box, Tuning tuning, Scales scales) = (stage.Solution.Box, stage.Tuning, stage.Scales);

        // All stages widen σ alike, so that none reads a later one's polynomials where that one's measure does not reach.
        bool isWide =
            stage.Solution.Wanted.Detail == Detail.All && stage.Periods[0].Obstacle is not null && !stage.Solution.IsNearBoundary;
        Scales life = stage.Solution.Scales;
        double leastSigma = (isWide ? LeastWidthForRisk : tuning.LeastVarianceWidth) * Math.Sqrt(life.Level / life.Memory),
            shift =
                (tuning.Shift * scales.Level + tuning.ShiftBySpread * scales.Spread)
                * stage.Level.Ratio(-tuning.ShiftPower * scales.Stickiness);
        (double low, double high) = Range(
            stage.History.Span,
            box,
            leastSigma,
            tuning.VarianceTailExponent * stage.TailExponent,
            1 + tuning.Outlook * stage.TailExponent / tuning.Discount
        );

        // A variance that is all but absorbed at zero would leave the measure a single point.
        double lastStart =
            scales.Level < LeastStart * scales.Spread ? Math.Max(box.HighV, LeastStart * scales.Spread) : box.HighV;
        return new VariancePlan(low, high, shift, tuning.Discount, leastSigma, box.LowV, lastStart);
    }

    /// <summary>
    /// Each piece starts from the means and the spread that the one before has reached. Its mean is followed for an outlook of several
    /// times its length, until the measure has discounted it away. A calm variance would otherwise meet the reflecting end just as the
    /// piece ends, and the kink that this leaves would run along the very path that is priced.
    /// </summary>
    private static (double Low, double High) Range(
        ReadOnlySpan<Period> periods,
        in QueryBox box,
        double leastSigma,
        double tailExponent,
        double outlook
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
            else
            {
                low = Math.Min(low, Math.Max(double.Lerp(least, law.MeanVariance(least, outlook * length), MeanMargin), 0));
                high = Math.Max(high, double.Lerp(most, law.MeanVariance(most, outlook * length), MeanMargin));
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
