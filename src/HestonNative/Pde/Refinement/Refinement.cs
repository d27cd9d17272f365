using System.Runtime.InteropServices;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Solves a timeline on ever finer levels until each query has its tolerance. Levels differ in every resolution and in the
/// domain's reach, so their disagreement measures all errors. An instance is a workspace for one thread, and allocates only to
/// grow.
/// </summary>
internal sealed class Refinement(CellLu lu) : IDisposable
{
    /// <summary>The share of the tolerance that Arnoldi's estimate is held to.</summary>
    public const double TimeTolerance = 0.4;

    // The work that a solve may take: under a second, or up to ten times that for a tighter tolerance than usual or many periods.
    private const double UsualWork = 9.5e9,
        UsualTolerance = 4e-6,
        UsualPeriods = 30,
        MostExtraWork = 10;

    // A barrier's dates or window leave discontinuities, which converge most slowly, so they may take about one level more. So
    // may jumps of the spot.
    private const double ExtraWorkForRoughness = 3;

    // These levels are solved whatever they cost, since no estimate may be possible without them.
    private const int LeastLevels = 4;

    // Derivatives need time integrated to this share of the amplitude, whatever the tolerance.
    private const double TimeShareOfAmplitude = 1e-5;

    private readonly Engine _engine = new(lu);
    private readonly Probes _probes = new();
    private readonly LevelComparer _comparer = new();
    private readonly AlignedBuffer _keys = new();
    private readonly List<int> _open = [];
    private SolutionScales _solution;
    private Wanted _wanted;
    private double _allowed,
        _tolerance;

    /// <summary>The work of the last solve, in multiplications.</summary>
    public double Work { get; private set; }

    /// <summary>The index of the last level that the last solve finished.</summary>
    public int LastLevel { get; private set; }

    /// <summary>What gave the last solve its prices, if it was for one mesh. Later levels serve only the derivatives.</summary>
    public FrozenDiscretisation? Frozen { get; private set; }

    /// <summary>
    /// Writes each query's best answer, whose error is infinite if no levels could be compared. Returns what a user should know
    /// about how the answers were reached, if anything.
    /// </summary>
    public string? Solve(
        Timeline timeline,
        ReadOnlySpan<Query> queries,
        Wanted wanted,
        Span<Jet> answers,
        CancellationToken cancellation
    )
    {
        answers.Fill(new Jet(0, 0, 0, 0, 0, double.PositiveInfinity));
        OpenAll(queries);
        (_wanted, _solution, Frozen) = (wanted, default, null);
        Draw(timeline.Along(wanted.Derivatives), queries);
        double extra = Math.Max(UsualTolerance / _tolerance, timeline.Periods.Length / UsualPeriods),
            least = _solution.Family == Family.DiscreteBarrier || timeline.HasWindow || !timeline.Jumps.IsNone
                ? ExtraWorkForRoughness
                : 1;
        (Work, _allowed, int first) = (0, UsualWork * Math.Clamp(extra, least, MostExtraWork), FirstLevel(queries));
        _comparer.Begin(queries.Length, wanted, first);
        try
        {
            for (
                int index = first;
                index < RefinementLevel.Count && _open.Count > 0 && TryLevel(index, queries, cancellation);
                index++
            )
            {
                (int open, LastLevel) = (_open.Count, index);
                _comparer.Compare(_engine, _solution, index, queries, _open, answers, cancellation);
                Narrow(queries, someClosed: _open.Count < open);
            }
        }
        catch (ArithmeticException failure)
        {
            return $"a solve failed: {failure.Message}";
        }

        return null;
    }

    /// <summary>
    /// Writes the values of a like problem in a frozen discretisation, with the errors that the two levels below it show.
    /// </summary>
    public void Check(
        FrozenDiscretisation frozen,
        Timeline timeline,
        ReadOnlySpan<Query> queries,
        Span<Jet> answers,
        CancellationToken cancellation
    )
    {
        int first = Math.Max(frozen.Level - 2, 0);
        _comparer.Begin(queries.Length, default, first);
        for (int index = first; index <= frozen.Level; index++)
        {
            answers.Fill(new Jet(0, 0, 0, 0, 0, double.PositiveInfinity));
            OpenAll(queries);
            Reprice(index == frozen.Level ? frozen : frozen with { Level = index, Vectors = [] }, timeline, cancellation);
            _comparer.Compare(_engine, frozen.Solution, index, queries, _open, answers, cancellation);
        }
    }

