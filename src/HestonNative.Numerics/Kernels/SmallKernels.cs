using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HestonNative.Numerics.Kernels;

/// <summary>
/// Vectorised products of small column-major matrices, where a call into BLAS would cost more than the work. A ragged edge is
/// covered by repeating the last vector or column within a tile: a tile loads before it stores, so the repeats agree.
/// </summary>
internal static unsafe class SmallKernels
{
    /// <summary>y += A x, with A of y.Length rows and x.Length columns.</summary>
    public static void AddProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> x, Span<double> y) =>
        Multiply(a, x, y, y.Length, x.Length, accumulate: true);

    /// <summary>y = A x, with A of y.Length rows and x.Length columns.</summary>
    public static void Product(ReadOnlySpan<double> a, ReadOnlySpan<double> x, Span<double> y) =>
        Multiply(a, x, y, y.Length, x.Length);

    /// <summary>C = A B or A Bᵀ, or C += that. A has the given rows and depth, and C's length gives the columns.</summary>
    public static void Multiply(
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Span<double> c,
        int rows,
        int depth,
        bool transposeB = false,
        bool accumulate = false
    )
    {
        int columns = c.Length == rows ? 1 : c.Length / rows;
        ArgumentOutOfRangeException.ThrowIfLessThan(a.Length, (long)rows * depth);
        ArgumentOutOfRangeException.ThrowIfLessThan(b.Length, (long)depth * columns);
        if (!accumulate)
        {
            c.Clear();
        }

        fixed (
            double* pa = a,
                pb = b,
                pc = c
        )
        {
            var product = new Operands(pa, pb, pc, rows, columns, depth, transposeB ? columns : 1, transposeB ? 1 : depth);
            if (Vector512.IsHardwareAccelerated && rows >= Vector512<double>.Count)
            {
                Add<WideLanes>(product);
            }
            else if (rows >= Vector<double>.Count)
            {
                Add<UsualLanes>(product);
            }
            else
            {
                Add<OneLane>(product);
            }
        }
    }

    /// <summary>target = a x + b y, in which the target may be x or y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> target)
    {
        int i = 0,
            lanes = Vector<double>.Count;
        fixed (
            double* px = x[..target.Length],
                py = y[..target.Length],
                pt = target
        )
        {
            for (; i + lanes <= target.Length; i += lanes)
            {
                (a * Vector.Load(px + i) + b * Vector.Load(py + i)).Store(pt + i);
            }

            for (; i < target.Length; i++)
            {
                pt[i] = a * px[i] + b * py[i];
            }
        }
    }

    private static void Add<T>(in Operands product)
        where T : struct, ILanes<T>
    {
        if (product.Columns == 1)
        {
            AddColumn<T>(product);
        }
        else
        {
            AddTiles<T>(product);
        }
    }

    /// <summary>The rows of the next tile: at most <paramref name="most"/>, leaving none or at least one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint TileRows(nint left, nint most, nint lanes) =>
        left <= most ? left
        : left < most + lanes ? most - lanes
        : most;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddColumn<T>(in Operands p)
        where T : struct, ILanes<T>
    {
        nint lanes = T.Count,
            rows = p.Rows;
        for (nint i = 0, height; i < rows; i += height)
        {
            height = TileRows(rows - i, 6 * lanes, lanes);
            nint o5 = height - lanes,
                o1 = Math.Min(lanes, o5),
                o2 = Math.Min(2 * lanes, o5);
            nint o3 = Math.Min(3 * lanes, o5),
                o4 = Math.Min(4 * lanes, o5);
            double* y = p.C + i,
                a = p.A + i,
                end = p.B + p.Depth;
            T s0 = T.Load(y),
                s1 = T.Load(y + o1),
                s2 = T.Load(y + o2),
                s3 = T.Load(y + o3),
                s4 = T.Load(y + o4),
                s5 = T.Load(y + o5);
            for (double* x = p.B; x < end; x++, a += rows)
            {
                T factor = T.Splat(*x);
                s0 = T.MultiplyAdd(T.Load(a), factor, s0);
                s1 = T.MultiplyAdd(T.Load(a + o1), factor, s1);
                s2 = T.MultiplyAdd(T.Load(a + o2), factor, s2);
                s3 = T.MultiplyAdd(T.Load(a + o3), factor, s3);
                s4 = T.MultiplyAdd(T.Load(a + o4), factor, s4);
                s5 = T.MultiplyAdd(T.Load(a + o5), factor, s5);
            }

            StorePair(y, o1, s0, s1);
            StorePair(y + o2, o3 - o2, s2, s3);
            StorePair(y + o4, o5 - o4, s4, s5);
        }
    }

    /// <summary>Tiles of two vectors by four columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTiles<T>(in Operands p)
        where T : struct, ILanes<T>
    {
        nint lanes = T.Count,
            rows = p.Rows,
            depthStride = p.DepthStride;
        for (nint j = 0; j < p.Columns; j += 4)
        {
            nint j3 = Math.Min(3, p.Columns - 1 - j),
                j2 = Math.Min(2, j3),
                j1 = Math.Min(1, j3);
            nint b1 = j1 * p.ColumnStride,
                b2 = j2 * p.ColumnStride,
                b3 = j3 * p.ColumnStride;
            for (nint i = 0, height; i < rows; i += height)
            {
                height = TileRows(rows - i, 2 * lanes, lanes);
                nint second = height - lanes;
                double* c0 = p.C + i + j * rows,
                    c1 = c0 + j1 * rows,
                    c2 = c0 + j2 * rows,
                    c3 = c0 + j3 * rows;
                T s0 = T.Load(c0),
                    t0 = T.Load(c0 + second),
                    s1 = T.Load(c1),
                    t1 = T.Load(c1 + second);
                T s2 = T.Load(c2),
                    t2 = T.Load(c2 + second),
                    s3 = T.Load(c3),
                    t3 = T.Load(c3 + second);
                double* b = p.B + j * p.ColumnStride;
                for (double* a = p.A + i, end = a + p.Depth * rows; a < end; a += rows, b += depthStride)
                {
                    T upper = T.Load(a),
                        lower = T.Load(a + second),
                        factor = T.Splat(*b);
                    s0 = T.MultiplyAdd(upper, factor, s0);
                    t0 = T.MultiplyAdd(lower, factor, t0);
                    factor = T.Splat(b[b1]);
                    s1 = T.MultiplyAdd(upper, factor, s1);
                    t1 = T.MultiplyAdd(lower, factor, t1);
                    factor = T.Splat(b[b2]);
                    s2 = T.MultiplyAdd(upper, factor, s2);
                    t2 = T.MultiplyAdd(lower, factor, t2);
                    factor = T.Splat(b[b3]);
                    s3 = T.MultiplyAdd(upper, factor, s3);
                    t3 = T.MultiplyAdd(lower, factor, t3);
                }

                StorePair(c0, second, s0, t0);
                StorePair(c1, second, s1, t1);
                StorePair(c2, second, s2, t2);
                StorePair(c3, second, s3, t3);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePair<T>(double* target, nint offset, T first, T second)
        where T : struct, ILanes<T>
    {
        T.Store(target, first);
        T.Store(target + offset, second);
    }

    private readonly struct Operands(
        double* a,
        double* b,
        double* c,
        nint rows,
        nint columns,
        nint depth,
        nint depthStride,
        nint columnStride
    )
    {
        public readonly double* A = a,
            B = b,
            C = c;
        public readonly nint Rows = rows,
            Columns = columns,
            Depth = depth,
            DepthStride = depthStride,
            ColumnStride = columnStride;
    }
}
