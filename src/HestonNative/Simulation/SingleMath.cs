using System.Numerics;
using System.Runtime.CompilerServices;

namespace HestonNative.Simulation;

/// <summary>Logarithms and exponentials to single precision. Those of <see cref="Vector"/> care for special values, and are slower.</summary>
internal static class SingleMath
{
    private const int FractionBits = 23;
    private const int BitsOfRootHalf = 0x3F3504F3;
    private const float Log2 = 0.69314718f;

    /// <summary>Of a positive normal number, as 2ⁿ m with m near 1: log m = 2 artanh s, where s = (m − 1) / (m + 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log(Vector<float> x)
    {
        Vector<int> n = (Vector.AsVectorInt32(x) - new Vector<int>(BitsOfRootHalf)) >> FractionBits;
        Vector<float> m = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (n << FractionBits));
        Vector<float> s = (m - Vector<float>.One) / (m + Vector<float>.One);
        return Log2 * Vector.ConvertToSingle(n) + s * Horner(new(2f / 9), s * s, 2f / 7, 2f / 5, 2f / 3, 2);
    }

    /// <summary>Of a number from −80 to 80, as 2ⁿ times Taylor's series of the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Exp(Vector<float> x)
    {
        Vector<float> n = Vector.Round(x * (1 / Log2));
        Vector<float> rest = x - Log2 * n;
        Vector<float> series = Horner(new(1f / 40320), rest, 1f / 5040, 1f / 720, 1f / 120, 1f / 24);
        series = Horner(series, rest, 1f / 6, 1f / 2, 1, 1);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.ConvertToInt32Native(n) << FractionBits));
    }

    /// <summary>Four steps of Horner's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Horner(Vector<float> sum, Vector<float> t, float a, float b, float c, float d)
    {
        sum = Vector.MultiplyAddEstimate(sum, t, new(a));
        sum = Vector.MultiplyAddEstimate(sum, t, new(b));
        sum = Vector.MultiplyAddEstimate(sum, t, new(c));
        return Vector.MultiplyAddEstimate(sum, t, new(d));
    }
}
