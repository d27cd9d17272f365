using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The mesh of a bundle. The error of a price is that of the density of the paths against the payoff, and each payoff is projected
/// exactly. So the mesh is graded about the spot and has no edges for strikes. Only barriers and close dates ask for much more.
/// </summary>
internal static class ColumnMesh
{
    // The factor on all cells under an obstacle, whose boundary may lie anywhere.
    private const double UnderObstacle = 0.75;

    // What a cell's mean misses of a rough leverage is erratic. So above the middle level, the cells at its bends shrink by this further
    // power of the level's ratio.
    private const double BendPower = 0.7;

    // Cells at a strike are at most this many deviations, or this share of its distance from the spot.
    private const double StrikeSize = 0.9,
        StrikeSizeByDistance = 0.35;

    // Cells at a continuous barrier, in deviations of its column's life, and their growth per unit of distance.
    private const double BarrierSize = 0.14,
        BarrierPower = 1,
        BarrierGrowth = 1.8;

    // Cells at a level that dates cut again and again, in deviations of the time between them.
    private const double DateSize = 2.5,
        DateGrowth = 0.8;

    // Cells where options on returns start, in deviations of their life. They grow beyond a deviation of the spot by then.
    private const double ReturnSize = 0.55,
        ReturnGrowth = 0.22;

    // The factor on them at the spot if a reset today needs its Greeks, which follow each bend of the leverage.
    private const double ForResetToday = 0.2;

    // In planned reaches, which are for the way out and back: how far a path gets one way, and the room behind a feature.
    private const double OneWay = 2.5,
        PastFeature = 0.5;

    // A path state's tails are heavy. Its reach grows by this power of the level's ratio too, so that the levels show what is cut off.
    private const double StateReachPower = 0.4;

    // Its value may grow as eˣ, which needs cells up to this wide. That reach is not widened past the second distance.
    private const double GrowthSize = 1.5,
        MostRise = 8;

    // A place that is no barrier gets an edge only if no other lies within this share of a cell.
    private const double SpareEdge = 0.25;

    /// <summary>The constants of the variance basis, the domain and the cells about the spot.</summary>
    public static Tuning Tuning { get; } =
        Tuning.Kink with
        {
            Digits = 4,
            DigitsPerDoubling = 1,
            Degree = 3,
            DegreePerDoubling = 0,
            Discount = 8,
            VarianceTailExponent = 1,
            Shift = 0.25,
            ShiftBySpread = 0.25,
            ShiftPower = 0.4,
            DownReach = 1.8,
            UpReach = 1.3,
            TailReach = 0.22,
            FeatureReach = 0,
            PastFeature = 0,
            FinenessPower = 0.85,
            SpotSize = 0.42,
            SpotGrowth = 0.7,
            SpotSharpening = 0.03,
            Remoteness = 2.5,
            BendSize = 2,
        };

    /// <summary>The edges in the longest column's x, given the highest variance that is covered.</summary>
    public static ReadOnlyMemory<double> Edges(in StageScope stage, Bundle bundle, double highestVariance)
    {
        (double low, double high) = Domain(stage, bundle, highestVariance);
        stage.Grading.Begin(low, high);
        RefineSpot(stage, bundle, low, high);
        if (bundle.Longest.State is { } state)
        {
            stage.Grading.Refine(bundle.Longest.Origin, high, GrowthSize / stage.Fineness, Tuning.SpotGrowth);
            RefineReturns(stage, state, low, high);
            if (state is ReturnPayments { Times: [0, ..] } && bundle.Longest.Solution.Settles)
            {
                double origin = bundle.Longest.Origin;
                stage.Grading.Refine(origin, origin, ForResetToday * stage.Grading.SizeAt(origin), ReturnGrowth);
            }
        }

        LeverageProfile.RefineBends(stage, Math.Min(stage.Level.Ratio(-BendPower), 1));
        foreach (Column column in bundle.Columns)
        {
            RefineFarStrike(stage, column, bundle.Longest.Origin);
            RefineBarriers(stage, column, bundle.Longest.Origin);
            RefineDates(stage, column, bundle.Longest.Origin);
        }

        foreach (Column column in bundle.Columns)
        {
            PinBarriers(stage.Grading, column, bundle.Longest.Origin);
        }

        stage.Grading.Pin(bundle.Longest.Origin, SpareEdge);
        foreach (Column column in bundle.Columns)
        {
            if (column.HasManyDates || bundle.IsSmall)
            {
                PinDates(stage, column, bundle.Longest.Origin);
            }
        }

        return stage.Grading.Edges();
    }

