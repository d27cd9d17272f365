using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>How a problem is solved on one level: its stages, and the resolution in time of each period.</summary>
internal readonly struct Plan
{
    // With more periods than this, each is short and starts from a smooth solution.
    private const int MostLongPeriods = 3;

    // However tight the tolerance, Arnoldi stops at this share of the error that the level aims at.
    private const double TightestTimeShare = 0.03;

    // A period that ends within this share of the life has tiny cells, on which any noise would swamp gamma.
    private const double Instant = 0.005;

    // A tangent has a kink on the exercise boundary, which the splitting follows more slowly than it does the value.
    private const double StepsForTangents = 2;

    // The factor on the steps' growth from level to level, once the prices have their tolerance.
    private const double StepsPastPrice = 0.78;

    // The steps lag behind the jumps, so each jump that is expected adds this many.
    private const double StepsPerJump = 1;

    // What one step in single precision errs by, as a share of its solution.
    private const double SingleError = 6e-8;

    public readonly SolutionScales Solution;

    public readonly RefinementLevel Level;

    /// <param name="solution">The problem.</param>
    /// <param name="level">The index of the level.</param>
    /// <param name="timeTolerance">The error wanted of Arnoldi, unless that is far below the level's own.</param>
    /// <param name="space">One space for all the periods, in place of the planner's.</param>
    public Plan(in SolutionScales solution, int level, double timeTolerance, StagePlan? space = null)
    {
        Solution = solution;
        Level = new RefinementLevel(level, solution.Tuning, solution.PricedOn, solution.RaisesDegree);
        Space = space;
        Timeline = solution.Timeline.Zoomed(space is null ? solution.Zooms(level) : 0);
        TimeTolerance = Math.Max(timeTolerance, TightestTimeShare * solution.Amplitude * Math.Pow(10, -Level.Digits));
    }

    /// <summary>The problem's timeline with the level's zooms.</summary>
    public Timeline Timeline { get; }

    /// <summary>The timeline that is solved on this one's meshes, with the same zooms. It is that one itself unless another is given.</summary>
    public Timeline Solved
    {
        get => field ?? Timeline;
        init => field = value.Zoomed(Space is null ? Solution.Zooms(Level.Index) : 0);
    }

    /// <summary>Arnoldi's vectors in each period of an earlier run, if this one is to follow it.</summary>
    public int[]? Vectors { get; init; }

    /// <summary>The error allowed to Arnoldi's integrations together.</summary>
    public double TimeTolerance { get; init; }

    public Tuning Tuning => Solution.Tuning;

    /// <summary>
    /// A very small space can miss the slowest modes and not know it, so each level has more vectors than the last.
    /// </summary>
    public int LeastVectors =>
        Timeline.Periods.Length > MostLongPeriods
            ? 4 + Level.Index
            : Math.Max(6 + 2 * Level.Index, (int)(Tuning.VectorsPerDigit * Level.Digits));

    /// <summary>How the multiplier of an obstacle is split off.</summary>
    public Splitting Splitting => new(Tuning.Lead * Level.Ratio(-Tuning.LeadPower), Tuning.Headroom, Tuning.Relaxation);

    private StagePlan? Space { get; }

    /// <summary>
    /// The first period of the stage that ends with a period. A stage has one law and one pair of barriers, and periods of like
    /// length: a long one would waste the cells of a short one, and lose digits on them.
    /// </summary>
    public int FirstOfStage(int last)
    {
        ReadOnlySpan<Period> periods = Timeline.Periods;
        (int first, double shortest, double longest) = (Space is null ? last : 0, periods[last].Length, periods[last].Length);
        for (; first > 0 && MayJoin(periods[first - 1], periods[last]); first--)
        {
            (shortest, longest) = (Math.Min(shortest, periods[first - 1].Length), Math.Max(longest, periods[first - 1].Length));
            if (longest > Tuning.LengthRatio * shortest && !periods[first - 1].Date.IsEmpty)
            {
                break;
            }
        }

        return first;
    }

    /// <summary>The space of a stage. Its edges lie in the grading's memory until that is used again.</summary>
    public StagePlan StageOf(int first, int last, SpotGrading grading) =>
        Space ?? StagePlanner.Plan(new(this, first, last, grading));

    /// <summary>The shortest time over which a period's solution is wanted.</summary>
    public double Earliest(in Period period) => Timeline.Periods.Length == 1 ? Solution.Box.Earliest : period.Length;

    /// <summary>The length in x over which an error at one time reaches the queries.</summary>
    public double Width(in Period period, SpotMesh mesh) =>
        Math.Min(Math.Sqrt(Solution.Scales.Level * period.End), mesh.Edges[^1] - mesh.Edges[0]);

    /// <summary>The error at a point that a period's Arnoldi may make.</summary>
    public double TimeToleranceOf(in Period period) =>
        Math.Max(
            Math.Min(1, period.End / (Instant * Timeline.Maturity)) / Math.Sqrt(Timeline.Periods.Length) * TimeTolerance,
            1e-14
        );

    /// <summary>The time steps under a period's obstacle. Each period starts afresh, so a short one gets more than its share.</summary>
    public int Steps(in Period period)
    {
        if (period.Obstacle is null)
        {
            return 0;
        }

        double life = Timeline.Maturity,
            steps =
                Tuning.Steps
                * Level.Ratio(Tuning.StepsPower)
                * Math.Pow(Math.Clamp(10 * period.Incentive(life, Solution.Scales.Deviation), 0.05, 30), Tuning.StepsByIncentive)
                * Math.Pow(Solution.Scales.Persistence, -Tuning.StepsByPersistence)
                * Math.Pow(period.Length / life, Tuning.StepsByLength)
                * (period.Directions.Length > 0 ? StepsForTangents : 1)
                * Math.Pow(StepsPastPrice, Level.PastPrice)
                / Solution.BoundaryRefinement;
        return Math.Max(2 + Level.Index, (int)(steps + StepsPerJump * period.Jumps.Rate * period.Length * Level.Ratio(1) + 0.5));
    }

    /// <summary>
    /// Whether a period's steps may solve in single precision. They hold only the premium, which is at most what the obstacle loses,
    /// and each errs by a share of that.
    /// </summary>
    public bool MayRound(in Period period) =>
        SingleError * Steps(period) * (Math.Abs(period.Rate) + Math.Abs(period.Dividend) + period.Jumps.Rate) * period.Length
        < TimeTolerance;

    /// <summary>Arnoldi's shift for a period. It is that of the steps, or one that is factored already, if either is near the best.</summary>
    public double Shift(in Period period, int steps, double factored)
    {
        // Convection wants a shorter step, and a negative rate must not cancel the identity.
        double convection = Math.Abs(period.Drift) / Math.Sqrt(Solution.Scales.Level * period.Length),
            best = Tuning.Pole * Level.Ratio(-Tuning.PolePower) * Math.Sqrt(Earliest(period) * period.Length),
            ofSteps = steps > 0 ? ObstacleMarcher.ImplicitWeight(period.Length / steps) : 0;
        best = Math.Min(
            best / (1 + Math.Min(Tuning.PoleByConvection * convection, 10)),
            0.25 / Math.Max(-Math.Min(period.Rate, period.Dividend), 1e-9)
        );
        return ofSteps * Tuning.StepsPoleSlack > best && ofSteps < 2 * best ? ofSteps
            : factored < best * Tuning.PoleSlack && factored * Tuning.PoleSlack > best ? factored
            : best;
    }

    private bool MayJoin(in Period earlier, in Period last) =>
        !earlier.Date.Moves
        && Tuning.StageRatio * earlier.End > last.End
        && earlier.Model == last.Model
        && earlier.HasBarriersOf(last);
}
