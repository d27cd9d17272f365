using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The run of periods that one stage serves, with the lengths and rules that all its features share.</summary>
internal readonly ref struct StageScope
{
    public readonly ref readonly SolutionScales Solution;

    public readonly ref readonly RefinementLevel Level;

    /// <summary>The scales of the time from today to the stage's end.</summary>
    public readonly Scales Scales;

    /// <summary>The typical law of that time.</summary>
    public readonly Dynamics Model;

    public StageScope(in Plan plan, int first, int last, SpotGrading grading)
    {
        Solution = ref plan.Solution;
        Level = ref plan.Level;
        (Timeline, First, Last, Grading) = (plan.Timeline, first, last, grading);
        Model = EndsAtMaturity ? Solution.Model : Blend.Typical(History.Span);
        Scales = EndsAtMaturity ? Solution.Scales : new Scales(Model, Solution.Box.LowV, Horizon);
        Box = EndsAtMaturity ? Solution.Box : Solution.BoxFor(Scales);
        Fineness = Level.Ratio(Tuning.FinenessPower) * 4 / Level.Degree;
        TailExponent = Math.Log(10) * Level.Digits + Math.Log(Math.Max(Solution.Barriers.Stake, 1));
        (Lower, Upper) = (Solution.Barriers.IfItMatters(Periods[last].Lower), Solution.Barriers.IfItMatters(Periods[last].Upper));
        Queries = CarriedQueries();
    }

    public Timeline Timeline { get; }

    /// <summary>The queries, as they are planned for.</summary>
    public QueryBox Box { get; }

    public int First { get; }

    public int Last { get; }

    public SpotGrading Grading { get; }

    /// <summary>What all cell sizes are divided by on this level.</summary>
    public double Fineness { get; }

    /// <summary>The negated logarithm of the error aimed at.</summary>
    public double TailExponent { get; }

    public ContinuousBarrier? Lower { get; }

    public ContinuousBarrier? Upper { get; }

    /// <summary>The queries' range in the mesh's coordinate, as they are carried through the stage.</summary>
    public (double Low, double High) Queries { get; }

    public Tuning Tuning => Solution.Tuning;

    public ReadOnlySpan<Period> Periods => Timeline.Periods;

    /// <summary>The laws of the variance from today to the stage's end.</summary>
    public ReadOnlyMemory<Period> History => Timeline.LawsUpTo(Last);

    public double Horizon => Periods[Last].End;

    public bool EndsAtMaturity => Last == Periods.Length - 1;

    /// <summary>How far a sheared kink moves in y as the variance flows in from zero. A query's paths go as far the other way.</summary>
    public double FrontTravel => Tuning.KinkSkew * Solution.Stretch.Shear * Solution.Model.KappaTheta * Scales.Memory;

    /// <summary>The scales of the life that is left at the stage's start, for which the payoff has been smoothed by then.</summary>
    public Scales Remaining =>
        First == 0
            ? Solution.Scales
            : new(
                Timeline.HasPieces ? Blend.Typical(Periods[First..]) : Model,
                Scales.Level,
                Math.Max(Timeline.Maturity - Periods[First].Start, Tuning.LeastAge * Horizon)
            );

    /// <summary>Asks for cells of a size at ratio 1 between two points, and larger by the growth times the distance outside.</summary>
    public void Refine(double from, double to, double size, double growth)
    {
        if (double.IsFinite(from + to))
        {
            size *= LeverageProfile.Sharpening(this, (from + to) / 2);
            Grading.Refine(from, to, Math.Max(size, Math.Abs(to - from) / Tuning.CellsAlong) / Fineness, growth / Fineness);
        }
    }

    /// <summary>The factor on the cells at a feature that is some way from the queries, since fewer paths meet it.</summary>
    public double Remoteness(double distance)
    {
        double ratio = distance / (Tuning.Remoteness * Scales.Deviation * (1 + Tuning.RemotenessByNoise * Scales.NoiseRatio));
        return 1 + ratio * ratio;
    }

    /// <summary>
    /// The length that the cells at a barrier or a discontinuity are a share of, given the length over which that is smoothed.
    /// </summary>
    public double LayerAt(double level, double smoothed, double most = double.MaxValue)
    {
        double distance = Math.Max(Math.Max(Queries.Low - level, level - Queries.High), 0),
            remoteness = double.IsFinite(distance)
                ? 1 + (Remoteness(distance) - 1) / (1 + Math.Log(Math.Max(Solution.Barriers.Stake, 1)))
                : 1,
            sharpness = Level.Ratio(-Tuning.BarrierPower * Scales.Stickiness) / Math.Sqrt(1 + Scales.NoiseRatio);
        return Math.Min(smoothed * remoteness, most) * sharpness * Math.Pow(Scales.Persistence, Tuning.SizeByPersistence);
    }

    private (double Low, double High) CarriedQueries()
    {
        (QueryBox box, Stretch stretch) = (Box, Solution.Stretch);
        (double low, double high) = (stretch.ToMesh(box.LowX, box.LowV), stretch.ToMesh(box.HighX, box.LowV));
        if (box.LowV < box.HighV)
        {
            (low, high) = (
                Math.Min(low, stretch.ToMesh(box.LowX, box.HighV)),
                Math.Max(high, stretch.ToMesh(box.HighX, box.HighV))
            );
        }

        return (Timeline.Track.Range(low, First, Last).Low, Timeline.Track.Range(high, First, Last).High);
    }
}
