using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The points at which two levels are compared: a ring around the query today. If the first dates come very soon, that ring is
/// too small to show the error of the time after them, so a second one lies at the start of the
/// <see cref="Timeline.AfterFirstDates"/>.
/// </summary>
internal sealed class Probes
{
    public const int Count = 2 * ProbeRing.Count;

    private readonly ProbeRing _today = new(),
        _afterFirstDates = new();
    private Timeline? _timeline;

    /// <summary>The line of the query's own variance today.</summary>
    public FieldLine Own => _today.Own;

    public void Aim(
        Engine engine,
        in SolutionScales solution,
        double variance,
        double maturity,
        int zooms,
        bool derivatives = false
    )
    {
        (_timeline, double latest) = (solution.Timeline, maturity / Math.Pow(Timeline.ZoomRatio, zooms));
        ref readonly Period first = ref _timeline.Periods[0];
        _today.Aim(engine.Stage, first, variance, Math.Min(first.End, latest), solution.Narrowing, derivatives);
        if (_timeline.AfterFirstDates > 0)
        {
            ref readonly Period later = ref _timeline.Periods[_timeline.AfterFirstDates];
            _afterFirstDates.Aim(
                engine.AfterFirstDates,
                later,
                first.Model.MeanVariance(variance, later.Start),
                Math.Min(later.Length, latest),
                1,
                false
            );
        }
    }

    /// <summary>Whether the value rests on an obstacle at or near a probe.</summary>
    public bool TouchesObstacle(double x) =>
        _today.TouchesObstacle(_timeline!.Periods[0], _timeline.Maturity, x)
        || (
            AfterFirstDates(x) is { } moved
            && _afterFirstDates.TouchesObstacle(_timeline.Periods[_timeline.AfterFirstDates], _timeline.Maturity, moved)
        );

    /// <summary>The first value is the query's own.</summary>
    public void Read(double x, Span<double> values)
    {
        _today.Read(x, values);
        values[ProbeRing.Count..Count].Clear();
        if (AfterFirstDates(x) is { } moved)
        {
            _afterFirstDates.Read(moved, values[ProbeRing.Count..]);
        }
    }

    /// <summary>Where a query is just after the first dates, unless there are none or its path has stopped.</summary>
    private double? AfterFirstDates(double x)
    {
        if (_timeline!.AfterFirstDates == 0)
        {
            return null;
        }

        double moved = _timeline.Track.StartOf(x, _timeline.AfterFirstDates);
        Period later = _timeline.Periods[_timeline.AfterFirstDates];
        return !double.IsFinite(moved) || moved <= later.Lower?.Level || moved >= later.Upper?.Level ? null : moved;
    }
}
