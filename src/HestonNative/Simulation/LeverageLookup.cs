using System.Numerics;
using System.Runtime.CompilerServices;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Simulation;

/// <summary>A leverage at one time, tabulated so finely in log S that the nearest entry serves. It is level beyond the table.</summary>
internal sealed class LeverageLookup
{
    private const int EntriesPerKnot = 256;
    private const int MostEntries = 1 << 14;

    private readonly float[] _values;
    private readonly double _first;
    private readonly double _spacing;

    /// <param name="logarithm">log L in log S.</param>
    public LeverageLookup(LevelSpline logarithm)
    {
        _first = logarithm.Knots[0];
        double range = logarithm.Knots[^1] - _first;
        double narrowest = Enumerable.Range(0, logarithm.Knots.Length - 1).Select(logarithm.Width).DefaultIfEmpty(1).Min();
        int gaps = (int)Math.Min(Math.Ceiling(EntriesPerKnot * range / narrowest), MostEntries);
        _spacing = gaps == 0 ? 1 : range / gaps;
        _values = [.. Enumerable.Range(0, gaps + 1).Select(k => (float)Math.Exp(logarithm.At(_first + k * _spacing)))];
        Steepness = _values.Zip(_values.Skip(1), (left, right) => Math.Abs(right - left) / _spacing).DefaultIfEmpty().Max();
    }

    /// <summary>The largest slope of L in log S.</summary>
    public double Steepness { get; }

    /// <summary>Writes L at log S = logForward + x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(float[] x, double logForward, float[] leverage)
    {
        Vector<float> scale = new((float)(1 / _spacing));
        Vector<float> offset = new((float)((logForward - _first) / _spacing + 0.5));
        Vector<float> last = new(_values.Length - 1);
        Span<int> places = stackalloc int[Block.Paths];
        Span<Vector<float>> spots = x.Vectors();
        for (int i = 0; i < spots.Length; i++)
        {
            Vector<float> place = Vector.ClampNative(spots[i] * scale + offset, Vector<float>.Zero, last);
            Vector.ConvertToInt32Native(place).CopyTo(places[(i * Vector<int>.Count)..]);
        }

        float[] values = _values;
        for (int path = 0; path < leverage.Length; path++)
        {
            leverage[path] = values[places[path]];
        }
    }
}
