using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// The points around a query at which two rungs are compared. At the query alone they can agree by chance. The points lie where
/// paths soon get to, and do not depend on the rung.
/// </summary>
internal sealed class Probes
{
    public const int Count = 5;

    // How far the others lie from the query, in the deviations of spot and variance up to the first event.
    private const double Offset = 0.3;

    // The square of the distance from the obstacle's edge, in deviations, within which a probe counts as near it.
    private const double NearEdge = 0.03;

    private readonly FieldLine _own = new(),
        _below = new(),
        _above = new();
    private double _offset,
        _belowShift,
        _aboveShift,
        _low,
        _high;

    public FieldLine Own => _own;

    public void Aim(Stage stage, in Outline outline, double variance, double maturity, int zooms, bool derivatives = false)
    {
        ref readonly Period first = ref outline.Timeline.Periods[0];
        double horizon = Math.Min(first.End, maturity / Math.Pow(Timeline.ZoomRatio, zooms)),
            soon = Offset * Offset * horizon;
        Dynamics model = first.Model;
        double mean = model.MeanVariance(variance, soon),
            width = model.Sigma * Math.Sqrt(model.Memory(soon) * (variance + mean) / 2);
        (double below, double above) = (
            Math.Max(mean - width, 0.6 * Math.Min(mean, variance)),
            mean + Math.Min(width, Math.Max(mean, variance))
        );
        _own.Aim(stage, variance, derivatives);
        _below.Aim(stage, below);
        _above.Aim(stage, above);

        // Where the mesh is sheared, paths keep close to its lines.
        (_belowShift, _aboveShift) = (
            stage.Basis.Stretch.Shear * (below - variance),
            stage.Basis.Stretch.Shear * (above - variance)
        );
        _offset = Offset * outline.Narrowing * new Scales(model, variance, horizon).Length;
        (_low, _high) = (first.Lower?.Level ?? double.NegativeInfinity, first.Upper?.Level ?? double.PositiveInfinity);
    }

    /// <summary>Whether the value rests on the obstacle at or near a probe. It leaves the obstacle as decay × distance² / v.</summary>
    public bool TouchesObstacle(Timeline timeline, double x)
    {
        (Affine obstacle, Period first) = (timeline.Periods[0].Obstacle!.Value, timeline.Periods[0]);
        bool Touches(FieldLine line, double at) =>
            line.Value(at) - obstacle.At(at) < NearEdge * timeline.Maturity * first.Decay(obstacle).At(at);
        return Touches(_own, x) || Touches(_own, Left(x)) || Touches(_below, x) || Touches(_own, Right(x));
    }

    public void Read(double x, Span<double> values)
    {
        values[0] = _own.Value(x);
        values[1] = _own.Value(Left(x));
        values[2] = _own.Value(Right(x));
        values[3] = _below.Value(x + _belowShift);
        values[4] = _above.Value(x + _aboveShift);
    }

    private double Left(double x) => x - Math.Min(_offset, (x - _low) / 2);

    private double Right(double x) => x + Math.Min(_offset, (_high - x) / 2);
}
