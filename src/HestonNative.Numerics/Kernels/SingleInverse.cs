using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Kernels;

/// <summary>Inverts a matrix in single precision, for one vector width. Rows come in whole vectors.</summary>
[SkipLocalsInit]
internal static unsafe class SingleInverse<T>
    where T : struct, ILanes<T, float>
{
    private const int Pivots = 4;

    /// <summary>Gauss-Jordan in place, on a panel of four columns at a time.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Invert(float* a, nint size)
    {
        Vector128<float>* pivotRows = stackalloc Vector128<float>[(int)size];
        for (nint k = 0; k < size; k += Pivots)
        {
            // Every column loses its pivot rows, and all but the panel's own gain the finished panel times them.
            for (nint column = 0; column < size; column++)
            {
                pivotRows[column] = Vector128.Load(a + column * size + k);
                Vector128<float>.Zero.Store(a + column * size + k);
            }

            FinishPanel(a + k * size, size, k, pivotRows + k);
            for (nint row = 0; row < size; row += 2 * T.Count)
            {
                // An odd vector is paired with itself.
                Update(a + row, size, k, row + T.Count < size ? T.Count : 0, (float*)pivotRows);
            }
        }
    }

    /// <summary>With B the pivot block, a panel P becomes −P B⁻¹, with B⁻¹ in the pivot rows. A singular B leaves no numbers.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void FinishPanel(float* panel, nint size, nint k, Vector128<float>* block)
    {
        InvertBlock(block);
        Vector128<float>* negated = stackalloc[] { -block[0], -block[1], -block[2], -block[3] };
        for (float* strip = panel; strip < panel + size; strip += T.Count)
        {
            (T p0, T p1, T p2, T p3) = (T.Load(strip), T.Load(strip + size), T.Load(strip + 2 * size), T.Load(strip + 3 * size));
            for (nint j = 0; j < Pivots; j++)
            {
                float* f = (float*)(negated + j);
                T.Store(
                    strip + j * size,
                    Sum(default, p0, T.Splat(f[0]), p1, T.Splat(f[1]), p2, T.Splat(f[2]), p3, T.Splat(f[3]))
                );
            }
        }

        for (nint j = 0; j < Pivots; j++)
        {
            block[j].Store(panel + j * size + k);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void InvertBlock(Vector128<float>* block)
    {
        (Vector128<float> a, Vector128<float> b, Vector128<float> c, Vector128<float> d) = (
            block[0],
            block[1],
            block[2],
            block[3]
        );
        Eliminate(0, ref a, ref b, ref c, ref d);
        Eliminate(1, ref b, ref a, ref c, ref d);
        Eliminate(2, ref c, ref a, ref b, ref d);
        Eliminate(3, ref d, ref a, ref b, ref c);
        (block[0], block[1], block[2], block[3]) = (a, b, c, d);
    }

    /// <summary>One step of Gauss-Jordan on four columns, whose pivot is in a row of the first.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Eliminate(
        int row,
        ref Vector128<float> own,
        ref Vector128<float> a,
        ref Vector128<float> b,
        ref Vector128<float> c
    )
    {
        own = own.WithElement(row, -1) / -own[row];
        a = a.WithElement(row, 0) + own * a[row];
        b = b.WithElement(row, 0) + own * b[row];
        c = c.WithElement(row, 0) + own * c[row];
    }

    /// <summary>Two vectors at a distance share each factor, which halves the loads that limit the speed.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Update(float* strip, nint size, nint k, nint apart, float* factors)
    {
        float* panel = strip + k * size;
        T p0 = T.Load(panel),
            p1 = T.Load(panel + size),
            p2 = T.Load(panel + 2 * size),
            p3 = T.Load(panel + 3 * size);
        T q0 = T.Load(panel + apart),
            q1 = T.Load(panel + apart + size),
            q2 = T.Load(panel + apart + 2 * size),
            q3 = T.Load(panel + apart + 3 * size);
        for (float* end = strip + size * size; strip < end; strip += size, factors += Pivots)
        {
            if (strip == panel)
            {
                strip += (Pivots - 1) * size;
                factors += (Pivots - 1) * Pivots;
                continue;
            }

            T a = T.Splat(factors[0]),
                b = T.Splat(factors[1]),
                c = T.Splat(factors[2]),
                d = T.Splat(factors[3]),
                second = T.Load(strip + apart);
            T.Store(strip, Sum(T.Load(strip), p0, a, p1, b, p2, c, p3, d));
            T.Store(strip + apart, Sum(second, q0, a, q1, b, q2, c, q3, d));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Sum(T start, T p0, T a, T p1, T b, T p2, T c, T p3, T d) =>
        T.MultiplyAdd(p3, d, T.MultiplyAdd(p2, c, T.MultiplyAdd(p1, b, T.MultiplyAdd(p0, a, start))));
}
