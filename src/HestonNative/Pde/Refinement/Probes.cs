using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The points at which two rungs are compared: a ring around the query today. If the first dates come very soon, that ring is too
/// small to show the error of the time after them, so a second one lies at the start of the <see cref="Timeline.Lull"/>.
/// </summary>
internal sealed class Probes
{
    public const int Count = 2 * ProbeRing.Count;

    private readonly ProbeRing _today = new(),
        _atLull = new();
    private Timeline? _timeline;

    /// <summary>The line of the query's own variance today.</summary>
    public FieldLine Own => _today.Own;

    public void Aim(Engine engine, in Outline outline, double variance, double maturity, int zooms, bool derivatives = false)
    {
        (_timeline, double latest) = (outline.Timeline, maturity / Math.Pow(Timeline.ZoomRatio, zooms));
        ref readonly Period first = ref _timeline.Periods[0];
        _today.Aim(engine.Stage, first, variance, Math.Min(first.End, latest), outline.Narrowing, derivatives);
        if (_timeline.Lull > 0)
        {
            ref readonly Period lull = ref _timeline.Periods[_timeline.Lull];
            _atLull.Aim(
                engine.AtLull,
                lull,
                first.Model.MeanVariance(variance, lull.Start),
                Math.Min(lull.Length, latest),
                1,
                false
            );
        }
    }

    /// <summary>Whether the value rests on an obstacle at or near a probe.</summary>
    public bool TouchesObstacle(double x) =>
        _today.TouchesObstacle(_timeline!.Periods[0], _timeline.Maturity, x)
        || (AtLull(x) is { } moved && _atLull.TouchesObstacle(_timeline.Periods[_timeline.Lull], _timeline.Maturity, moved));

    /// <summary>The first value is the query's own.</summary>
    public void Read(double x, Span<double> values)
    {
        _today.Read(x, values);
        values[ProbeRing.Count..Count].Clear();
        if (AtLull(x) is { } moved)
        {
            _atLull.Read(moved, values[ProbeRing.Count..]);
        }
    }

    /// <summary>Where a query is at the start of the lull, unless there is none or its path has stopped.</summary>
    private double? AtLull(double x)
    {
        if (_timeline!.Lull == 0)
        {
            return null;
        }

        (double moved, Period lull) = (_timeline.Track.StartOf(x, _timeline.Lull), _timeline.Periods[_timeline.Lull]);
        return !double.IsFinite(moved) || moved <= lull.Lower?.Level || moved >= lull.Upper?.Level ? null : moved;
    }
}