    /// <summary>
    /// Writes the values of a like problem in a frozen discretisation, with no error, and returns the discretisation with its
    /// vectors.
    /// </summary>
    public FrozenDiscretisation Read(
        FrozenDiscretisation frozen,
        Timeline timeline,
        ReadOnlySpan<Query> queries,
        Span<Jet> answers,
        CancellationToken cancellation
    )
    {
        Reprice(frozen, timeline, cancellation);
        for (int i = 0; i < queries.Length; i++)
        {
            _probes.Own.Aim(_engine.Stage, queries[i].V);
            answers[i] = new(_probes.Own.SmoothValue(queries[i].X), 0, 0, 0, 0, 0);
        }

        return frozen with
        {
            Vectors = [.. _engine.Vectors],
        };
    }

    public void Dispose() => _engine.Dispose();

    private void Reprice(FrozenDiscretisation frozen, Timeline timeline, CancellationToken cancellation)
    {
        _engine.Run(
            new(frozen.Solution, frozen.Level, frozen.TimeTolerance)
            {
                Solved = timeline,
                Vectors = frozen.Vectors is [] ? null : frozen.Vectors,
            },
            cancellation
        );
        Work = _engine.Work;
    }

    /// <summary>Under an obstacle the first level shows where the exercise boundary is.</summary>
    private int FirstLevel(ReadOnlySpan<Query> queries)
    {
        double loosest = 0;
        foreach (Query query in queries)
        {
            loosest = Math.Max(loosest, query.Tolerance);
        }

        return _solution.Timeline.Periods[0].Obstacle is null && new ErrorEstimator(_solution).SkipsFirst(loosest) ? 1 : 0;
    }

    /// <summary>Leaves out of the next levels the queries that are done and the tangents that have settled.</summary>
    private void Narrow(ReadOnlySpan<Query> queries, bool someClosed)
    {
        if (_open.Count == 0)
        {
            return;
        }

        Timeline rest = _solution.Timeline.Along(_comparer.Unsettled);
        if (someClosed || rest != _solution.Timeline)
        {
            Draw(rest, queries);
        }

        if (_comparer.ArePriced && _solution.PricedOn is null)
        {
            _solution = _solution with { PricedOn = LastLevel };
        }
    }

    /// <summary>
    /// Solves on one level, if the work allows. The first is solved again if it shows a query next to the exercise boundary.
    /// </summary>
    private bool TryLevel(int index, ReadOnlySpan<Query> queries, CancellationToken cancellation)
    {
        double timeTolerance = Math.Min(
            TimeTolerance * _tolerance,
            _solution.Settles ? TimeShareOfAmplitude * _solution.Amplitude : 1
        );
        bool done = _engine.Run(
            new(_solution, index, timeTolerance),
            cancellation,
            index < LeastLevels ? double.MaxValue : _allowed - Work
        );
        if (index == 0 && ShowsBoundary(queries))
        {
            _solution = _solution with { IsNearBoundary = true };
            _engine.Run(new(_solution, index, timeTolerance), cancellation);
        }

        Work += _engine.Work;
        if (done && _wanted.OneMesh && _solution.PricedOn is null)
        {
            Frozen = new(_solution, index, timeTolerance, [.. _engine.Vectors]);
        }

        return done;
    }

    /// <summary>Queries of one maturity and variance are put side by side, as they share most of the work of reading them.</summary>
    private void OpenAll(ReadOnlySpan<Query> queries)
    {
        CollectionsMarshal.SetCount(_open, queries.Length);
        Span<int> open = CollectionsMarshal.AsSpan(_open);
        Span<double> keys = _keys.Resize(queries.Length);
        for (int i = 0; i < queries.Length; i++)
        {
            (open[i], keys[i]) = (i, queries[i].Maturity * (1 + 1e-6 * queries[i].V));
        }

        keys.Sort(open);
    }

    /// <summary>Finds the scales of the solution around the open queries, for the least of their tolerances.</summary>
    private void Draw(Timeline timeline, ReadOnlySpan<Query> queries)
    {
        (QueryBox box, double tolerance) = (QueryBox.Of(queries[_open[0]]), double.MaxValue);
        foreach (int i in _open)
        {
            (box, tolerance) = (box.Including(queries[i]), Math.Min(tolerance, queries[i].Tolerance));
        }

        _solution = new(timeline, box, tolerance, wanted: _wanted)
        {
            IsNearBoundary = _solution.IsNearBoundary,
            PricedOn = _solution.PricedOn,
        };
        _tolerance = tolerance;
    }

    /// <summary>
    /// Whether the solution just found has a query next to the exercise boundary, so that every level must zoom in.
    /// </summary>
    private bool ShowsBoundary(ReadOnlySpan<Query> queries)
    {
        double variance = double.NaN;
        for (int k = 0; k < _open.Count && _solution.Timeline.Periods[0].Obstacle is not null; k++)
        {
            Query query = queries[_open[k]];
            if (query.V != variance)
            {
                _probes.Aim(_engine, _solution, variance = query.V, query.Maturity, zooms: 0);
            }

            if (_probes.TouchesObstacle(query.X))
            {
                return true;
            }
        }

        return false;
    }
}
