using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Reads each rung at the open queries, compares it with the rung before, and closes the queries that are done.</summary>
internal sealed class RungComparer
{
    // In deviations, and as a share of the variance and the maturity.
    private const double Beside = 0.05;

    private readonly Probes _probes = new(),
        _nextProbes = new();

    // For each query: the last rung's values at the probes, and how far they were from the rung before.
    private readonly AlignedBuffer _records = new();
    private readonly Settling _settling = new();
    private int _rung;
    private bool _probesMove;

    /// <summary>The derivatives that the last rung left unsettled at some open query.</summary>
    public Derivative Unsettled { get; private set; }

    /// <summary>Whether every query's value has its tolerance.</summary>
    public bool ArePriced { get; private set; }

    private static int RecordLength => Probes.Count + 1;

    public void Begin(int queries, Wanted wanted, int firstRung)
    {
        _settling.Begin(queries, wanted, firstRung);
        _records.Resize(queries * RecordLength).Fill(double.NaN);
    }

    public void Compare(
        Engine engine,
        in Outline outline,
        int rung,
        ReadOnlySpan<Query> queries,
        List<int> open,
        Span<Jet> answers,
        CancellationToken cancellation
    )
    {
        // The next rung may zoom in further, and is then compared at nearer probes.
        (_rung, _probesMove) = (rung, outline.Zooms(rung + 1) != outline.Zooms(rung));
        (Unsettled, ArePriced) = (Derivative.None, true);
        var rule = new ErrorRule(outline);
        (double variance, double maturity, QueryBox? unfinished) = (double.NaN, double.NaN, null);
        ReadOnlySpan<double> rate = [];
        for (int k = 0; k < open.Count; k++)
        {
            (int i, Query query) = (open[k], queries[open[k]]);
            if (query.V != variance || query.Maturity != maturity)
            {
                cancellation.ThrowIfCancellationRequested();
                Aim(engine, outline, query);
                rate = _settling.HasDerivatives && query.Maturity != maturity ? engine.Rate() : rate;
                (variance, maturity) = (query.V, query.Maturity);
            }

            Span<double> record = _records.Span.Slice(i * RecordLength, RecordLength);
            (double value, double error) = ReadValue(query, rule, engine.TimeError, record);
            (Derivative moving, bool isSettled) = _settling.HasDerivatives
                ? _settling.Read(i, _probes.Own, rate, outline, rung, query, value - error)
                : (Derivative.None, true);
            (Unsettled, ArePriced) = (Unsettled | moving, ArePriced && Math.Min(error, answers[i].Error) <= query.Tolerance);
            if (error < answers[i].Error || error <= query.Tolerance)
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

        if (unfinished is null || !outline.Wanted.OneMesh)
        {
            Close(queries, open, unfinished, outline.Scales.Length);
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

    private void Aim(Engine engine, in Outline outline, in Query query)
    {
        engine.MoveTo(query.Maturity);
        _probes.Aim(engine, outline, query.V, query.Maturity, outline.Zooms(_rung), _settling.HasDerivatives);
        if (_probesMove)
        {
            _nextProbes.Aim(engine, outline, query.V, query.Maturity, outline.Zooms(_rung + 1));
        }
    }

    private (double Value, double Error) ReadValue(in Query query, in ErrorRule rule, double timeError, Span<double> record)
    {
        Span<double> values = stackalloc double[Probes.Count];
        _probes.Read(query.X, values);
        double disagreement = 0;
        for (int probe = 0; probe < values.Length; probe++)
        {
            (disagreement, record[probe]) = (Math.Max(disagreement, Math.Abs(values[probe] - record[probe])), values[probe]);
        }

        double error = rule.Estimate(_rung, disagreement, record[Probes.Count], query.Tolerance, timeError);
        record[Probes.Count] = disagreement;
        if (_probesMove)
        {
            _nextProbes.Read(query.X, record);
        }

        return (values[0], error);
    }
}
