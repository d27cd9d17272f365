using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// A point at the start of a period, and four around it. At one point alone two levels can agree by chance. The others lie where
/// paths soon get to, and do not depend on the level.
/// </summary>
internal sealed class ProbeRing
{
    public const int Count = 5;

    // How far the others lie from the point, in the deviations of spot and variance over the horizon.
    private const double Offset = 0.3;

    // The square of the distance from the exercise boundary, in deviations, within which a probe counts as near it.
    private const double NearBoundary = 0.03;

    private readonly FieldLine _own = new(),
        _below = new(),
        _above = new();
    private double _offset,
        _belowShift,
        _aboveShift,
        _low,
        _high;

    public FieldLine Own => _own;

    /// <param name="stage">The solution at the period's start.</param>
    /// <param name="period">The period.</param>
    /// <param name="variance">The point's variance.</param>
    /// <param name="horizon">The time whose deviations set the ring's size.</param>
    /// <param name="narrowing">The factor on lengths in x.</param>
    /// <param name="derivatives">Whether the point's own line is aimed for derivatives too.</param>
    public void Aim(Stage stage, in Period period, double variance, double horizon, double narrowing, bool derivatives)
    {
        (Dynamics model, double soon) = (period.Model, Offset * Offset * horizon);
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
        _offset = Offset * narrowing * new Scales(model, variance, horizon).Length;
        (_low, _high) = (period.Lower?.Level ?? double.NegativeInfinity, period.Upper?.Level ?? double.PositiveInfinity);
    }

    /// <summary>Whether the value rests on the obstacle at or near a probe. It leaves the obstacle as decay × distance² / v.</summary>
    public bool TouchesObstacle(in Period period, double life, double x)
    {
        if (period.Obstacle is not { } obstacle)
        {
            return false;
        }

        Affine decay = period.Decay(obstacle);
        bool Touches(FieldLine line, double at) => line.Value(at) - obstacle.At(at) < NearBoundary * life * decay.At(at);
        return Touches(_own, x) || Touches(_own, Left(x)) || Touches(_below, x) || Touches(_own, Right(x));
    }

    public void Read(double x, Span<double> values)
    {
        values[0] = _own.SmoothValue(x);
        for (int probe = 1; probe < Count; probe++)
        {
            (FieldLine line, double at) = Probe(x, probe);
            values[probe] = line.Value(at);
        }
    }

    /// <summary>Writes the weights with which one probe reads a field. The point itself must lie on an edge.</summary>
    public void WriteWeights(double x, int probe, Span<double> weights)
    {
        (FieldLine line, double at) = Probe(x, probe);
        line.WriteWeights(at, weights);
    }

    private (FieldLine Line, double X) Probe(double x, int probe) =>
        probe switch
        {
            0 => (_own, x),
            1 => (_own, Left(x)),
            2 => (_own, Right(x)),
            3 => (_below, x + _belowShift),
            _ => (_above, x + _aboveShift),
        };

    private double Left(double x) => x - Math.Min(_offset, (x - _low) / 2);

    private double Right(double x) => x + Math.Min(_offset, (_high - x) / 2);
}