    /// <summary>The mesh ends at the furthest barrier, unless some path can be beyond that.</summary>
    private static (double Low, double High) Domain(in StageScope stage, Bundle bundle, double highestVariance)
    {
        (double low, double high) = PastFeatures(DomainPlanner.Plan(stage, highestVariance), bundle);
        double origin = bundle.Longest.Origin;
        if (bundle.Longest.State?.Reach is var (down, up))
        {
            double widening = stage.Level.Ratio(StateReachPower);
            return (
                double.Lerp(origin, low, down * widening),
                Math.Min(double.Lerp(origin, high, up * widening), Math.Max(high, origin + MostRise * widening))
            );
        }

        if (!stage.Timeline.Jumps.IsNone || Array.Exists(bundle.Columns, column => column.Window != (0, double.PositiveInfinity)))
        {
            return (low, high);
        }

        return (
            Math.Max(low, origin + bundle.Columns.Min(column => column.Lower) ?? low),
            Math.Min(high, origin + bundle.Columns.Max(column => column.Upper) ?? high)
        );
    }

    /// <summary>
    /// The planned ends suit a solution that is affine there. A strike or a level near an end, or beyond it, bends the solution, and
    /// no level would show the loss. So the mesh goes past each one that a path can get to.
    /// </summary>
    private static (double Low, double High) PastFeatures((double Low, double High) ends, Bundle bundle)
    {
        double origin = bundle.Longest.Origin,
            down = origin - ends.Low,
            up = ends.High - origin;
        foreach (Column column in bundle.Columns)
        {
            (double lowest, double highest) = column.State?.Kinks(column.Origin) ?? column.Solution.Barriers.Features;
            ends.Low = Math.Min(ends.Low, origin - Past(column.Origin - lowest, down));
            ends.High = Math.Max(ends.High, origin + Past(highest - column.Origin, up));
        }

        return ends;

        static double Past(double distance, double reach) => Math.Min(distance, OneWay * reach) + PastFeature * reach;
    }

    private static void RefineSpot(in StageScope stage, Bundle bundle, double low, double high)
    {
        double factor = bundle.HasObstacle ? UnderObstacle : 1;
        double SizeAfter(in StageScope stage, double time)
        {
            var scales = new Scales(stage.Model, stage.Box.LowV, time);
            return factor
                * Tuning.SpotSize
                * scales.Length
                / Math.Sqrt(1 + Tuning.SpotSharpening * scales.NoiseRatio * scales.NoiseRatio);
        }

        stage.Refine(stage.Box.LowX, stage.Box.HighX, SizeAfter(stage, bundle.Soonest), factor * Tuning.SpotGrowth);

        // Drift and dividends carry the density along, while it spreads.
        double from = Math.Clamp(stage.Queries.Low, low, high),
            to = Math.Clamp(stage.Queries.High, low, high);
        stage.Refine(from, to, SizeAfter(stage, stage.Horizon), factor * Tuning.SpotGrowth);
    }

    /// <summary>An option on a return starts wherever the spot has got to.</summary>
    private static void RefineReturns(in StageScope stage, PathState state, double low, double high)
    {
        if (state.ShortestOption(0, stage.Horizon) is var gap and < double.PositiveInfinity)
        {
            double spread = stage.Scales.Length * Math.Sqrt(state.Times[^2] / stage.Horizon),
                size = ReturnSize * stage.Scales.Length * Math.Sqrt(gap / stage.Horizon);
            stage.Refine(
                Math.Max(stage.Queries.Low - spread, low),
                Math.Min(stage.Queries.High + spread, high),
                size,
                ReturnGrowth
            );
        }
    }

