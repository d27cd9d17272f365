using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The cells along the exercise boundary, which leaves from the strike, or from where the decay changes sign, into the money.
/// </summary>
internal static class ObstacleCells
{
    public static void Refine(in StageScope stage)
    {
        (double low, double high) = stage.Queries;
        if (!stage.Timeline.HasExerciseRight || !double.IsFinite(low + high))
        {
            return;
        }

        ref readonly Period period = ref stage.Periods[(stage.First + stage.Last) / 2];
        (Tuning tuning, Scales scales) = (stage.Tuning, stage.Remaining);
        double start = period.BoundaryAtExpiry,
            incentive = period.Incentive(stage.Timeline.Maturity - stage.Periods[stage.First].Start, scales.Deviation);

        // The exercise boundary goes as far as its short-time asymptote, or as the perpetual one, whichever is nearer.
        double early = scales.Length * Math.Sqrt(Math.Log(2 + tuning.BoundaryByIncentive / (incentive * incentive))),
            perpetual = Math.Max(start - PerpetualBoundary(period, scales.Level), 1e-3 * early),
            boundary = start - tuning.BoundaryDepth / double.Hypot(1 / early, 1 / perpetual),
            length =
                Math.Pow(scales.Persistence, tuning.SizeByPersistence)
                / double.Hypot(1 / scales.Length, 1 / (tuning.BoundaryLengthShare * perpetual)),
            remoteness = stage.Remoteness(Math.Max(Math.Max(low - start, boundary - high), 0));
        double sizeAlong = tuning.BoundarySize * stage.Solution.BoundaryRefinement * length * remoteness;
        stage.Refine(boundary, start, sizeAlong, tuning.BoundaryGrowth);

        double nearest = Math.Clamp(boundary, low, high),
            size =
                tuning.NearBoundarySize * Math.Min(length, stage.Scales.Length)
                + tuning.NearBoundaryGrowth * Math.Abs(nearest - boundary);
        stage.Refine(nearest, nearest, size, tuning.BoundaryGrowth);
    }

    /// <summary>Merton's log(β / (β − 1)) for a constant variance, where β is the negative root of ½vβ² + (r − q − ½v)β = r.</summary>
    private static double PerpetualBoundary(in Period period, double variance)
    {
        double drift = period.Rate - period.Dividend - variance / 2,
            square = drift * drift + 2 * variance * period.Rate,
            root = -(drift + Math.Sqrt(Math.Max(square, 0))) / variance;
        return square >= 0 && root < 0 ? Math.Log(root / (root - 1)) : double.NegativeInfinity;
    }
}
