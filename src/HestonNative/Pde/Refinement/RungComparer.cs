using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Reads each rung at the open queries, compares it with the rung before, and closes the queries that are done.</summary>
internal sealed class RungComparer
{
    // Derivatives whose unrest falls faster than this from one rung to the next are taken to agree by chance.
    private const double FastestFall = 6;

    // The ladder climbs until the derivatives move by this share of what is allowed. If it ends first, the whole will do.
    private const double AimedUnrest = 0.5;

    // Up to this rung, which is still quick, it also climbs for the strict measure of unrest.
    private const int LastStrictRung = 4;

    // In deviations, and as a share of the variance and the maturity.
    private const double Beside = 0.05;

    private readonly Probes _probes = new(),
        _nextProbes = new();

    // For each query: the last rung's values at the probes, how far they were from the rung before, the same for its derivatives,
    // and the derivatives.
    private readonly AlignedBuffer _records = new();
    private Wanted _wanted;
    private int _derivatives,
        _rung;
    private bool _probesMove;

    private int RecordLength => Probes.Count + 2 + _derivatives;

    public void Begin(int queries, Wanted wanted, Timeline timeline)
    {
        (_wanted, _derivatives) = (wanted, Derivatives.Count(wanted.Detail, timeline));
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
                rate = _derivatives > 0 && query.Maturity != maturity ? engine.Rate() : rate;
                (variance, maturity) = (query.V, query.Maturity);
            }

            Span<double> record = _records.Span.Slice(i * RecordLength, RecordLength);
            (double value, double error) = ReadValue(query, rule, engine.TimeError, record);
            (double unrest, bool isCalm) =
                _derivatives > 0 ? ReadDerivatives(engine.Stage, outline, query, rate, record[(Probes.Count + 1)..]) : (0, true);
            if (error < answers[i].Error || error <= query.Tolerance)
            {
                answers[i] = Derivatives.ToJet(record[^_derivatives..], outline.Timeline.Directions) with
                {
                    Value = value,
                    Error = error,
                    IsUnsettled = !(unrest <= 1),
                    IsClearOfFreeValue = !engine.Premium.IsEmpty && _probes.Own.Value(query.X, engine.Premium) > 2 * error,
                };
            }

            if (!(error <= query.Tolerance && isCalm))
            {
                unfinished = unfinished?.Including(query) ?? QueryBox.Of(query);
            }
        }

        Close(queries, open, unfinished, outline.Scales.Length);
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
        _probes.Aim(engine, outline, query.V, query.Maturity, outline.Zooms(_rung), _derivatives > 0);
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

    /// <summary>Replaces the recorded derivatives, and returns their unrest and whether it is low enough to stop.</summary>
    private (double Unrest, bool IsCalm) ReadDerivatives(
        Stage stage,
        in Outline outline,
        in Query query,
        ReadOnlySpan<double> rate,
        Span<double> record
    )
    {
        Span<double> now = stackalloc double[_derivatives];
        Derivatives.Read(_probes.Own, stage, query.X, rate, now);
        (double usual, double strict) = Derivatives.Unrest(now, record[1..], outline, query);
        double unrest = Math.Max(usual, record[0] / FastestFall);
        record[0] = usual;
        now.CopyTo(record[1..]);
        return _wanted.Settled ? (unrest, unrest <= AimedUnrest && (strict <= 1 || _rung >= LastStrictRung)) : (0, true);
    }
}
