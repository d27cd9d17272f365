using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// How some columns are solved together on one refinement level: the periods that each take one LU, the length of their steps, the mesh
/// and the variance basis. Its x is that of the longest column.
/// </summary>
internal sealed class Bundle
{
    // Near a date, the steps are those of a life this many times its time from today, its corner's time, or the gap to the next.
    private const double LifeOverTime = 2,
        LifeOverCorner = 5,
        LifeOverGap = 4;

    // Before an early date, periods end at twice its time, and then grow by this factor.
    private const double PeriodGrowth = 3;

    // The variance forgets where it started in about this many times 1/κ.
    private const double Relaxation = 2;

    // Derivatives need the solves to be good to this share of the solution, whatever the tolerance.
    private const double AccuracyForDerivatives = 8e-6;

    // This many fields together take about as long as one alone, which keeps the processor waiting.
    private const double FieldsForOne = 4;

    // The share of the tolerance that rounding and the rounds on the jumps may each take.
    private const double ShareForSolves = 0.15;

    // Next to the exercise boundary, this first share of the life gets a variance basis of its own, which is narrow about today's.
    private const double ZoomShare = 0.2;

    private readonly SolutionScales _solution;

    // For each period: the mean life of its columns, and the length of its steps.
    private readonly double[] _lives,
        _steps;

    // The shortest time from today over which some value changes much.
    private readonly double _quickest;

    public Bundle(Column[] columns, int level)
    {
        Columns = columns;
        Level = level;
        Longest = columns.MaxBy(column => column.Maturity)!;
        double focus = columns.Min(column => column.FocusOn(level));
        Soonest = columns.Min(column => Math.Min(focus, column.LastBundle?.Soonest ?? focus));
        double accuracy = ShareForSolves * columns.Min(column => column.Tolerance / column.Solution.Amplitude);
        SolveAccuracy = Longest.Solution.Settles ? Math.Min(accuracy, AccuracyForDerivatives) : accuracy;
        IsReversed = Array.Exists(columns, column => column is { Lower: not null, Upper: null });
        HasObstacle = columns[0].HasObstacle;
        _quickest = Math.Min(focus, Relaxation / Math.Max(Longest.Timeline.Periods[0].Model.Kappa, 0));

        Period[] periods = SharedPeriods();
        var shared = new Timeline(UnitPayoff.Of(new(1, 0)), periods);
        _solution = new(shared, AllQueries(), Longest.Tolerance, ColumnMesh.Tuning) { Stretch = Stretch.None };
        _lives = Array.ConvertAll(periods, MeanLife);
        _steps = [.. periods.Zip(_lives, StepOf)];
        Solves = Rule.Order * periods.Zip(_steps, (period, step) => Math.Ceiling(period.Length / step)).Sum();

        // The cells grow about as the polynomials do.
        double polynomials = new RefinementLevel(Level, ColumnMesh.Tuning).Polynomials(double.MaxValue),
            cells = 2 * polynomials;
        if (Longest.State is { } state)
        {
            Resolution = ResolutionOfState();
            Solves += Rule.Order * state.Times.Count;
            Fields = state.Fields(Resolution);
            cells = Resolution.Mesh.Cells;
        }

        Work = (Periods[0].Jumps.IsNone ? 15 : 60) * Solves * Math.Max(Fields / FieldsForOne, 1) * cells * polynomials * polynomials;
    }

    public Column[] Columns { get; }

    public int Level { get; }

    /// <summary>The column whose equation, and whose x, the plan is made in.</summary>
    public Column Longest { get; }

    /// <summary>The first time at which some column's value is not smooth near the queries, here or in its last bundle.</summary>
    public double Soonest { get; }

    /// <summary>The error that inexact solves may leave in all, as a share of the solution.</summary>
    public double SolveAccuracy { get; }

    /// <summary>About how many solves the longest column takes.</summary>
    public double Solves { get; }

