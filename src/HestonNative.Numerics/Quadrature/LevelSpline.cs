using System.Runtime.CompilerServices;

namespace HestonNative.Numerics.Quadrature;

/// <summary>
/// The cubic spline through some points that has zero slope at its two end knots, and is constant beyond them. MathNet's spline
/// extrapolates, and does not give its curvatures at the knots.
/// </summary>
internal sealed class LevelSpline
{
    private readonly double[] _knots,
        _values,
        _curvatures;

    /// <param name="knots">Ascending, and at least one.</param>
    /// <param name="values">One for each knot.</param>
    public LevelSpline(double[] knots, double[] values)
    {
        (_knots, _values, _curvatures) = (knots, values, new double[knots.Length]);

        // h(i − 1) M(i − 1) + 2 (h(i − 1) + h(i)) M(i) + h(i) M(i + 1) = 6 (slope(i) − slope(i − 1)), by Thomas's algorithm.
        double[] ratios = new double[knots.Length];
        for (int i = 0; i < knots.Length && knots.Length > 1; i++)
        {
            double left = Width(i - 1),
                pivot = 2 * (left + Width(i)) - (i > 0 ? left * ratios[i - 1] : 0);
            ratios[i] = Width(i) / pivot;
            _curvatures[i] = (6 * (Slope(i) - Slope(i - 1)) - (i > 0 ? left * _curvatures[i - 1] : 0)) / pivot;
        }

        for (int i = knots.Length - 2; i >= 0; i--)
        {
            _curvatures[i] -= ratios[i] * _curvatures[i + 1];
        }
    }

    public ReadOnlySpan<double> Knots => _knots;

    /// <summary>The second derivative at each knot.</summary>
    public ReadOnlySpan<double> Curvatures => _curvatures;

    /// <summary>For each knot, the spline that is 1 there and 0 at the others.</summary>
    public static LevelSpline[] Cardinals(double[] knots) =>
        [.. knots.Select((_, own) => new LevelSpline(knots, [.. knots.Select((_, k) => k == own ? 1.0 : 0)]))];

    /// <summary>The distance from a knot to the next; 0 beyond the ends.</summary>
    public double Width(int knot) => knot >= 0 && knot < _knots.Length - 1 ? _knots[knot + 1] - _knots[knot] : 0;

    /// <summary>The spline with an amount added at one knot.</summary>
    public LevelSpline Raised(int knot, double by)
    {
        double[] values = [.. _values];
        values[knot] += by;
        return new(_knots, values);
    }

    public double At(double x)
    {
        if (!(x > _knots[0] && x < _knots[^1]))
        {
            return x > _knots[0] ? _values[^1] : _values[0];
        }

        int found = Array.BinarySearch(_knots, x);
        return After(found < 0 ? ~found - 1 : found, x);
    }

    /// <summary>Replaces some places by the values there. It is quickest if each is near the one before.</summary>
    public void Evaluate(Span<double> places)
    {
        int knot = 0;
        foreach (ref double x in places)
        {
            if (!(x > _knots[0] && x < _knots[^1]))
            {
                x = At(x);
                continue;
            }

            while (x < _knots[knot] || x >= _knots[knot + 1])
            {
                knot += x < _knots[knot] ? -1 : 1;
            }

            x = After(knot, x);
        }
    }

    /// <summary>The value at an x between a knot and the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double After(int i, double x)
    {
        double width = _knots[i + 1] - _knots[i],
            t = (x - _knots[i]) / width;
        return double.Lerp(_values[i], _values[i + 1], t)
            - width * width * (1 / 6.0) * t * (1 - t) * ((2 - t) * _curvatures[i] + (1 + t) * _curvatures[i + 1]);
    }

    private double Slope(int knot) => Width(knot) > 0 ? (_values[knot + 1] - _values[knot]) / Width(knot) : 0;
}
