using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// A timeline that is solved beside others which have the same equation. Each has its own strike, and so its own x. They are lined up
/// by their origins, which stand for one spot.
/// </summary>
internal sealed class Column
{
    // Columns suit a drift of up to this many deviations. Their mesh does not follow it.
    private const double MostConvection = 1.5;

    // Barrier dates share one length of step, so no gap may be under this share of the mean one.
    private const double LeastGapShare = 0.08;

    // Columns meet at times that may differ by rounding, so a period must be far longer than that. This is three seconds.
    private const double LeastPeriod = 1e-7;

    // The mesh does not follow the exercise boundary, whose passage over single nodes leaves errors of about this size.
    private const double LeastUnderObstacle = 5e-6;

    private const double ManyDates = 12;

    private const double CalmStickiness = 0.6;

    // A path state's usual steps suit a life of up to this many times 1/κ.
    private const double MostReversion = 6;

    // However small a value is at the spot, those around it reach this share of the amplitude. A path state's fields, which may cancel,
    // reach the second size.
    private const double ShareOfAmplitude = 0.2,
        StateMagnitude = 0.3;

    // An option on a return takes the steps of a gap that is this share of its life.
    private const double OptionPace = 0.6;

    // The probes lie as far out as paths get in this many times the first date's time, but within these shares of the life.
    private const double TimesSoonest = 4,
        LeastShareOfLife = 0.25;

    // The zooms for each refinement level, and the most in all.
    private const double ZoomForValue = 0.5,
        ZoomForGreeks = 0.6,
        MostZoomsForValue = 1.5;

    private double _shortestPeriod = double.MaxValue;

    /// <param name="timeline">The problem.</param>
    /// <param name="queries">They all have the timeline's maturity.</param>
    /// <param name="origin">The x of the spot that all the columns share.</param>
    /// <param name="wanted">The derivatives.</param>
    /// <param name="state">What the contract remembers of its path, if anything. Its dates must end periods of the timeline.</param>
    public Column(Timeline timeline, Query[] queries, double origin, Wanted wanted, PathState? state = null)
    {
        State = state;
        Timeline = timeline.Along(wanted.Derivatives);
        Queries = queries;
        Origin = origin;
        Answers = new Jet[queries.Length];
        Answers.AsSpan().Fill(new Jet(0, 0, 0, 0, 0, double.PositiveInfinity));

        Box = QueryBox.Of(queries[0]);
        Tolerance = double.MaxValue;
        foreach (Query query in queries)
        {
            Box = Box.Including(query);
            Tolerance = Math.Min(Tolerance, query.Tolerance);
        }

        Solution = new(Timeline, Box, Tolerance, wanted: wanted);
        SurveyPeriods();
        Dates = new(Solution, origin, Tolerance);
        IsEuropean =
            state is null
            && !Solution.Settles
            && queries is [{ X: var x }]
            && x == origin
            && Timeline
                is { HasCuts: false, HasExerciseRight: false, HasPieces: false, Jumps.IsNone: true, Track.HasMoves: false }
            && !HasMemory
            && double.IsInfinity(Dates.MeanGap);
        ProbeHorizon = FindProbeHorizon();
    }

    public Timeline Timeline { get; }

    /// <summary>A column that has one is a bundle alone, and has no other way to be solved.</summary>
    public PathState? State { get; }

    public Query[] Queries { get; }

    /// <summary>The best answer so far for each query.</summary>
    public Jet[] Answers { get; }

    public double Origin { get; }

    public QueryBox Box { get; }

    /// <summary>The least of the queries' tolerances.</summary>
    public double Tolerance { get; }

    public SolutionScales Solution { get; }

    public double Maturity => Timeline.Maturity;

    /// <summary>The levels of its continuous barriers, as distances from the origin.</summary>
    public double? Lower { get; private set; }

    /// <inheritdoc cref="Lower"/>
    public double? Upper { get; private set; }

    public bool HasDoubleBarrier => Lower is not null && Upper is not null;

    /// <summary>When those are watched. One that is watched at the maturity has no end.</summary>
    public (double Start, double End) Window { get; private set; }

    public bool HasObstacle { get; private set; }

    /// <summary>Whether the variance is too calm to blur its exercise boundary.</summary>
    public bool HasSharpBoundary => HasObstacle && Solution.Scales.Stickiness < CalmStickiness;

    public bool HasMemory => Timeline.Periods[^1].MemoryCoupons is not null;

    public ColumnDates Dates { get; }

    /// <summary>Whether only its value at the spot is wanted, and only its last date does anything to it, under one law without jumps.</summary>
    public bool IsEuropean { get; }

