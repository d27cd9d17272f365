using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Reads a column on each refinement level, compares it with the level before, and says when it is done.</summary>
internal sealed class ColumnComparer
{
    private const int RecordLength = ProbeRing.Count + 1;

    // Beyond this spread of the variance over its mean, the gaps count more in proportion, up to a limit.
    private const double SlowSpread = 4.5,
        MostSlowness = 2.5;

    // The same factor for a value that is cut, if something starts its cut afresh.
    private const double SlownessByRestarts = 2;

    // From this level on, a price swings with the place between two nodes of a sharp exercise boundary, by up to this
    // many times the levels' gap.
    private const int FirstSwingingLevel = 4;
    private const double Swing = 1.5;

    // Columns converge much as a solution under an obstacle does. Their first two levels are too coarse to be believed.
    private static readonly ErrorConstants Constants = ErrorConstants.Obstacle with
    {
        UsualError = 1e-3,
        WindowFactor = 1,
        MostRiskOfFirstPair = 0,
        MostRisk = 8,
        UsualSafety = 1,
        SlowFall = 0,
        FastestFall = 8,
    };

    private readonly ProbeRing _ring = new();
    private readonly Settling _settling = new(firstSlowLevel: 3);
    private readonly Dictionary<Column, int> _firstQueries = [];

    // For each query: the last level's values at the probes, and how far they were from the level before.
    private double[] _records = [];

    public void Begin(Column[] columns, int firstLevel)
    {
        _firstQueries.Clear();
        int queries = 0;
        foreach (Column column in columns)
        {
            _firstQueries[column] = queries;
            queries += column.Queries.Length;
        }

        _settling.Begin(queries, columns.FirstOrDefault()?.Solution.Wanted ?? default, firstLevel);
        _records = new double[queries * RecordLength];
        _records.AsSpan().Fill(double.NaN);
    }

    /// <summary>Writes a column's values as they are, with no error.</summary>
    public void Read(IColumnEngine engine, int place, Column column)
    {
        Stage stage = engine.Show(place);
        for (int i = 0; i < column.Queries.Length; i++)
        {
            _ring.Own.Aim(stage, column.Queries[i].V);
            column.Answers[i] = new(_ring.Own.SmoothValue(column.Queries[i].X), 0, 0, 0, 0, 0);
        }

        column.IsDone = true;
    }

    public void Compare(IColumnEngine engine, int place, Column column, Bundle bundle)
    {
        int level = bundle.Level;
        Stage stage = engine.Show(place);
        ReadOnlySpan<double> rate = _settling.HasDerivatives ? engine.Rate() : [];
        Span<double> probes = stackalloc double[ProbeRing.Count];
        bool isPriced = true,
            isSettledAll = true;
        for (int i = 0, index = _firstQueries[column]; i < column.Queries.Length; i++, index++)
        {
            Query query = column.Queries[i];
            if (i == 0 || query.V != column.Queries[i - 1].V)
            {
                Aim(stage, column, query.V);
            }

            _ring.Read(query.X, probes);
            Jet value = Record(column, i, bundle, probes);
            (Derivative moving, bool isSettled) =
                _settling.HasDerivatives && !query.IsValueOnly
                    ? _settling.Read(index, _ring.Own, rate, column.Solution, level, query, value.Value - value.Error)
                    : (Derivative.None, true);
            column.Answers[i] = _settling.AddTo(value, index) with { IsUnsettled = !isSettled };
            column.IsNearBoundary |=
                level == 0 && !query.IsValueOnly && _ring.TouchesObstacle(column.Timeline.Periods[0], column.Maturity, query.X);
            isPriced &= value.Error <= query.Tolerance;
            isSettledAll &= moving == Derivative.None;
        }

        Conclude(column, bundle, isPriced, isSettledAll);
    }

    /// <summary>The same for a bundle of Europeans, given the probes of each in turn.</summary>
    public void Compare(Bundle bundle, ReadOnlySpan<double> probes)
    {
        foreach (Column column in bundle.Columns)
        {
            column.Answers[0] = Record(column, 0, bundle, probes);
            Conclude(column, bundle, column.Answers[0].Error <= column.Tolerance, isSettled: true);
            probes = probes[ProbeRing.Count..];
        }
    }

    /// <summary>
    /// Gaps fall slowly, and three levels are too few, where the variance sticks at zero and leaves kinks sharp. The same holds where a
    /// dividend, a new piece of the model or a window's end meets a barrier or an exercise boundary. It also holds where dates cut the
    /// wide cells that a few trades share; a trade alone has edges on all its levels.
    /// </summary>
    private static ErrorConstants ConstantsOf(Column column, Bundle bundle)
    {
        Scales scales = column.Solution.Scales;
        Timeline timeline = column.Timeline;
        bool restarts =
            (timeline.HasCuts || column.HasObstacle) && (timeline.Track.HasMoves || timeline.HasPieces || timeline.HasWindow);
        bool cutsCells =
            bundle.IsSmall
            && double.IsFinite(column.Dates.MeanGap)
            && Array.Exists(bundle.Columns, other => other.Maturity != column.Maturity);
        double slowness = Math.Clamp(
            scales.Spread / scales.Level / SlowSpread,
            restarts || cutsCells ? SlownessByRestarts : 1,
            MostSlowness
        );
        return slowness == 1
            ? Constants
            : Constants with
            {
                MostRisk = 0,
                UsualSafety = slowness,
                FastestFall = Constants.FastestFall / slowness,
            };
    }

    private static void Conclude(Column column, Bundle bundle, bool isPriced, bool isSettled)
    {
        column.LastBundle = bundle;
        column.PricedOn ??= isPriced ? bundle.Level : null;
        column.IsPriced = isPriced;
        column.IsDone = isPriced && isSettled;
    }

    /// <summary>A reset today is exact at the spot and only interpolated beside it, so its probes keep to the spot.</summary>
    private void Aim(Stage stage, Column column, double variance)
    {
        double narrowing = column.State is ReturnPayments { Times: [0, ..] } ? 0 : 1;
        _ring.Aim(
            stage,
            column.Timeline.Periods[0],
            variance,
            (column.Today?.Column ?? column).ProbeHorizon,
            narrowing,
            _settling.HasDerivatives
        );
    }

    /// <summary>Replaces a query's record of the probes, and returns its value with the error that their change shows.</summary>
    private Jet Record(Column column, int query, Bundle bundle, ReadOnlySpan<double> probes)
    {
        Span<double> record = _records.AsSpan((_firstQueries[column] + query) * RecordLength, RecordLength);
        column.History?.Add(bundle.Level, query, probes);
        (double[]? less, Jet today) = column.Today?.Beside(column.Queries[query], bundle.Level) ?? default;
        double gap = 0,
            before = record[^1];
        for (int probe = 0; probe < ProbeRing.Count; probe++)
        {
            double now = probes[probe] - (less?[probe] ?? 0);
            gap = Math.Max(gap, Math.Abs(now - record[probe]));
            record[probe] = now;
        }

        record[^1] = gap;
        var estimator = new ErrorEstimator(column.Solution, ConstantsOf(column, bundle), averagesLeverage: true);
        double hidden = column.Dates.HiddenError(bundle.Steps.Before);
        double error = estimator.Estimate(bundle.Level, gap, before, column.Queries[query].Tolerance, hidden);
        error *= bundle.Level >= FirstSwingingLevel && column.HasSharpBoundary ? Swing : 1;
        error += column.State?.Unresolved(bundle.Resolution!) ?? 0;
        return new(today.Value + record[0], 0, 0, 0, 0, Math.Max(error, today.Error));
    }
}