    /// <summary>The most fields that its path state has, if it has one.</summary>
    public int Fields { get; } = 1;

    /// <summary>About how many multiplications it takes, or would if its fields were one.</summary>
    public double Work { get; }

    /// <summary>That of its path state, if it has one.</summary>
    public StateResolution? Resolution { get; }

    public bool HasObstacle { get; }

    public LaguerreRule Rule => new TimeResolution(Level, HasObstacle).Rule;

    /// <summary>Whether the LU starts from the top, so that it ends at lower barriers.</summary>
    public bool IsReversed { get; }

    /// <summary>The periods with one equation and one length of step. Their dates hold only the dividends.</summary>
    public ReadOnlySpan<Period> Periods => _solution.Timeline.Periods;

    private bool HasDoubleBarriers => Longest is { Lower: not null, Upper: not null };

    /// <summary>The first period of those up to a given one that share its variance basis.</summary>
    public int FirstOfStage(int last)
    {
        int first = last;
        double zoomEnd = HasObstacle && Longest.IsNearBoundary ? ZoomShare * Columns.Min(column => column.Maturity) : 0;
        bool SharesBasis(in Period other) =>
            other.Model == Periods[last].Model && (other.End > zoomEnd) == (Periods[last].End > zoomEnd);
        while (first > 0 && SharesBasis(Periods[first - 1]))
        {
            first--;
        }

        return first;
    }

    /// <summary>The space of some periods. The mesh is the same for all, and its edges lie in the grading's memory.</summary>
    public StagePlan StageOf(int first, int last, SpotGrading grading)
    {
        var plan = new Plan(_solution, Level, 0);
        var whole = new StageScope(plan, 0, Periods.Length - 1, grading);
        var stage = new StageScope(plan, first, last, grading);
        VariancePlan variance = VariancePlanner.Plan(stage);
        ReadOnlyMemory<double> edges = ColumnMesh.Edges(whole, this, VariancePlanner.Plan(whole).High);
        double range = (variance.High + variance.Shift) / (variance.Low + variance.Shift);
        return new(variance, stage.History, Stretch.None, plan.Level.Polynomials(range, HasObstacle), edges, plan.Level.Degree);
    }

    /// <summary>The length of a period's steps.</summary>
    public double StepIn(int period) => _steps[period];

    /// <summary>The length of the steps that lead back from a time.</summary>
    public double StepBefore(double time) => _steps[PeriodBefore(time)];

    /// <summary>The cell at which a period's LU starts, if that is at the lower one of two barriers.</summary>
    public int? FirstCell(in Period period, Stage stage) =>
        HasDoubleBarriers && Longest.Window.Start < period.End && period.Start < Longest.Window.End
            ? stage.Mesh.EdgeAt(stage.Origin + Longest.Lower!.Value)
            : null;

    private int PeriodBefore(double time)
    {
        ReadOnlySpan<Period> periods = Periods;
        int period = 0;
        while (period < periods.Length - 1 && periods[period].End < time)
        {
            period++;
        }

        return period;
    }

    private StateResolution ResolutionOfState()
    {
        StagePlan plan = StageOf(0, Periods.Length - 1, new());
        double fineness = new RefinementLevel(Level, ColumnMesh.Tuning).Ratio(ColumnMesh.Tuning.FinenessPower);
        var scales = new Scales(_solution.Model, Longest.Box.LowV, Longest.State!.Times[^1]);
        var mesh = SpotMesh.Of(plan.Edges.Span, plan.Degree);
        return new(mesh, mesh.EdgeAt(Longest.Origin) ?? mesh.CellOf(Longest.Origin), fineness, scales.Length);
    }

    private QueryBox AllQueries()
    {
        QueryBox box = Longest.Box;
        foreach (Column column in Columns)
        {
            double shift = Longest.Origin - column.Origin;
            box = box.Including(new(column.Box.LowV, column.Box.LowX + shift, column.Maturity, 0));
            box = box.Including(new(column.Box.HighV, column.Box.HighX + shift, column.Maturity, 0));
        }

        return box;
    }

