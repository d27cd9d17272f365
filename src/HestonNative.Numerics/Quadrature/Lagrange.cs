namespace HestonNative.Numerics.Quadrature;

/// <summary>Interpolation by one polynomial through a few points.</summary>
internal static class Lagrange
{
    public const int MostPoints = 16;

    /// <summary>Chebyshev's points of a range, ascending. A range of no width has one.</summary>
    public static double[] Points(double low, double high, int count) =>
        high - low < 1e-9
            ? [low]
            :
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(k => double.Lerp(low, high, (1 - Math.Cos(Math.PI * (k + 0.5) / count)) / 2)),
            ];

    /// <summary>Writes each point's share of the value at x, times a factor.</summary>
    public static void Weigh(ReadOnlySpan<double> points, double x, double factor, Span<double> shares)
    {
        for (int k = 0; k < points.Length; k++)
        {
            shares[k] = factor;
            foreach (double other in points)
            {
                shares[k] *= other == points[k] ? 1 : (x - other) / (points[k] - other);
            }
        }
    }
}
