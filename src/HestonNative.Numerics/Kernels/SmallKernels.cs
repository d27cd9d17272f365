using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HestonNative.Numerics.Kernels;

/// <summary>Vectorised products of small column-major matrices of any size, where a call into BLAS would cost more than the work.</summary>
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
        fixed (
            double* pa = a,
                pb = b,
                pc = c
        )
        {
            if (columns == 1)
            {
                MultiplyVector(pa, pb, pc, rows, depth, accumulate);
                return;
            }

            (int rowStep, int columnStep) = transposeB ? (columns, 1) : (1, depth);
            OnLanesThatFit(rows, new MatrixProduct(pa, pb, pc, rows, depth, columns, rowStep, columnStep, 1, accumulate));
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyVector(double* a, double* x, double* y, nint rows, nint columns, bool add)
    {
        nint row = Vector512.IsHardwareAccelerated
            ? VectorProduct.WideStrips<WideLanes<double>, double>(a, rows, x, columns, y, rows, add)
            : VectorProduct.WideStrips<UsualLanes<double>, double>(a, rows, x, columns, y, rows, add);
        row =
            rows - row < Vector<double>.Count
                ? row
                : VectorProduct.Strips<UsualLanes<double>, double>(a, rows, x, columns, y, row, rows, add);
        if (row < rows)
        {
            VectorProduct.Strips<OneLane, double>(a, rows, x, columns, y, row, rows, add);
        }
    }

    private static void OnLanesThatFit(int rows, MatrixProduct product)
    {
        if (rows >= PaddedKernels.Line)
        {
            PaddedKernels.OnWidestLanes(Math.Min(rows, 2 * PaddedKernels.Line), product);
        }
        else if (rows >= Vector<double>.Count)
        {
            product.Run<UsualLanes<double>>();
        }
        else
        {
            product.Run<OneLane>();
        }
    }
}
