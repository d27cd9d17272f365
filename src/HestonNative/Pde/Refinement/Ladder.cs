using System.Runtime.InteropServices;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Solves a timeline on ever finer rungs until each query has its tolerance. Rungs differ in every resolution and in the domain's
/// reach, so their disagreement measures all errors. An instance is a workspace for one thread, and allocates only to grow.
/// </summary>
internal sealed class Ladder(CellLu lu) : IDisposable
{
    /// <summary>The share of the tolerance that Arnoldi's estimate is held to.</summary>
    public const double TimeTolerance = 0.4;

    // The work that a solve may take: under a second, or up to ten times that for a tighter tolerance than usual or many periods.
    private const double UsualWork = 9.5e9,
        UsualTolerance = 4e-6,
        UsualPeriods = 30,
        MostExtraWork = 10;

    // A barrier's dates or window leave jumps, which converge most slowly, so they may take about one rung more. So may jumps of the spot.
    private const double ExtraWorkForJumps = 3;

    // These rungs are solved whatever they cost, since no estimate may be possible without them.
    private const int LeastRungs = 4;

    // Derivatives need time integrated to this share of the amplitude, whatever the tolerance.
    private const double TimeShareOfAmplitude = 1e-5;

    private readonly Engine _engine = new(lu);
    private readonly Probes _probes = new();
    private readonly RungComparer _comparer = new();
    private readonly AlignedBuffer _keys = new();
    private readonly List<int> _open = [];
    private Outline _outline;
    private Wanted _wanted;
    private double _allowed,
        _tolerance;

    /// <summary>The work of the last solve, in multiplications.</summary>
    public double Work { get; private set; }

    /// <summary>The index of the last rung that the last solve finished.</summary>
    public int LastRung { get; private set; }

    /// <summary>What the last solve ended in, if it was for one mesh.</summary>
    public Mould? Mould { get; private set; }

    /// <summary>
    /// Writes each query's best answer, whose error is infinite if no rungs could be compared. Returns what a user should know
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
        (_wanted, _outline, Mould) = (wanted, default, null);
        Draw(timeline.Along(wanted.Derivatives), queries);
        double extra = Math.Max(UsualTolerance / _tolerance, timeline.Periods.Length / UsualPeriods),
            least = _outline.Family == Family.Gate || timeline.HasWindow || !timeline.Jumps.IsNone ? ExtraWorkForJumps : 1;
        (Work, _allowed, int first) = (0, UsualWork * Math.Clamp(extra, least, MostExtraWork), FirstRung(queries));
        _comparer.Begin(queries.Length, wanted, first);
        try
        {
            for (int index = first; index < Rung.Count && _open.Count > 0 && TryClimb(index, queries, cancellation); index++)
            {
                (int open, LastRung) = (_open.Count, index);
                _comparer.Compare(_engine, _outline, index, queries, _open, answers, cancellation);
                Narrow(queries, someClosed: _open.Count < open);
            }
        }
        catch (ArithmeticException failure)
        {
            return $"a solve failed: {failure.Message}";
        }