    /// <summary>The density falls steeply across a wide cell in its tail. A strike there errs at random, and levels can agree by chance.</summary>
    private static void RefineFarStrike(in StageScope stage, Column column, double origin)
    {
        if (column.Timeline.Payoff.HasStrike)
        {
            double size = Math.Max(StrikeSize * column.Solution.Scales.Length, StrikeSizeByDistance * Math.Abs(column.Origin));
            RefineIfCoarser(stage, origin - column.Origin, size, Tuning.SpotGrowth);
        }
    }

    private static void RefineBarriers(in StageScope stage, Column column, double origin)
    {
        Scales scales = column.Solution.Scales;
        double watched = Math.Min(column.Window.End, column.Maturity) - column.Window.Start,
            length = scales.Length * Math.Sqrt(Math.Min(watched, column.Dates.LeastGap) / column.Maturity);
        foreach (double? level in (ReadOnlySpan<double?>)[column.Lower, column.Upper])
        {
            if (level is { } distance)
            {
                double sharpness = stage.Level.Ratio(-BarrierPower * scales.Stickiness) / Math.Sqrt(1 + scales.NoiseRatio),
                    size = BarrierSize * length * Remoteness(distance, scales) * sharpness;
                RefineIfCoarser(stage, origin + distance, size, BarrierGrowth);
            }
        }
    }

    private static void RefineDates(in StageScope stage, Column column, double origin)
    {
        Scales scales = column.Solution.Scales;
        double length = scales.Length * Math.Sqrt(column.Dates.LeastGap / column.Maturity);
        foreach (double distance in CutLevels(column))
        {
            RefineIfCoarser(stage, origin + distance, DateSize * length * Remoteness(distance, scales), DateGrowth);
        }
    }

    private static void PinBarriers(SpotGrading grading, Column column, double origin)
    {
        foreach (double? level in (ReadOnlySpan<double?>)[column.Lower, column.Upper])
        {
            if (level is { } distance)
            {
                grading.Pin(origin + distance, SpotMesh.SameEdge);
            }
        }
    }

    /// <summary>
    /// A cut cell costs far more than a whole one, which counts where the dates are many. It also errs at random, unless many columns
    /// have made the cells small around it.
    /// </summary>
    private static void PinDates(in StageScope stage, Column column, double origin)
    {
        foreach (double distance in CutLevels(column))
        {
            stage.Grading.Pin(origin + distance, SpareEdge);
        }
    }

    /// <summary>The distances from the origin at which a column's dates before the last leave a discontinuity.</summary>
    private static List<double> CutLevels(Column column)
    {
        List<double> levels = [];
        EventDate? seen = null;
        foreach (ref readonly Period period in column.Timeline.Periods[..^1])
        {
            foreach (Singularity singularity in period.Date == seen ? [] : period.Date.Singularities)
            {
                if (singularity.IsLevel)
                {
                    levels.Add(singularity.X - column.Origin);
                }
            }

            seen = period.Date.IsEmpty ? seen : period.Date;
        }

        return levels;
    }

    /// <summary>The factor on the cells at a place that is some way from the spot, since fewer paths meet it.</summary>
    private static double Remoteness(double distance, in Scales scales)
    {
        double ratio = distance / (Tuning.Remoteness * scales.Deviation * (1 + Tuning.RemotenessByNoise * scales.NoiseRatio));
        return 1 + ratio * ratio;
    }

    private static void RefineIfCoarser(in StageScope stage, double x, double size, double growth)
    {
        if (size / stage.Fineness < 0.9 * stage.Grading.SizeAt(x))
        {
            stage.Refine(x, x, size, growth);
        }
    }
}
