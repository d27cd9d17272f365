using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Reads each level at the open queries, compares it with the level before, and closes the queries that are done.
/// </summary>
internal sealed class LevelComparer
{
    // In deviations, and as a share of the variance and the maturity.
    private const double Beside = 0.05;

    private readonly Probes _probes = new(),
        _nextProbes = new();

    // For each query: the last level's values at the probes, and how far they were from the level before.
    private readonly AlignedBuffer _records = new();
    private readonly Settling _settling = new();
    private int _level;
    private bool _probesMove;

    /// <summary>The derivatives that the last level left unsettled at some open query.</summary>
    public Derivative Unsettled { get; private set; }

    /// <summary>Whether every query's value has its tolerance.</summary>
    public bool ArePriced { get; private set; }

    private static int RecordLength => Probes.Count + 1;

    public void Begin(int queries, Wanted wanted, int firstLevel)
    {
        _settling.Begin(queries, wanted, firstLevel);
        _records.Resize(queries * RecordLength).Fill(double.NaN);
    }

    public void Compare(
        Engine engine,
        in SolutionScales solution,
        int level,
        ReadOnlySpan<Query> queries,
        List<int> open,
        Span<Jet> answers,
        CancellationToken cancellation
    )
    {
        // The next level may zoom in further, and is then compared at nearer probes.
        (_level, _probesMove) = (level, solution.Zooms(level + 1) != solution.Zooms(level));
        (Unsettled, ArePriced) = (Derivative.None, true);
        var estimator = new ErrorEstimator(solution);
        (double variance, double maturity, QueryBox? unfinished) = (double.NaN, double.NaN, null);
        ReadOnlySpan<double> rate = [];
        for (int k = 0; k < open.Count; k++)
        {
            (int i, Query query) = (open[k], queries[open[k]]);
            if (query.V != variance || query.Maturity != maturity)
            {
                cancellation.ThrowIfCancellationRequested();
                Aim(engine, solution, query);
                rate = _settling.HasDerivatives && query.Maturity != maturity ? engine.Rate() : rate;
                (variance, maturity) = (query.V, query.Maturity);
            }

            Span<double> record = _records.Span.Slice(i * RecordLength, RecordLength);
            (double value, double error) = ReadValue(query, estimator, engine.TimeError, record);
            (Derivative moving, bool isSettled) = _settling.HasDerivatives && !query.IsValueOnly
                ? _settling.Read(i, _probes.Own, rate, solution, level, query, value - error)
                : (Derivative.None, true);
            (Unsettled, ArePriced) = (Unsettled | moving, ArePriced && Math.Min(error, answers[i].Error) <= query.Tolerance);

            // An earlier level's smaller estimate stands only while this one's value does not refute it.
            if (error < answers[i].Error || error <= query.Tolerance || Math.Abs(value - answers[i].Value) > answers[i].Error)
            {
                bool isClear = !engine.Premium.IsEmpty && _probes.Own.Value(query.X, engine.Premium) > 2 * error;
                answers[i] = new(value, 0, 0, 0, 0, error) { IsClearOfFreeValue = isClear };
            }

            answers[i] = _settling.AddTo(answers[i], i) with { IsUnsettled = !isSettled };
            if (!(answers[i].Error <= query.Tolerance && moving == Derivative.None))
            {
                unfinished = unfinished?.Including(query) ?? QueryBox.Of(query);
            }
        }

        if (unfinished is null || !solution.Wanted.OneMesh)
        {
            Close(queries, open, unfinished, solution.Scales.Length);
        }
    }

    /// <summary>A query that is done stays open beside one that is not, since it may be a bump of that one and costs nothing more.</summary>
    private static void Close(ReadOnlySpan<Query> queries, List<int> open, QueryBox? unfinished, double length)
    {
        int kept = 0;
        for (int k = 0; k < open.Count && unfinished is { } box; k++)
        {
            if (box.IsBeside(queries[open[k]], Beside * length, Beside))
            {
                open[kept++] = open[k];
            }
        }

        open.RemoveRange(kept, open.Count - kept);
    }

    private void Aim(Engine engine, in SolutionScales solution, in Query query)
    {
        engine.MoveTo(query.Maturity);
        _probes.Aim(engine, solution, query.V, query.Maturity, solution.Zooms(_level), _settling.HasDerivatives);
        if (_probesMove)
        {
            _nextProbes.Aim(engine, solution, query.V, query.Maturity, solution.Zooms(_level + 1));
        }
    }

    private (double Value, double Error) ReadValue(
        in Query query,
        in ErrorEstimator estimator,
        double timeError,
        Span<double> record
    )
    {
        Span<double> values = stackalloc double[Probes.Count];
        _probes.Read(query.X, values);
        double disagreement = 0;
        for (int probe = 0; probe < values.Length; probe++)
        {
            (disagreement, record[probe]) = (Math.Max(disagreement, Math.Abs(values[probe] - record[probe])), values[probe]);
        }

        double error = estimator.Estimate(_level, disagreement, record[Probes.Count], query.Tolerance, timeError);
        record[Probes.Count] = disagreement;
        if (_probesMove)
        {
            _nextProbes.Read(query.X, record);
        }

        return (values[0], error);
    }
}