        return null;
    }

    /// <summary>Writes the values of a like problem in a mould, with the errors that the two rungs below it show.</summary>
    public void Check(
        Mould mould,
        Timeline timeline,
        ReadOnlySpan<Query> queries,
        Span<Jet> answers,
        CancellationToken cancellation
    )
    {
        int first = Math.Max(mould.Rung - 2, 0);
        _comparer.Begin(queries.Length, default, first);
        for (int index = first; index <= mould.Rung; index++)
        {
            answers.Fill(new Jet(0, 0, 0, 0, 0, double.PositiveInfinity));
            OpenAll(queries);
            Pour(index == mould.Rung ? mould : mould with { Rung = index, Vectors = [] }, timeline, cancellation);
            _comparer.Compare(_engine, mould.Outline, index, queries, _open, answers, cancellation);
        }
    }

    /// <summary>Writes the values of a like problem in a mould, with no error, and returns the mould with its vectors.</summary>
    public Mould Read(
        Mould mould,
        Timeline timeline,
        ReadOnlySpan<Query> queries,
        Span<Jet> answers,
        CancellationToken cancellation
    )
    {
        Pour(mould, timeline, cancellation);
        for (int i = 0; i < queries.Length; i++)
        {
            _probes.Own.Aim(_engine.Stage, queries[i].V);
            answers[i] = new(_probes.Own.SmoothValue(queries[i].X), 0, 0, 0, 0, 0);
        }

        return mould with
        {
            Vectors = [.. _engine.Vectors],
        };
    }

    public void Dispose() => _engine.Dispose();

    private void Pour(Mould mould, Timeline timeline, CancellationToken cancellation)
    {
        _engine.Run(
            new(mould.Outline, mould.Rung, mould.TimeTolerance)
            {
                Solved = timeline,
                Vectors = mould.Vectors is [] ? null : mould.Vectors,
            },
            cancellation
        );
        Work = _engine.Work;
    }

    /// <summary>Under an obstacle the first rung shows where the edge is.</summary>
    private int FirstRung(ReadOnlySpan<Query> queries)
    {
        double loosest = 0;
        foreach (Query query in queries)
        {
            loosest = Math.Max(loosest, query.Tolerance);
        }

        return _outline.Timeline.Periods[0].Obstacle is null && new ErrorRule(_outline).SkipsFirst(loosest) ? 1 : 0;
    }

    /// <summary>Leaves out of the next rungs the queries that are done and the tangents that have settled.</summary>
    private void Narrow(ReadOnlySpan<Query> queries, bool someClosed)
    {
        if (_open.Count == 0)
        {
            return;
        }

        Timeline rest = _wanted.Settled ? _outline.Timeline.Along(_comparer.Unsettled) : _outline.Timeline;
        if (someClosed || rest != _outline.Timeline)
        {
            Draw(rest, queries);
        }

        if (_comparer.ArePriced && _outline.PricedOn is null)
        {
            _outline = _outline with { PricedOn = LastRung };
        }
    }

    /// <summary>Solves on one rung, if the work allows. The first is solved again if it shows a query next to the obstacle's edge.</summary>
    private bool TryClimb(int index, ReadOnlySpan<Query> queries, CancellationToken cancellation)
    {
        double timeTolerance = Math.Min(
            TimeTolerance * _tolerance,
            _outline.Settles ? TimeShareOfAmplitude * _outline.Amplitude : 1
        );
        bool done = _engine.Run(
            new(_outline, index, timeTolerance),
            cancellation,
            index < LeastRungs ? double.MaxValue : _allowed - Work
        );
        if (index == 0 && ShowsEdge(queries))
        {
            _outline = _outline with { IsNearEdge = true };
            _engine.Run(new(_outline, index, timeTolerance), cancellation);
        }

        Work += _engine.Work;
        Mould = done && _wanted.OneMesh ? new(_outline, index, timeTolerance, [.. _engine.Vectors]) : Mould;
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

    /// <summary>Outlines the solution around the open queries, for the least of their tolerances.</summary>
    private void Draw(Timeline timeline, ReadOnlySpan<Query> queries)
    {
        (QueryBox box, double tolerance) = (QueryBox.Of(queries[_open[0]]), double.MaxValue);
        foreach (int i in _open)
        {
            (box, tolerance) = (box.Including(queries[i]), Math.Min(tolerance, queries[i].Tolerance));
        }

        _outline = new(timeline, box, tolerance, wanted: _wanted)
        {
            IsNearEdge = _outline.IsNearEdge,
            PricedOn = _outline.PricedOn,
        };
        _tolerance = tolerance;
    }

    /// <summary>Whether the solution just found has a query next to the obstacle's edge, so that every rung must zoom in.</summary>
    private bool ShowsEdge(ReadOnlySpan<Query> queries)
    {
        double variance = double.NaN;
        for (int k = 0; k < _open.Count && _outline.Timeline.Periods[0].Obstacle is not null; k++)
        {
            Query query = queries[_open[k]];
            if (query.V != variance)
            {
                _probes.Aim(_engine, _outline, variance = query.V, query.Maturity, zooms: 0);
            }

            if (_probes.TouchesObstacle(query.X))
            {
                return true;
            }
        }

        return false;
    }
}
