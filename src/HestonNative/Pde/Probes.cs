using HestonNative.Models;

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

    private readonly FieldLine _own = new(),
        _below = new(),
        _above = new();
    private double _offset,
        _low,
        _high;

    public FieldLine Own => _own;

    public void Aim(Engine engine, double variance, double maturity, int zooms)
    {
        (Stage stage, Period first) = (engine.Stage, engine.Outline.Timeline.Periods[0]);
        double horizon = Math.Min(first.End, first.IsFloored ? maturity / Math.Pow(Outline.ZoomRatio, zooms) : maturity),
            soon = Offset * Offset * horizon;
        Dynamics model = first.Model;
        double mean = model.MeanVariance(variance, soon),
            width = model.Sigma * Math.Sqrt(model.Memory(soon) * (variance + mean) / 2);
        _own.Aim(stage, variance);
        _below.Aim(stage, Math.Max(mean - width, 0.6 * Math.Min(mean, variance)));
        _above.Aim(stage, mean + Math.Min(width, Math.Max(mean, variance)));
        _offset = Offset * new Scales(model, variance, horizon).Length;
        (_low, _high) = (first.Lower?.Level ?? double.NegativeInfinity, first.Upper?.Level ?? double.PositiveInfinity);
    }

    public void Read(double x, Span<double> values)
    {
        double left = x - Math.Min(_offset, (x - _low) / 2),
            right = x + Math.Min(_offset, (_high - x) / 2);
        values[0] = _own.Value(x);
        values[1] = _own.Value(left);
        values[2] = _own.Value(right);
        values[3] = _below.Value(x);
        values[4] = _above.Value(x);
    }
}
