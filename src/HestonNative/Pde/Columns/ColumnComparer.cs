using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Reads a column on each refinement level, compares it with the level before, and says when it is done.</summary>
internal sealed class ColumnComparer
{
    private const int RecordLength = ProbeRing.Count + 1;

    // The probes lie as far out as paths get in this many times the first date's time, but within these shares of the life.
    private const double TimesSoonest = 4,
        LeastShareOfLife = 0.25;

    // Beyond this spread of the variance over its mean, a path state's gaps count more in proportion, up to a limit.
    private const double SlowSpread = 4.5,
        MostSlowness = 2.5;

    private const double SlownessByDividends = 2;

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
        double hidden = column.Dates.HiddenError(bundle.StepBefore);
        Stage stage = engine.Show(place);
        ReadOnlySpan<double> rate = _settling.HasDerivatives ? engine.Rate() : [];
        SolutionScales solution = column.Solution;
        var estimator = new ErrorEstimator(solution, ConstantsOf(column), averagesLeverage: true);
        bool isPriced = true,
            isSettledAll = true;
        for (int i = 0, index = _firstQueries[column]; i < column.Queries.Length; i++, index++)
        {
            Query query = column.Queries[i];
            if (i == 0 || query.V != column.Queries[i - 1].V)
            {
                Aim(stage, column, query.V);
            }

            Span<double> record = _records.AsSpan(index * RecordLength, RecordLength);
            double before = record[^1],
                gap = record[^1] = Disagreement(query.X, record),
                error = estimator.Estimate(level, gap, before, query.Tolerance, hidden);
            (Derivative moving, bool isSettled) =
                _settling.HasDerivatives && !query.IsValueOnly
                    ? _settling.Read(index, _ring.Own, rate, solution, level, query, record[0] - error)
                    : (Derivative.None, true);
            column.Answers[i] = _settling.AddTo(new(record[0], 0, 0, 0, 0, error), index) with { IsUnsettled = !isSettled };
            column.IsNearBoundary |=
                level == 0 && !query.IsValueOnly && _ring.TouchesObstacle(column.Timeline.Periods[0], column.Maturity, query.X);
            isPriced &= error <= query.Tolerance;
            isSettledAll &= moving == Derivative.None;
        }

        column.PricedOn ??= isPriced ? level : null;
        column.IsPriced = isPriced;
        column.IsDone = isPriced && isSettledAll;
    }

    /// <summary>
    /// Gaps fall slowly where the variance sticks at zero and leaves a path state's kinks sharp all over the mesh, and where each
    /// dividend starts an exercise boundary afresh.
    /// </summary>
    private static ErrorConstants ConstantsOf(Column column)
    {
        Scales scales = column.Solution.Scales;
        double slowness =
            column.State is not null ? Math.Clamp(scales.Spread / scales.Level / SlowSpread, 1, MostSlowness)
            : column.HasObstacle && column.Timeline.Track.HasMoves ? SlownessByDividends
            : 1;
        return slowness == 1 ? Constants : Constants with { UsualSafety = slowness, FastestFall = Constants.FastestFall / slowness };
    }

    /// <summary>The variance basis is that of the model's first piece, so the probes stay within that time.</summary>
    private void Aim(Stage stage, Column column, double variance)
    {
        ReadOnlySpan<Period> periods = column.Timeline.Periods;
        double horizon = Math.Clamp(TimesSoonest * column.Dates.Soonest, LeastShareOfLife * column.Maturity, column.Maturity);
        horizon = Math.Min(horizon, Period.TakePiece(ref periods, 0).Length);

        // A reset today is exact at the spot, and only interpolated beside it.
        double narrowing = column.State is ReturnPayments { Times: [0, ..] } ? 0 : 1;
        _ring.Aim(stage, column.Timeline.Periods[0], variance, horizon, narrowing, _settling.HasDerivatives);
    }

    /// <summary>Replaces a record of the probes, and returns their largest change.</summary>
    private double Disagreement(double x, Span<double> record)
    {
        Span<double> values = stackalloc double[ProbeRing.Count];
        _ring.Read(x, values);
        double largest = 0;
        for (int probe = 0; probe < values.Length; probe++)
        {
            largest = Math.Max(largest, Math.Abs(values[probe] - record[probe]));
            record[probe] = values[probe];
        }

        return largest;
    }
}
