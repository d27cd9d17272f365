using System.Runtime.InteropServices;
using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Dense;

namespace HestonNative.Pde;

/// <summary>
/// Solves a timeline on ever finer rungs until each query has its tolerance. Rungs differ in every resolution and in the domain's
/// reach, so their disagreement measures all errors. An instance is a workspace for one thread, and allocates only to grow.
/// </summary>
internal sealed class Ladder(ICellLu lu) : IDisposable
{
    // The work that a solve may take: under a second, or up to ten times that for a tighter tolerance than usual or many periods.
    private const double UsualWork = 6e9,
        UsualTolerance = 4e-6,
        UsualPeriods = 30,
        MostExtraWork = 10;

    // Arnoldi's estimate is several times its true error, so it counts for half. It is held to a share of the tolerance.
    private const double TimeShare = 0.5,
        TimeTolerance = 0.4;

    // A query's record: the last rung's values at the probes, and how far they were from the rung before.
    private const int RecordLength = Probes.Count + 1;

    private readonly Engine _engine = new(lu);
    private readonly Probes _probes = new(),
        _nextProbes = new();
    private readonly AlignedBuffer _records = new(),
        _keys = new();
    private readonly List<int> _open = [];

    /// <summary>The work of the last solve, in multiplications.</summary>
    public double Work { get; private set; }

    /// <summary>
    /// Writes each query's best answer, whose error is infinite if no rungs could be compared. Returns what a user should know
    /// about how the answers were reached, if anything.
    /// </summary>
    public string? Solve(Timeline timeline, ReadOnlySpan<Query> queries, bool greeks, Span<Jet> answers, CancellationToken cancellation)
    {
        answers.Fill(new Jet(0, 0, 0, 0, 0, double.PositiveInfinity));
        _records.Resize(queries.Length * RecordLength).Fill(double.NaN);
        OpenAll(queries);
        double tolerance = Draw(timeline, queries),
            allowed = UsualWork * Math.Clamp(Math.Max(UsualTolerance / tolerance, timeline.Periods.Length / UsualPeriods), 1, MostExtraWork),
            workBefore = 1,
            growthBefore = 1;
        (Work, _engine.Outline.IsNearEdge) = (0, false);
        for (int index = 0; index < Rung.Count; index++)
        {
            int open = _open.Count;
            try
            {
                var rung = new Rung(index, _engine.Outline.Tuning);
                _engine.Run(rung, TimeTolerance * tolerance, cancellation);
                if (index == 0 && FindEdge(queries))
                {
                    _engine.Run(rung, TimeTolerance * tolerance, cancellation);
                }
            }
            catch (ArithmeticException failure)
            {
                return $"a solve failed: {failure.Message}";
            }

            Compare(index, queries, greeks, answers, cancellation);

            // The basis grows by a half and a third in turn, so the next rung's work grows as the one before last did.
            (double next, growthBefore, workBefore) = (_engine.Work * Math.Clamp(growthBefore, 3, 8), _engine.Work / workBefore, _engine.Work);
            Work += _engine.Work;
            if (_open.Count == 0 || (index >= 3 && Work + next > allowed))
            {
                break;
            }

            tolerance = _open.Count < open ? Draw(timeline, queries) : tolerance;
        }

        return null;
    }

    public void Dispose() => _engine.Dispose();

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

    /// <summary>Outlines the solution around the open queries, and returns the least of their tolerances.</summary>
    private double Draw(Timeline timeline, ReadOnlySpan<Query> queries)
    {
        (QueryBox box, double tolerance) = (QueryBox.Of(queries[_open[0]]), double.MaxValue);
        foreach (int i in _open)
        {
            (box, tolerance) = (box.Including(queries[i]), Math.Min(tolerance, queries[i].Tolerance));
        }

        _engine.Outline.Draw(timeline, box, tolerance);
        return tolerance;
    }

    /// <summary>Notes whether the solution just found has a query next to the obstacle's edge, so that every rung must zoom in.</summary>
    private bool FindEdge(ReadOnlySpan<Query> queries)
    {
        (Outline outline, double variance) = (_engine.Outline, double.NaN);
        for (int k = 0; k < _open.Count && outline.Periods[0].IsFloored && !outline.IsNearEdge; k++)
        {
            Query query = queries[_open[k]];
            if (query.V != variance)
            {
                _probes.Aim(_engine, variance = query.V, query.Maturity, zooms: 0);
            }

            outline.IsNearEdge = _probes.TouchesObstacle(outline.Timeline, query.X);
        }

        return outline.IsNearEdge;
    }

    private void Compare(int rung, ReadOnlySpan<Query> queries, bool greeks, Span<Jet> answers, CancellationToken cancellation)
    {
        // The next rung may zoom in further, and is then compared at nearer probes.
        (int zooms, int nextZooms) = (_engine.Outline.Zooms(rung), _engine.Outline.Zooms(rung + 1));
        bool probesMove = nextZooms != zooms;
        var rule = new ErrorRule(_engine.Outline);
        (double variance, double maturity, int kept) = (double.NaN, double.NaN, 0);
        Span<double> values = stackalloc double[Probes.Count];
        ReadOnlySpan<double> rate = [];
        for (int k = 0; k < _open.Count; k++)
        {
            (int i, Query query) = (_open[k], queries[_open[k]]);
            if (query.V != variance || query.Maturity != maturity)
            {
                cancellation.ThrowIfCancellationRequested();
                _engine.MoveTo(query.Maturity);
                rate = greeks && query.Maturity != maturity ? _engine.Rate() : rate;
                (variance, maturity) = (query.V, query.Maturity);
                _probes.Aim(_engine, variance, maturity, zooms);
                if (probesMove)
                {
                    _nextProbes.Aim(_engine, variance, maturity, nextZooms);
                }
            }

            Span<double> record = _records.Span.Slice(i * RecordLength, RecordLength);
            _probes.Read(query.X, values);
            double disagreement = Disagreement(values, record),
                error = rule.Estimate(rung, disagreement, record[^1], query.Tolerance) + TimeShare * _engine.TimeError;
            values.CopyTo(record);
            record[^1] = disagreement;
            if (probesMove)
            {
                _nextProbes.Read(query.X, record);
            }

            if (error < answers[i].Error || error <= query.Tolerance)
            {
                answers[i] = (greeks ? _probes.Own.Derivatives(query.X, rate) : default) with
                {
                    Value = values[0],
                    Error = error,
                    IsClearOfFreeValue = !_engine.Premium.IsEmpty && _probes.Own.Value(query.X, _engine.Premium) > 2 * error,
                };
            }

            if (!(error <= query.Tolerance) || (greeks && rung < 3))
            {
                _open[kept++] = i;
            }
        }

        _open.RemoveRange(kept, _open.Count - kept);
    }

    private static double Disagreement(ReadOnlySpan<double> values, ReadOnlySpan<double> before)
    {
        double largest = 0;
        for (int probe = 0; probe < values.Length; probe++)
        {
            largest = Math.Max(largest, Math.Abs(values[probe] - before[probe]));
        }

        return largest;
    }
}
