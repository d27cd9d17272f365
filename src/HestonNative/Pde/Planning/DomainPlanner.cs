using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Decides where a stage's mesh ends: at a barrier, or else as far as a path can go and still come back to matter.
/// </summary>
internal static class DomainPlanner
{
    // One jump brings a path back from any distance, so the way out alone must be unlikely.
    private const double ReachWithJumps = 1.6;

    /// <summary>The two ends in y, given the highest variance that the stage covers.</summary>
    public static (double Low, double High) Plan(in StageScope stage, double highestVariance)
    {
        (double low, double high) = InMesh(stage, InSpot(stage));
        double length = stage.Scales.Length;

        // Dividends can carry every path past a barrier, or to a spot of zero, which is at either infinity.
        (low, high) = (
            double.IsPositiveInfinity(low) ? high - length : low,
            double.IsNegativeInfinity(high) ? low + length : high
        );
        low = stage.Lower?.Level ?? Math.Min(low, (stage.Upper?.Level ?? Math.Max(high, low + length)) - length);
        high = stage.Upper?.Level ?? Math.Max(high, low + length);
        return (stage.Lower is null ? low - FallByExplosion(stage, highestVariance) : low, high);
    }

    private static (double Low, double High) InSpot(in StageScope stage)
    {
        (QueryBox box, ForwardTrack track, (double lowest, double highest)) = (
            stage.Box,
            stage.Timeline.Track,
            stage.Solution.Barriers.Features
        );
        double total = stage.Model.TotalVariance(box.HighV, stage.Horizon),
            down = FarReach(stage, total, -1, box.LowX - lowest) + total / 2,
            up = Math.Min(FarReach(stage, total, 1, highest - box.HighX), stage.TailExponent + highest - box.HighX);

        // This far out, the whole dependence on the spot is below the error aimed at.
        double depth = stage.TailExponent - Math.Log(stage.Solution.Amplitude),
            low = Math.Max(
                track.Range(box.LowX - down, stage.First, stage.Last).Low,
                Math.Min(Math.Min(lowest, 0), track.Strike) - depth
            ),
            high = Math.Min(
                track.Range(box.HighX + up, stage.First, stage.Last).High,
                Math.Max(Math.Max(highest, 0), track.Strike) + depth + 1
            );
        return stage.First == 0 ? (Math.Min(low, box.LowX), Math.Max(high, box.HighX)) : (low, high);
    }

    /// <summary>At a low variance the stretch draws the ends in.</summary>
    private static (double Low, double High) InMesh(in StageScope stage, (double Low, double High) ends)
    {
        (QueryBox box, Stretch stretch) = (stage.Box, stage.Solution.Stretch);
        if (stretch is { Power: 0, Shear: 0 })
        {
            return ends;
        }

        double least = Math.Min(stage.Model.MeanVariance(box.LowV, stage.Horizon), box.LowV),
            most = Math.Max(box.HighV, stretch.Reference);
        (double leastScale, double mostScale) = (stretch.Scale(least), stretch.Scale(most));
        return (
            Math.Min(stretch.ToMesh(ends.Low, least, leastScale), stretch.ToMesh(ends.Low, most, mostScale)),
            Math.Max(stretch.ToMesh(ends.High, least, leastScale), stretch.ToMesh(ends.High, most, mostScale))
        );
    }

    /// <summary>
    /// How much further down the domain must reach for ρ near 1. With the stock as numeraire the variance reverts at κ − ρσ, so it
    /// can explode, and x − ρv/σ falls at the rate (ρ² − 1/2 − ρκ/σ) v. Paths then end in the money from far below the strike.
    /// </summary>
    private static double FallByExplosion(in StageScope stage, double highestVariance)
    {
        Dynamics model = stage.Model;
        double tilt = model.Rho / model.Sigma,
            rate = model.Rho * model.Rho - 0.5 - tilt * model.Kappa;
        if (!(tilt > 0 && rate > 0))
        {
            return 0;
        }

        double noise = model.Sigma * model.UnderShareMeasure().Memory(stage.Horizon);
        return Math.Min(
            stage.Tuning.FallByTail * rate * stage.TailExponent * noise * noise,
            stage.Tuning.MostFall * tilt * highestVariance
        );
    }

    /// <summary>A Gaussian tail plus an exponential one. A side is less nearly affine when a feature lies towards it, or before maturity.</summary>
    private static double FarReach(in StageScope stage, double totalVariance, int side, double toFeature)
    {
        (Tuning tuning, Dynamics model) = (stage.Tuning, Blend.Widest(stage.History.Span, side));
        double tail = model.Sigma * model.Memory(stage.Horizon) * (1 + side * model.Rho) / 2,
            reach =
                (side < 0 ? tuning.DownReach : tuning.UpReach) * Math.Sqrt(stage.TailExponent * totalVariance)
                + tuning.TailReach * stage.TailExponent * tail;
        reach *= stage.EndsAtMaturity ? 1 : tuning.EarlyReach;
        reach = LeverageProfile.Reach(stage, side < 0 ? stage.Box.LowX : stage.Box.HighX, side, reach, totalVariance);
        if (stage.Timeline.Jumps is { IsNone: false } jumps)
        {
            reach = ReachWithJumps * reach + jumps.Reach(side, stage.Horizon, stage.TailExponent);
        }

        // Early stages need not reach a feature that only later paths get to.
        bool isLate = Timeline.ZoomRatio * stage.Horizon > 2 * stage.Timeline.Maturity;
        return Math.Max(
            reach + Math.Min(toFeature, tuning.FeatureReach * reach),
            isLate ? toFeature + tuning.PastFeature * reach : 0
        );
    }
}
