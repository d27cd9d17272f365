using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Kernels;

/// <summary>Converts short runs of an even length between doubles and either precision, too short for a library call to pay.</summary>
internal static class Precision
{
    /// <summary>Adds a constant and then rounds.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Round<T>(ReadOnlySpan<double> from, double added, Span<T> to)
        where T : unmanaged
    {
        ReadOnlySpan<Vector128<double>> pairs = MemoryMarshal.Cast<double, Vector128<double>>(from);
        for (int i = 0; i < pairs.Length; i++)
        {
            Vector128<double> pair = pairs[i] + Vector128.Create(added);
            if (typeof(T) == typeof(double))
            {
                MemoryMarshal.Cast<T, Vector128<double>>(to)[i] = pair;
            }
            else
            {
                MemoryMarshal.Cast<T, double>(to)[i] = Vector128.Narrow(pair, pair).AsDouble().ToScalar();
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static void Widen<T>(ReadOnlySpan<T> from, Span<double> to)
        where T : unmanaged
    {
        Span<Vector128<double>> pairs = MemoryMarshal.Cast<double, Vector128<double>>(to);
        for (int i = 0; i < pairs.Length; i++)
        {
            pairs[i] =
                typeof(T) == typeof(double)
                    ? MemoryMarshal.Cast<T, Vector128<double>>(from)[i]
                    : Vector128.WidenLower(Vector128.CreateScalarUnsafe(MemoryMarshal.Cast<T, double>(from)[i]).AsSingle());
        }
    }
}
