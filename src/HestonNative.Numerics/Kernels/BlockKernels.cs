using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Kernels;

/// <summary>The loops on small matrices, for one vector width that divides the rows. Nothing is checked here.</summary>
[SkipLocalsInit]
internal static unsafe class BlockKernels<T>
    where T : struct, ILanes<T, double>
{
    /// <summary>
    /// C = scale × A B, or C += that, four columns at a time. Here the rows need only fill one vector: a ragged last one overlaps
    /// the one before, and adds nothing to the rows that they share.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Multiply(
        double* a,
        double* b,
        nint rowStep,
        nint columnStep,
        double* c,
        nint rows,
        nint depth,
        nint columns,
        double scale,
        bool add
    )
    {
        // A window into these numbers scales a vector, and leaves out the lanes that were added already.
        double* factors = stackalloc double[4 * PaddedKernels.Line];
        T.Store(factors, T.Splat(add ? 0 : scale));
        T.Store(factors + T.Count, T.Splat(scale));
        for (; columns > 0; columns -= 4, b += 4 * columnStep, c += 4 * rows)
        {
            // Past the last column, the first is computed again and not stored.
            nint second = columns > 1 ? columnStep : 0,
                third = columns > 2 ? 2 * columnStep : 0,
                fourth = columns > 3 ? 3 * columnStep : 0;
            for (nint next = 0; next < rows; next += T.Count)
            {
                nint row = Math.Min(next, rows - T.Count);
                T sum0 = default,
                    sum1 = default,
                    sum2 = default,
                    sum3 = default;
                double* right = b;
                for (double* left = a + row, end = left + depth * rows; left < end; left += rows, right += rowStep)
                {
                    T column = T.Load(left);
                    sum0 = T.MultiplyAdd(column, T.Splat(right[0]), sum0);
                    sum1 = T.MultiplyAdd(column, T.Splat(right[second]), sum1);
                    sum2 = T.MultiplyAdd(column, T.Splat(right[third]), sum2);
                    sum3 = T.MultiplyAdd(column, T.Splat(right[fourth]), sum3);
                }

                T factor = T.Load(factors + T.Count + row - next);
                Put(c + row, factor, sum0, add);
                if (columns > 1)
                {
                    Put(c + row + rows, factor, sum1, add);
                }

                if (columns > 2)
                {
                    Put(c + row + 2 * rows, factor, sum2, add);
                }

                if (columns > 3)
                {
                    Put(c + row + 3 * rows, factor, sum3, add);
                }
            }
        }
    }

    /// <summary>y = Aᵀ x, two columns at a time.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Project(double* a, double* x, double* y, nint rows, nint columns)
    {
        for (nint column = 0; column < columns; column += 2, a += 2 * rows)
        {
            nint next = column + 1 < columns ? 1 : 0;
            double* beside = a + next * rows;
            T first = default,
                second = default;
            for (nint row = 0; row < rows; row += T.Count)
            {
                T values = T.Load(x + row);
                first = T.MultiplyAdd(T.Load(a + row), values, first);
                second = T.MultiplyAdd(T.Load(beside + row), values, second);
            }

            y[column + next] = T.Sum(second);
            y[column] = T.Sum(first);
        }
    }

    /// <summary>Gauss-Jordan elimination with 2 by 2 pivots, which halves the chain of divisions.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void Invert(double* a, nint size, nint rows)
    {
        // A window into these numbers is any column of the identity.
        double* unit = stackalloc double[2 * (int)rows];
        double* pivotRows = stackalloc double[2 * (int)size];
        for (nint i = 0; i < 2 * rows; i += T.Count)
        {
            T.Store(unit + i, default);
        }

        unit[rows] = 1;
        T minusOne = T.Splat(-1);
        for (nint k = 0; k < size; k += 2)
        {
            double* first = a + k * rows,
                second = first + rows;
            double inverse = 1 / (first[k] * second[k + 1] - second[k] * first[k + 1]);
            T p = T.Splat(-second[k + 1] * inverse),
                q = T.Splat(second[k] * inverse),
                r = T.Splat(first[k + 1] * inverse),
                s = T.Splat(-first[k] * inverse);
            for (nint column = 0; column < size; column++)
            {
                Unsafe.WriteUnaligned(
                    pivotRows + 2 * column,
                    Unsafe.ReadUnaligned<System.Runtime.Intrinsics.Vector128<double>>(a + column * rows + k)
                );
            }

            for (nint row = 0; row < rows; row += T.Count)
            {
                // With E the pivots' columns of the identity, every column gains (E − pivot columns) × pivot⁻¹ × its pivot rows.
                T unitFirst = T.Load(unit + rows - k + row),
                    unitSecond = T.Load(unit + rows - k - 1 + row);
                T x = T.MultiplyAdd(unitFirst, minusOne, T.Load(first + row)),
                    y = T.MultiplyAdd(unitSecond, minusOne, T.Load(second + row));
                T byFirst = T.MultiplyAdd(x, p, T.MultiplyAdd(y, r, default)),
                    bySecond = T.MultiplyAdd(x, q, T.MultiplyAdd(y, s, default));
                double* target = a + row;
                for (double* pivots = pivotRows, end = pivots + 2 * size; pivots < end; pivots += 2, target += rows)
                {
                    T updated = T.MultiplyAdd(byFirst, T.Splat(pivots[0]), T.Load(target));
                    T.Store(target, T.MultiplyAdd(bySecond, T.Splat(pivots[1]), updated));
                }

                T.Store(first + row, T.Add(unitFirst, byFirst));
                T.Store(second + row, T.Add(unitSecond, bySecond));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Put(double* target, T factor, T sum, bool add) =>
        T.Store(target, T.MultiplyAdd(factor, sum, add ? T.Load(target) : default));
}
