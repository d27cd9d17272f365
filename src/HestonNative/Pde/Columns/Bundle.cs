using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// How some columns are solved together on one refinement level: the periods that each take one LU, the length of their steps, the mesh
/// and the variance basis. Its x is that of the longest column.
/// </summary>
internal sealed class Bundle
{
    // Derivatives need the solves to be good to this share of the solution, whatever the tolerance.
    private const double AccuracyForDerivatives = 8e-6;

    private const int FewColumns = 16;

    // This many fields together take about as long as one alone, which keeps the processor waiting.
    private const double FieldsForOne = 4;

    // About how often a solve is repeated for the jumps.
    private const double RoundsOnJumps = 3;

    // The share of the tolerance that rounding and the rounds on the jumps may each take.
    private const double ShareForSolves = 0.15;

    // The share of the life that counts as early, and the multiple of an early date's time that its first period lies within.
    private const double ZoomShare = 0.2,
        ZoomOverDate = 2.1;

    private readonly SolutionScales _solution;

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
        Steps = new(columns, Longest, focus, new(level, HasObstacle));
        var shared = new Timeline(UnitPayoff.Of(new(1, 0)), Steps.Periods);
        _solution = new(shared, AllQueries(), Longest.Tolerance, ColumnMesh.Tuning) { Stretch = Stretch.None };
        if (Longest.State is { } state)
        {
            Resolution = ResolutionOfState();
            Fields = state.Fields(Resolution);
        }
    }

    public Column[] Columns { get; }

    /// <summary>Whether its columns are too few to make the cells small around each other's levels.</summary>
    public bool IsSmall => Columns.Length <= FewColumns;

    public int Level { get; }

    /// <summary>The column whose equation, and whose x, the plan is made in.</summary>
    public Column Longest { get; }

    /// <summary>The first time at which some column's value is not smooth near the queries, here or in its last bundle.</summary>
    public double Soonest { get; }

    /// <summary>The error that inexact solves may leave in all, as a share of the solution.</summary>
    public double SolveAccuracy { get; }

    /// <summary>About how many solves the longest column takes.</summary>
    public double Solves => Rule.Order * (Steps.Count + (Longest.State?.Times.Count ?? 0));

    /// <summary>The most fields that its path state has, if it has one.</summary>
    public int Fields { get; } = 1;

    /// <summary>About how many multiplications it takes, or would if its fields were one.</summary>
    public double Work
    {
        get
        {
            // The cells grow about as the polynomials do.
            double polynomials = new RefinementLevel(Level, ColumnMesh.Tuning).Polynomials(double.MaxValue),
                cells = Resolution?.Mesh.Cells ?? 2 * polynomials,
                solve = 15 * cells * polynomials * polynomials;

            // The mean after a jump is dense in x.
            solve *= Periods[0].Jumps.IsNone ? 1 : RoundsOnJumps * (1 + cells / polynomials);
            return Solves * solve * Math.Max(Fields / FieldsForOne, 1);
        }
    }

    /// <summary>That of its path state, if it has one.</summary>
    public StateResolution? Resolution { get; }

    public bool HasObstacle { get; }

    public LaguerreRule Rule => new TimeResolution(Level, HasObstacle).Rule;

    /// <summary>Whether the LU starts from the top, so that it ends at lower barriers.</summary>
    public bool IsReversed { get; }

    public SharedSteps Steps { get; }

    /// <inheritdoc cref="SharedSteps.Periods"/>
    public ReadOnlySpan<Period> Periods => Steps.Periods;

    /// <summary>The first period of those up to a given one that share its variance basis.</summary>
    public int FirstOfStage(int last)
    {
        int first = last;
        double zoomEnd = ZoomEnd();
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

    /// <summary>The cell at which a period's LU starts, if that is at the lower one of two barriers.</summary>
    public int? FirstCell(in Period period, Stage stage) =>
        Longest.HasDoubleBarrier && Longest.Window.Start < period.End && period.Start < Longest.Window.End
            ? stage.Mesh.EdgeAt(stage.Origin + Longest.Lower!.Value)
            : null;

    /// <summary>
    /// Next to the exercise boundary, or before an early date, the value is sharp in the variance around today's. The periods up to this
    /// time then have a basis of their own, which is narrow there.
    /// </summary>
    private double ZoomEnd() =>
        HasObstacle && Longest.IsNearBoundary ? ZoomShare * Columns.Min(column => column.Maturity)
        : Longest.Timeline.HasCuts && Soonest < ZoomShare * Longest.Maturity
            ? Math.Max(ZoomOverDate * Soonest, ZoomShare / 2 * Longest.Maturity)
        : 0;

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
}