    /// <summary>The time whose deviations set how far its probes lie from a query.</summary>
    public double ProbeHorizon { get; }

    /// <summary>Whether its dates, and not its life, set the length of its steps.</summary>
    public bool HasManyDates => Maturity > ManyDates * Dates.MeanGap;

    /// <summary>Whether the first level has shown a query next to the exercise boundary, or beyond it.</summary>
    public bool IsNearBoundary { get; set; }

    /// <summary>The one that it was solved in on the last level. The next must be finer in every way.</summary>
    public Bundle? LastBundle { get; set; }

    /// <summary>Its probes, if moved markets follow it.</summary>
    public ProbeHistory? History { get; set; }

    /// <summary>Those of today's column, if it is such a market.</summary>
    public ProbeHistory? Today { get; set; }

    /// <summary>The first level on which each query had its tolerance.</summary>
    public int? PricedOn { get; set; }

    /// <summary>Whether each had it on the last level.</summary>
    public bool IsPriced { get; set; }

    /// <summary>Whether each query has its tolerance, and any derivatives have settled.</summary>
    public bool IsDone { get; set; }

    /// <summary>Whether a mesh that is graded about the spot can resolve it. If not, it needs a solve of its own.</summary>
    public bool IsResolvable => State is not null || SuitsSharedMesh;

    /// <summary>The factor on a path state's steps. It may have to follow a strong drift, and each of its dates stirs the variance's modes.</summary>
    public double Haste =>
        State is null
            ? 1
            : Math.Max(Math.Max(Solution.Convection / MostConvection, 1 / (MostReversion * Solution.Scales.Persistence)), 1);

    /// <summary>The size of the values whose rounding matters, as far as the levels have shown it.</summary>
    public double Magnitude =>
        Math.Max(
            Answers.Max(answer => Math.Abs(answer.Value)),
            State is null ? ShareOfAmplitude * Solution.Amplitude * Math.Max(Solution.Barriers.Stake, 1) : StateMagnitude
        );

    private bool SuitsSharedMesh =>
        Solution.Convection <= MostConvection
        && !Solution.HasUnshearedFront
        && !(HasObstacle && Tolerance < LeastUnderObstacle)
        && _shortestPeriod >= LeastPeriod
        && !(Box.LowX - Origin <= Lower)
        && !(Box.HighX - Origin >= Upper)
        && !(Solution.Barriers.HasLevels && Dates.LeastGap < LeastGapShare * Dates.MeanGap)
        && !(HasObstacle && Timeline.HasContinuousBarrier && !Timeline.Jumps.IsNone);

    /// <summary>
    /// The shortest time from today that the cells at the spot and the first steps must resolve. The second derivative jumps at the
    /// exercise boundary, so a query next to that needs a zoom.
    /// </summary>
    public double FocusOn(int level)
    {
        double zooms =
            !IsNearBoundary ? 0
            : Solution.Settles ? ZoomForGreeks * level
            : Math.Min(ZoomForValue * level, MostZoomsForValue);
        return Math.Min(State?.FirstKink ?? Dates.Soonest, Maturity * Math.Pow(Timeline.ZoomRatio, -zooms));
    }

    /// <summary>The gap between dates that a period's steps must resolve. Close exercise dates need none, since their gain is bounded.</summary>
    public double StepGap(in Period period) =>
        OptionPace * State?.ShortestOption(period.Start, period.End)
        ?? (Solution.Barriers.HasLevels ? Dates.LeastGapWithin(period.Start, period.End) : Dates.MeanGap);

    /// <summary>
    /// The variance basis is that of the model's first piece, so the probes stay within that time. Europeans share a few horizons, which
    /// are powers of 4.
    /// </summary>
    private double FindProbeHorizon()
    {
        ReadOnlySpan<Period> periods = Timeline.Periods;
        double horizon = Math.Clamp(TimesSoonest * Dates.Soonest, LeastShareOfLife * Maturity, Maturity);
        return IsEuropean
            ? Math.ScaleB(1, Math.ILogB(2 * Maturity) & ~1)
            : Math.Min(horizon, Period.TakePiece(ref periods, 0).Length);
    }

    private void SurveyPeriods()
    {
        foreach (ref readonly Period period in Timeline.Periods)
        {
            _shortestPeriod = Math.Min(_shortestPeriod, period.Length);
            HasObstacle |= period.Obstacle is not null;
            if (period.HasBarrier)
            {
                double start = (Lower ?? Upper) is null ? period.Start : Window.Start;
                Window = (start, period.End == Maturity ? double.PositiveInfinity : period.End);
                Lower = period.Lower?.Level - Origin;
                Upper = period.Upper?.Level - Origin;
            }
        }
    }
}
