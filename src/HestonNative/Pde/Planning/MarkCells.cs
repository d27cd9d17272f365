using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The cells at the kinks and jumps that dates and walls leave. A mark that the mesh does not resolve keeps its moments, which is
/// enough until an earlier date cuts the value near it or compares it with a choice. So its cells are graded for the time until
/// then, and later stages' marks are carried back through the moves between.
/// </summary>
internal static class MarkCells
{
    public static void Refine(in StageScope stage)
    {
        ReadOnlySpan<Period> periods = stage.Periods;
        if (!stage.Timeline.HasCuts || periods is [{ Date.Marks: [] or [{ IsStrike: true }] }])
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
            foreach (Mark mark in period.Date.Marks)
            {
                Refine(stage, k, mark, mark.IsLevel, variance);
            }

            // Each date leaves a new jump at a wall. The wall's own cells serve the queries.
            foreach (Wall? candidate in (ReadOnlySpan<Wall?>)[period.Lower, period.Upper])
            {
                if (candidate is { } wall)
                {
                    Refine(stage, k, new(wall.Level, MarkKind.Jump, stage.Outline.Landmarks.Stake), countsToday: false, variance);
                }
            }
        }
    }

    /// <summary>Puts edges on the marks of the stage's own dates, jumps first.</summary>
    public static void Pin(in StageScope stage)
    {
        ReadOnlySpan<Period> periods = stage.Periods[stage.First..(stage.Last + 1)];
        foreach (MarkKind kind in (ReadOnlySpan<MarkKind>)[MarkKind.Jump, MarkKind.Kink])
        {
            for (int k = 0; k < periods.Length; k++)
            {
                foreach (Mark mark in k > 0 && periods[k].Date == periods[k - 1].Date ? [] : periods[k].Date.Marks)
                {
                    if (mark.Kind == kind && stage.Outline.Stretch.Keeps(mark.X))
                    {
                        stage.Grading.Pin(mark.X);
                    }
                }
            }
        }
    }

    /// <summary>The variance that smooths a mark, which may lie well below the mean level since today.</summary>
    private static double LeastVariance(in StageScope stage)
    {
        double v0 = stage.Outline.Box.LowV,
            level = stage.Scales.Level;
        return Math.Clamp(stage.Model.MeanVariance(v0, stage.Horizon), 0.01 * level, level);
    }

    /// <param name="stage">The stage.</param>
    /// <param name="born">The period at whose end the mark is left.</param>
    /// <param name="mark">The mark.</param>
    /// <param name="countsToday">Whether it needs cells even if no date meets it before today.</param>
    /// <param name="variance">The variance that smooths it.</param>
    private static void Refine(in StageScope stage, int born, in Mark mark, bool countsToday, double variance)
    {
        if (mark.IsLevel && !stage.Outline.Landmarks.Matters(mark.X))
        {
            return;
        }

        (Tuning tuning, ForwardTrack track, int entry) = (stage.Tuning, stage.Timeline.Track, Math.Min(born, stage.Last));
        double point = track.PointAt(mark.X, born),
            x = entry == born ? mark.X : track.EndOf(point, entry);
        (double sharpest, int met) = Sharpest(stage, born, point, countsToday, variance);
        if (double.IsFinite(sharpest + x))
        {
            double smoothed = Math.Sqrt(variance * (stage.Periods[born].End - stage.Periods[entry].End)),
                length = Math.Max(
                    (mark.Kind == MarkKind.Jump ? tuning.JumpSize : tuning.MetKinkSize) * sharpest,
                    tuning.SmoothedSize * smoothed
                ),
                size = stage.LayerAt(x, length / (1 + 0.25 * sharpest));
            if (size / stage.Fineness < 0.9 * stage.Grading.SizeAt(x))
            {
                stage.Refine(x, track.StartOf(point, Math.Max(met, stage.First)), size, tuning.JumpGrowth);
            }
        }
    }

    /// <summary>
    /// The least length over which a mark must be known when a date meets it, and the period that follows that date. It is the
    /// mark's width by then, or else its distance from where the date acts.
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
                : stage.Timeline.BreaksAfter(k - 1) ? Clearance(periods[k - 1], stage.Timeline.Track.EndOf(point, k - 1))
                : double.PositiveInfinity;
            double length = Math.Max(width, stage.Tuning.ClearanceShare * clearance);
            best = length < best.Length ? (length, k) : best;
        }

        return best;
    }

    /// <summary>How far x is from where a period's walls and the events at its end cut the value.</summary>
    private static double Clearance(in Period period, double x) =>
        Math.Min(
            period.Date.DistanceFromCuts(x),
            Math.Min(
                Math.Abs(x - period.Lower?.Level ?? double.PositiveInfinity),
                Math.Abs(x - period.Upper?.Level ?? double.PositiveInfinity)
            )
        );
}