    /// <summary>
    /// The harmonic mean of the living columns' lives. It is no longer than on any one's level before, whose company may have been other.
    /// Levels would otherwise share a step, and hide its error.
    /// </summary>
    private double MeanLife(Period period)
    {
        double rates = 0,
            before = double.MaxValue;
        int alive = 0;
        foreach (Column column in Columns)
        {
            if (column.Maturity > period.Start)
            {
                alive++;
                rates += 1 / column.Maturity;
                before = Math.Min(before, column.LastBundle?.LifeBefore(Math.Min(period.End, column.Maturity)) ?? before);
            }
        }

        return Math.Min(alive / rates, before);
    }

    /// <summary>The steps are those of the mean life, or as short as the living columns' dates ask.</summary>
    private double StepOf(Period period, double meanLife)
    {
        double life = Math.Min(meanLife / Longest.Haste, LifeOverTime * Math.Max(period.End, _quickest));
        foreach (Column column in Columns)
        {
            if (column.Maturity > period.Start)
            {
                life = Math.Min(life, LifeOverGap * column.StepGap(period));
                life = column.Maturity <= period.End ? Math.Min(life, LifeOverCorner * column.Dates.CornerTime ?? life) : life;
            }
        }

        // Each jump that is expected starts the diffusion afresh.
        life /= Math.Sqrt(1 + period.Jumps.Rate * life / 2);
        return period.Length / new TimeResolution(Level, HasObstacle).StepsIn(period.Length / life);
    }

    private double LifeBefore(double time) => _lives[PeriodBefore(time)];

    /// <summary>The longest column's periods, joined where only its own events part them, and cut shorter before an early date.</summary>
    private Period[] SharedPeriods()
    {
        List<Period> joined = [];
        ReadOnlySpan<Period> own = Longest.Timeline.Periods;
        for (int i = 0; i < own.Length; i++)
        {
            bool joins =
                i > 0
                && own[i].HasEquationOf(own[i - 1])
                && !own[i - 1].Date.Moves
                && (!HasDoubleBarriers || own[i].HasBarrier == own[i - 1].HasBarrier)
                && HaveLikeSteps(own[i], joined[^1]);
            Period bare = own[i].WithoutContract() with { Start = joins ? joined[^1].Start : own[i].Start };
            if (joins)
            {
                joined[^1] = bare;
            }
            else
            {
                joined.Add(bare);
            }
        }

        return [.. joined.SelectMany(CutEarly).SelectMany(CutAtCorners)];
    }

    /// <summary>One short option on a return would otherwise set the steps of many long ones.</summary>
    private bool HaveLikeSteps(in Period one, in Period other) =>
        Longest.State is null || !(Math.Abs(Math.Log2(Longest.StepGap(one) / Longest.StepGap(other))) > 1);

    /// <summary>A corner's short steps would otherwise serve a long period.</summary>
    private IEnumerable<Period> CutAtCorners(Period period)
    {
        List<Period> parts = [];
        foreach (
            Column column in Columns
                .Where(column => column.Dates.CornerTime is not null)
                .OrderByDescending(column => column.Maturity)
        )
        {
            if (column.Maturity > period.Start && PeriodGrowth * (column.Maturity - period.Start) < period.Length)
            {
                parts.Insert(0, period with { Start = column.Maturity });
                period = period with { End = column.Maturity, Date = EventDate.None };
            }
        }

        return parts.Prepend(period);
    }

    private IEnumerable<Period> CutEarly(Period period)
    {
        for (double cut = 2 * _quickest; 2 * cut < period.End; cut *= PeriodGrowth)
        {
            if (cut > 2 * period.Start)
            {
                yield return period with
                {
                    End = cut,
                    Date = EventDate.None,
                };
                period = period with { Start = cut };
            }
        }

        yield return period;
    }
}
