using System.Numerics;
using System.Runtime.CompilerServices;
using static HestonNative.Simulation.SingleMath;

namespace HestonNative.Simulation;

/// <summary>The standard normal distribution, in single precision.</summary>
internal static class Gaussian
{
    /// <summary>Turns each x into the z with 2Φ(z) − 1 = x, by the polynomials of M. Giles, "Approximating the erfinv function" (2010).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Quantiles(Span<Vector<float>> x)
    {
        Span<Vector<float>> w = stackalloc Vector<float>[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            w[i] = -Log((Vector<float>.One - x[i]) * (Vector<float>.One + x[i]));
        }

        Vector<float> tailsBegin = new(5);
        for (int i = 0; i < x.Length; i++)
        {
            Vector<float> t = w[i] - new Vector<float>(2.5f);
            Vector<float> ratio = new(2.81022636e-08f);
            ratio = Horner(ratio, t, 3.43273939e-07f, -3.5233877e-06f, -4.39150654e-06f, 0.00021858087f);
            ratio = Horner(ratio, t, -0.00125372503f, -0.00417768164f, 0.246640727f, 1.50140941f);
            if (Vector.GreaterThanAny(w[i], tailsBegin))
            {
                t = Vector.SquareRoot(w[i]) - new Vector<float>(3);
                Vector<float> inTail = new(-0.000200214257f);
                inTail = Horner(inTail, t, 0.000100950558f, 0.00134934322f, -0.00367342844f, 0.00573950773f);
                inTail = Horner(inTail, t, -0.0076224613f, 0.00943887047f, 1.00167406f, 2.83297682f);
                ratio = Vector.ConditionalSelect(Vector.GreaterThan(w[i], tailsBegin), inTail, ratio);
            }

            x[i] *= 1.41421356f * ratio;
        }
    }

    /// <summary>Writes 1 − Φ(z), by Abramowitz and Stegun 26.2.17.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Tails(ReadOnlySpan<Vector<float>> z, Span<Vector<float>> tails)
    {
        for (int i = 0; i < z.Length; i++)
        {
            tails[i] = 0.39894228f * Exp(-0.5f * z[i] * z[i]);
        }

        for (int i = 0; i < z.Length; i++)
        {
            Vector<float> t = Vector<float>.One / (Vector<float>.One + 0.2316419f * Vector.Abs(z[i]));
            Vector<float> far = tails[i] * t * Horner(new(1.3302744f), t, -1.821256f, 1.7814779f, -0.35656378f, 0.31938153f);
            tails[i] = Vector.ConditionalSelect(Vector.GreaterThan(z[i], Vector<float>.Zero), far, Vector<float>.One - far);
        }
    }
}
