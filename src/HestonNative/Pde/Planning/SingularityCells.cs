using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The cells at the kinks and discontinuities that dates and barriers leave. A singularity that the mesh does not resolve keeps
/// its moments, which is enough until an earlier date cuts the value near it or compares it with an exercise right. So its cells
/// are graded for the time until then, and later stages' singularities are carried back through the moves between.
/// </summary>
internal static class SingularityCells
{
    public static void Refine(in StageScope stage)
    {
        ReadOnlySpan<Period> periods = stage.Periods;
        if (!stage.Timeline.HasCuts || periods is [{ Date.Singularities: [] or [{ IsStrike: true }] }])
        {
            return;
        }

        double variance = LeastVariance(stage);
        EventDate? repeated = null;
        for (int k = stage.First; k < periods.Length && periods[k].End - stage.Horizon < stage.Horizon; k++)
        {
            ref readonly Period period = ref periods[k];
            if (!stage.Timeline.BreaksAfter(k) || (k > stage.Last && period.Date == repeated))
            {
                continue;
            }

            repeated = period.Date;
            foreach (Singularity singularity in period.Date.Singularities)
            {
                Refine(stage, k, singularity, singularity.IsLevel, variance);
            }

            // Each date leaves a new discontinuity at a barrier. The barrier's own cells serve the queries.
            foreach (ContinuousBarrier? candidate in (ReadOnlySpan<ContinuousBarrier?>)[period.Lower, period.Upper])
            {
                if (candidate is { } barrier)
                {
                    var atBarrier = new Singularity(barrier.Level, SingularityKind.Discontinuity, stage.Solution.Barriers.Stake);
                    Refine(stage, k, atBarrier, countsToday: false, variance);
                }
            }
        }
    }

    /// <summary>Puts edges on the singularities of the stage's own dates, discontinuities first.</summary>
    public static void Pin(in StageScope stage)
    {
        ReadOnlySpan<Period> periods = stage.Periods[stage.First..(stage.Last + 1)];
        foreach (SingularityKind kind in (ReadOnlySpan<SingularityKind>)[SingularityKind.Discontinuity, SingularityKind.Kink])
        {
            for (int k = 0; k < periods.Length; k++)
            {
                bool isRepeat = k > 0 && periods[k].Date == periods[k - 1].Date;
                foreach (Singularity singularity in isRepeat ? [] : periods[k].Date.Singularities)
                {
                    if (singularity.Kind == kind && stage.Solution.Stretch.Keeps(singularity.X))
                    {
                        stage.Grading.Pin(singularity.X);
                    }
                }
            }
        }
    }

    /// <summary>The variance that smooths a singularity, which may lie well below the mean level since today.</summary>
    private static double LeastVariance(in StageScope stage)
    {
        double v0 = stage.Solution.Box.LowV,
            level = stage.Scales.Level;
        return Math.Clamp(stage.Model.MeanVariance(v0, stage.Horizon), 0.01 * level, level);
    }

    /// <param name="stage">The stage.</param>
    /// <param name="born">The period at whose end the singularity is left.</param>
    /// <param name="singularity">The singularity.</param>
    /// <param name="countsToday">Whether it needs cells even if no date meets it before today.</param>
    /// <param name="variance">The variance that smooths it.</param>
    private static void Refine(in StageScope stage, int born, in Singularity singularity, bool countsToday, double variance)
    {
        if (singularity.IsLevel && !stage.Solution.Barriers.Matters(singularity.X))
        {
            return;
        }

        (Tuning tuning, ForwardTrack track, int entry) = (stage.Tuning, stage.Timeline.Track, Math.Min(born, stage.Last));
        double point = track.PointAt(singularity.X, born),
            x = entry == born ? singularity.X : track.EndOf(point, entry);
        (double sharpest, int met) = Sharpest(stage, born, point, countsToday, variance);
        if (double.IsFinite(sharpest + x))
        {
            double smoothed = Math.Sqrt(variance * (stage.Periods[born].End - stage.Periods[entry].End)),
                length = Math.Max(
                    (singularity.Kind == SingularityKind.Kink ? tuning.MetKinkSize : tuning.DiscontinuitySize) * sharpest,
                    tuning.SmoothedSize * smoothed
                ),
                size = stage.LayerAt(x, length / (1 + 0.25 * sharpest));
            if (size / stage.Fineness < 0.9 * stage.Grading.SizeAt(x))
            {
                stage.Refine(x, track.StartOf(point, Math.Max(met, stage.First)), size, tuning.DiscontinuityGrowth);
            }
        }
    }

    /// <summary>
    /// The least length over which a singularity must be known when a date meets it, and the period that follows that date. It is
    /// the singularity's width by then, or else its distance from where the date acts.
    /// </summary>
    private static (double Length, int Period) Sharpest(
        in StageScope stage,
        int born,
        double point,
        bool countsToday,
        double variance
    )
    {
        ReadOnlySpan<Period> periods = stage.Periods;
        (double Length, int Period) best = (double.PositiveInfinity, 0);
        for (int k = Math.Min(born, stage.Last); k >= 0; k--)
        {
            double width = Math.Sqrt(variance * (periods[born].End - periods[k].Start));
            if (width >= best.Length)
            {
                break;
            }

            double clearance =
                k == 0 ? (countsToday ? 0 : double.PositiveInfinity)
                : stage.Timeline.BreaksAfter(k - 1) ? periods[k - 1].Clearance(stage.Timeline.Track.EndOf(point, k - 1))
                : double.PositiveInfinity;
            double length = Math.Max(width, stage.Tuning.ClearanceShare * clearance);
            best = length < best.Length ? (length, k) : best;
        }

        return best;
    }
}
