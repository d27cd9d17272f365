using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Kernels;

/// <summary>y = A x, or y += that, for any vector width and precision. The columns of A start a stride apart. Nothing is checked here.</summary>
[SkipLocalsInit]
internal static unsafe class VectorProduct
{
    /// <summary>One vector's rows of A x added to a sum, for an even number of columns.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Strip<T, TNumber>(T sum, TNumber* a, TNumber* x, nint stride, nint columns)
        where T : struct, ILanes<T, TNumber>
        where TNumber : unmanaged
    {
        T odd = default;
        for (TNumber* end = x + columns; x < end; x += 2, a += 2 * stride)
        {
            sum = T.MultiplyAdd(T.Load(a), T.Splat(x[0]), sum);
            odd = T.MultiplyAdd(T.Load(a + stride), T.Splat(x[1]), odd);
        }

        return T.Add(sum, odd);
    }

    /// <summary>Takes the rows from a first one for as long as they fill a vector, and returns the first row left.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static nint Strips<T, TNumber>(
        TNumber* a,
        nint stride,
        TNumber* x,
        nint columns,
        TNumber* y,
        nint row,
        nint rows,
        bool add
    )
        where T : struct, ILanes<T, TNumber>
        where TNumber : unmanaged
    {
        nint even = columns & ~1;
        for (; row + T.Count <= rows; row += T.Count)
        {
            T sum = add ? T.Load(y + row) : default;
            if (even < columns)
            {
                sum = T.MultiplyAdd(T.Load(a + even * stride + row), T.Splat(x[even]), sum);
            }

            T.Store(y + row, Strip(sum, a + row, x, stride, even));
        }

        return row;
    }

    /// <summary>The same from row 0, four vectors at a time where it can, which keeps the processor busy on a wide matrix.</summary>
    [MethodImpl(AggressiveInlining)]
    public static nint WideStrips<T, TNumber>(TNumber* a, nint stride, TNumber* x, nint columns, TNumber* y, nint rows, bool add)
        where T : struct, ILanes<T, TNumber>
        where TNumber : unmanaged
    {
        nint row =
            rows < 4 * T.Count ? 0 : Strips<PairOf<PairOf<T, TNumber>, TNumber>, TNumber>(a, stride, x, columns, y, 0, rows, add);
        row = rows - row < 2 * T.Count ? row : Strips<PairOf<T, TNumber>, TNumber>(a, stride, x, columns, y, row, rows, add);
        return rows - row < T.Count ? row : Strips<T, TNumber>(a, stride, x, columns, y, row, rows, add);
    }
}
