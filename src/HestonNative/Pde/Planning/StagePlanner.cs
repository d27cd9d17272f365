using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Plans the mesh and the variance basis for a run of periods, from the lengths over which their solution changes.</summary>
internal static class StagePlanner
{
    // Of a wide spread of queries, only those within this many deviations of the strike see much change.
    private const double NearStrike = 4;

    // Queries within this many deviations of each other, and this share of their variance, count as one.
    private const double OnePlace = 0.05;

    public static StagePlan Plan(in StageScope stage)
    {
        VariancePlan variance = VariancePlanner.Plan(stage);
        (double low, double high) = DomainPlanner.Plan(stage, variance.High);
        stage.Grading.Begin(low, high);
        RefineQueries(stage, low, high);
        RefineStrike(stage);
        RefineBarrier(stage, stage.Lower, 1, high - low);
        RefineBarrier(stage, stage.Upper, -1, high - low);
        ObstacleCells.Refine(stage);
        SingularityCells.Refine(stage);
        LeverageProfile.RefineBends(stage);
        SingularityCells.Pin(stage);
        PinQuery(stage);

        double range = (variance.High + variance.Shift) / (variance.Low + variance.Shift);
        int polynomials = IsAtRest(stage)
            ? stage.Level.PolynomialsAtRest
            : stage.Level.Polynomials(range, stage.Timeline.HasExerciseRight);
        return new(variance, stage.History, stage.Solution.Stretch, polynomials, stage.Grading.Edges(), stage.Level.Degree)
        {
            Lower = stage.Lower,
            Upper = stage.Upper,
        };
    }

    /// <summary>Whether the model is Black and Scholes's, and nothing is asked of other variances.</summary>
    private static bool IsAtRest(in StageScope stage) =>
        stage.Solution is { Model: { Kappa: 0, KappaTheta: 0, Sigma: 0 }, Timeline.HasPieces: false }
        && stage.Solution.Wanted is { Derivatives: Derivative.None, OneMesh: false }
        && stage.Solution.Box.LowV == stage.Solution.Box.HighV;

    private static void RefineQueries(in StageScope stage, double domainLow, double domainHigh)
    {
        (Tuning tuning, Scales scales, double travel) = (stage.Tuning, stage.Scales, -stage.FrontTravel);
        double size =
            tuning.SpotSize
            * scales.Length
            * stage.Solution.Narrowing
            / Math.Sqrt(1 + tuning.SpotSharpening * scales.NoiseRatio * scales.NoiseRatio);

        // A spot that dividends wipe out is at an end of the domain.
        double low = Math.Clamp(stage.Queries.Low, domainLow, domainHigh),
            high = Math.Clamp(stage.Queries.High, domainLow, domainHigh);
        stage.Refine(low + Math.Min(travel, 0), high + Math.Max(travel, 0), size, tuning.SpotGrowth);

        double strike = stage.Timeline.Track.EndOf(stage.Timeline.Track.Strike, stage.Last),
            near = NearStrike * scales.Deviation;
        if (high - low > tuning.CellsAlong * size && low < strike + near && high > strike - near)
        {
            stage.Refine(Math.Max(low, strike - near), Math.Min(high, strike + near), size, tuning.SpotGrowth);
        }
    }

    /// <summary>The cells for the payoff's kink or discontinuity, as smooth as it is at the stage's start.</summary>
    private static void RefineStrike(in StageScope stage)
    {
        ref readonly SolutionScales solution = ref stage.Solution;
        if (!stage.Timeline.Payoff.HasStrike)
        {
            return;
        }

        // The constants of barriers are fitted mostly on kinks, and a discontinuity needs finer cells.
        Tuning tuning = solution is { Family: Family.ContinuousBarrier or Family.DiscreteBarrier, IsDiscontinuous: true }
            ? Tuning.Discontinuity
            : stage.Tuning;
        (Scales aged, ForwardTrack track) = (stage.Remaining, stage.Timeline.Track);
        double noise = aged.NoiseRatio,
            sharpness =
                stage.Level.Ratio(-tuning.KinkPower * aged.Stickiness) / Math.Sqrt(1 + tuning.KinkSharpening * noise * noise),
            size =
                tuning.KinkSize * aged.Length * solution.Narrowing * sharpness
                    * stage.Remoteness(solution.Distance(track.Strike)),
            skew = solution.IsSheared
                ? stage.FrontTravel
                : tuning.KinkSkew * solution.Model.Rho * aged.Length * noise / (tuning.SkewSaturation + noise * noise);
        (double low, double high) = track.Range(track.Strike, stage.First, stage.Last);
        stage.Refine(low + Math.Min(skew, 0), high + Math.Max(skew, 0), size, tuning.KinkGrowth);
        if (stage.EndsAtMaturity)
        {
            double atMaturity = track.EndOf(track.Strike, stage.Last);
            stage.Refine(atMaturity, atMaturity, size, tuning.KinkGrowth);
        }
    }

    private static void RefineBarrier(in StageScope stage, ContinuousBarrier? candidate, int inwards, double domain)
    {
        if (candidate is not { Level: var level })
        {
            return;
        }

        // A drift away from the barrier leaves a layer of thickness v / 2μ; one towards it carries the discontinuity inwards.
        ReadOnlySpan<Period> periods = stage.Periods;
        double drift = 0;
        foreach (ref readonly Period period in periods[stage.First..(stage.Last + 1)])
        {
            drift += inwards * period.Drift;
        }

        // In a window, the barrier has stood for less than the time from today.
        int opening = stage.First;
        while (opening > 0 && periods[opening - 1].HasBarrier)
        {
            opening--;
        }

        Scales felt =
            opening == 0
                ? stage.Scales
                : new(periods[stage.Last].Model, stage.Scales.Level, stage.Horizon - periods[opening].Start);
        (Tuning tuning, double size) = (stage.Tuning, stage.Tuning.BarrierSize * stage.LayerAt(level, felt.Length, domain));
        stage.Refine(level, level, size / (1 + Math.Clamp(drift / stage.Scales.Deviation, 0, 1e3)), tuning.BarrierGrowth);
        stage.Refine(level, level + inwards * Math.Max(-drift, 0), tuning.DriftedBarrierSize * size, tuning.BarrierGrowth);
    }

    private static void PinQuery(in StageScope stage)
    {
        QueryBox box = stage.Box;
        if (
            stage.First == 0
            && box.HighX - box.LowX <= OnePlace * stage.Scales.Length
            && box.HighV - box.LowV <= OnePlace * box.HighV
        )
        {
            stage.Grading.Pin(
                stage.Solution.Stretch.ToMesh((box.LowX + box.HighX) / 2, (box.LowV + box.HighV) / 2),
                stage.Tuning.QueryGap
            );
        }
    }
}
