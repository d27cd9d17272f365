using System.Numerics;

namespace HestonNative.Fourier;

/// <summary>The spherical Bessel functions, for which ∫₋₁¹ Pₙ(t) e^(ixt) dt = 2 iⁿ jₙ(x).</summary>
internal static class SphericalBessel
{
    public const int Orders = 16;

    /// <summary>
    /// j₀ to j₁₅. Above |x| = 4 they recur upwards, which loses digits only in the high orders, whose coefficients are tiny.
    /// Below it, fₙ = jₙ (2n + 1)!! / xⁿ recurs downwards from its series.
    /// </summary>
    public static void Evaluate(Vector<double> x, Span<Vector<double>> j)
    {
        Vector<long> small = Vector.LessThan(Vector.Abs(x), new Vector<double>(4));
        if (small != Vector<long>.Zero)
        {
            Vector<double> square = x * x,
                above = Vector<double>.One,
                now = Vector<double>.One,
                factor = Vector<double>.One;
            for (int k = 10; k > 0; k--)
            {
                above = Vector<double>.One - 0.5 / (k * (2 * (Orders + k) + 1)) * square * above;
                now = Vector<double>.One - 0.5 / (k * (2 * (Orders + k) - 1)) * square * now;
            }

            for (int n = Orders - 1; n >= 0; n--)
            {
                j[n] = now;
                (now, above) = (now - 1.0 / ((2 * n + 1) * (2 * n + 3)) * square * above, now);
            }

            for (int n = 1; n < Orders; n++)
            {
                factor *= 1.0 / (2 * n + 1) * x;
                j[n] *= factor;
            }
        }

        if (small != Vector<long>.AllBitsSet)
        {
            (Vector<double> sin, Vector<double> cos) = Vector.SinCos(x);
            Vector<double> inverse = Vector<double>.One / x,
                before = cos * inverse,
                now = sin * inverse;
            for (int n = 0; n < Orders; n++)
            {
                j[n] = Vector.ConditionalSelect(small, j[n], now);
                (now, before) = ((2 * n + 1) * inverse * now - before, now);
            }
        }
    }
}
