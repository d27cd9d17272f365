using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HestonNative.Numerics.Quadrature;

/// <summary>
/// Stieltjes's procedure. The polynomials that are orthonormal on a discrete measure w obey q₀ = 1 / norms[0] and
/// norms[k + 1] q(k + 1) = (t − centres[k]) q(k) − norms[k] q(k − 1).
/// </summary>
internal static class Stieltjes
{
    /// <summary>Finds the recurrence for any number of points.</summary>
    public static void Recurrence(
        ReadOnlySpan<double> points,
        ReadOnlySpan<double> weights,
        Span<double> centres,
        Span<double> norms
    )
    {
        int count = (points.Length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        (double[] padded, double[] table) = (new double[count], new double[count * centres.Length]);
        points.CopyTo(padded);
        for (int q = 0; q < weights.Length; q++)
        {
            table[q] = Math.Sqrt(weights[q]);
        }

        Tabulate(padded, table, centres, norms);
    }

    /// <summary>Finds it for points in whole vectors. The table starts with √w, and gets a column of √w q(k) for each polynomial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Tabulate(ReadOnlySpan<double> points, Span<double> table, Span<double> centres, Span<double> norms)
    {
        ReadOnlySpan<Vector<double>> t = MemoryMarshal.Cast<double, Vector<double>>(points);
        Span<Vector<double>> values = MemoryMarshal.Cast<double, Vector<double>>(table);
        for (int k = 0, now = 0; k < centres.Length; k++, now += t.Length)
        {
            (Vector<double> mass, Vector<double> moment) = (default, default);
            for (int i = 0; i < t.Length; i++)
            {
                Vector<double> share = values[now + i] * values[now + i];
                (mass, moment) = (mass + share, moment + share * t[i]);
            }

            double total = Vector.Sum(mass),
                norm = norms[k] = Math.Sqrt(total),
                inverse = 1 / norm;
            var centre = new Vector<double>(centres[k] = Vector.Sum(moment) / total);
            for (int i = 0; i < t.Length; i++)
            {
                Vector<double> value = values[now + i] *= inverse;
                if (k + 1 < centres.Length)
                {
                    values[now + t.Length + i] = (t[i] - centre) * value - (k > 0 ? norm * values[now - t.Length + i] : default);
                }
            }
        }
    }
}
