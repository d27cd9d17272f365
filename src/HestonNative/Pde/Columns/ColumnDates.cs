using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// What a column's dates ask of its time steps. The first steps from a discontinuity err by a few per cent of their effect. Later
/// steps make that good, unless a date cuts the value or the leverage changes before they come. Levels that all take one step there
/// share that error, and do not show it.
/// </summary>
internal sealed class ColumnDates
{
    // A first date matters for the mesh if it cuts the value within this many of its own deviations from a query.
    private const double NearFirstDate = 4;

    // The errors of one step before a change of the leverage, per unit of the discontinuity and of the change in log L. That at a
    // barrier grows with the step's share of the life, and that of any other discontinuity with its root.
    private const double CornerError = 0.06,
        DiscontinuityError = 6e-3;

    private readonly Timeline _timeline;
    private readonly Scales _scales;
    private readonly double _origin;

    // The times at which the value is cut, ascending, and last the maturity.
    private readonly List<double> _cuts = [];
    private readonly List<(double Time, double Length, double Error)> _hiddenErrors = [];

    public ColumnDates(in SolutionScales solution, double origin, double tolerance)
    {
        _timeline = solution.Timeline;
        _scales = solution.Scales;
        _origin = origin;
        Soonest = _timeline.Maturity;
        ReadOnlySpan<Period> periods = _timeline.Periods;
        for (int i = 0; i < periods.Length; i++)
        {
            if (i == periods.Length - 1 || (_timeline.BreaksAfter(i) && Cuts(periods[i], periods[i + 1])))
            {
                _cuts.Add(periods[i].End);
                Soonest =
                    i < periods.Length - 1 && IsNear(periods[i], periods[i + 1], solution.Box)
                        ? Math.Min(Soonest, periods[i].End)
                        : Soonest;
            }

            if (i > 0 && !periods[i].Date.IsEmpty && !Equals(periods[i].Leverage, periods[i - 1].Leverage))
            {
                AddHiddenError(periods[i - 1], periods[i]);
            }
        }

        LeastGap = LeastGapWithin(0, _timeline.Maturity);
        MeanGap = _cuts.Count > 1 ? _timeline.Maturity / _cuts.Count : double.PositiveInfinity;
        CornerTime = periods is [.., var before, var last] && ErrorAtCorners(before, last) > tolerance ? last.Length : null;
    }

    /// <summary>The first time at which the value is not smooth near the queries.</summary>
    public double Soonest { get; }

    /// <summary>The mean time between the dates that cut the value; infinite if there are none but the last.</summary>
    public double MeanGap { get; }

    public double LeastGap { get; }

    /// <summary>The time from the last change of the leverage to the maturity, if the corner at a barrier needs steps of its own in it.</summary>
    public double? CornerTime { get; }

    /// <summary>The least of the gaps that overlap a stretch of time.</summary>
    public double LeastGapWithin(double start, double end)
    {
        double least = double.PositiveInfinity;
        int found = _cuts.BinarySearch(start);
        for (int i = Math.Max(found < 0 ? ~found : found + 1, 1); i < _cuts.Count && _cuts[i - 1] < end; i++)
        {
            least = Math.Min(least, _cuts[i] - _cuts[i - 1]);
        }

        return least;
    }

    /// <summary>The error that no comparison of levels may show, given the length of the steps before each time.</summary>
    public double HiddenError(Func<double, double> stepBefore)
    {
        double sum = 0;
        foreach ((double time, double length, double error) in _hiddenErrors)
        {
            double steps = Math.Max(length / stepBefore(time), 1);
            sum = double.Hypot(sum, error / (steps * steps * steps));
        }

        return sum;
    }

    /// <summary>A dividend leaves the value as smooth as it was, unless it moves it against a barrier or off an obstacle.</summary>
    private static bool Cuts(in Period period, in Period next) =>
        period.HasBarrier || next.HasBarrier || period.Obstacle is not null || double.IsFinite(period.Date.DistanceFromCuts(0));

    private double DeviationOver(double time) => _scales.Deviation * Math.Sqrt(time / _timeline.Maturity);

    private bool IsNear(in Period period, in Period next, in QueryBox box)
    {
        double middle = (box.LowX + box.HighX) / 2,
            distance = Math.Min(period.Clearance(middle), next.DistanceFromBarriers(middle)) - (box.HighX - box.LowX) / 2;
        return distance < NearFirstDate * DeviationOver(period.End);
    }

    /// <summary>The largest change of log L from one period to the next, over the way that paths go from x in the later one.</summary>
    private double ChangeOfLeverage(in Period before, in Period period, double x)
    {
        double largest = 0;
        for (int side = -1; side <= 1 && !Equals(period.Leverage, before.Leverage); side++)
        {
            double at = x + side * DeviationOver(period.Length);
            largest = Math.Max(largest, Math.Abs(Math.Log(period.Leverage!.At(at) / before.Leverage!.At(at))));
        }

        return largest;
    }

    private void AddHiddenError(in Period before, in Period period)
    {
        double size = 0;
        foreach (Singularity singularity in period.Date.Singularities)
        {
            if (singularity.Kind == SingularityKind.Discontinuity && double.IsFinite(singularity.X))
            {
                double remoteness = (singularity.X - _origin) / DeviationOver(period.End);
                size += singularity.Size * ChangeOfLeverage(before, period, singularity.X) / (1 + remoteness * remoteness);
            }
        }

        if (size > 0)
        {
            _hiddenErrors.Add((period.End, period.Length, DiscontinuityError * size * Math.Sqrt(period.Length / period.End)));
        }
    }

    private double ErrorAtCorners(in Period before, in Period last)
    {
        double size = 0;
        foreach (ContinuousBarrier? candidate in (ReadOnlySpan<ContinuousBarrier?>)[last.Lower, last.Upper])
        {
            if (candidate is { Level: var level } barrier)
            {
                size += Math.Abs(_timeline.Payoff.At(level) - barrier.Value) * ChangeOfLeverage(before, last, level);
            }
        }

        return CornerError * size * last.Length / last.End;
    }
}
