using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Kernels;

/// <summary>Work that is written once for every vector width.</summary>
internal interface ILaneKernel
{
    void Run<T>()
        where T : struct, ILanes<T, double>;
}

/// <summary>The right factor of a product: entry (i, j) lies at i × RowStep + j × ColumnStep.</summary>
internal readonly ref struct Strided(ReadOnlySpan<double> values, int rowStep, int columnStep)
{
    public ReadOnlySpan<double> Values { get; } = values;

    public int RowStep { get; } = rowStep;

    public int ColumnStep { get; } = columnStep;

    public static Strided ByColumns(ReadOnlySpan<double> values, int stride) => new(values, 1, stride);

    public static Strided Transposed(ReadOnlySpan<double> values, int stride) => new(values, stride, 1);
}

/// <summary>The operands of <see cref="BlockKernels{T}.Multiply"/>.</summary>
internal readonly unsafe struct MatrixProduct(
    double* a,
    double* b,
    double* c,
    int rows,
    int depth,
    int columns,
    int rowStep,
    int columnStep,
    double scale,
    bool add
) : ILaneKernel
{
    [MethodImpl(AggressiveInlining)]
    public void Run<T>()
        where T : struct, ILanes<T, double> =>
        BlockKernels<T>.Multiply(a, b, rowStep, columnStep, c, rows, depth, columns, scale, add);
}

/// <summary>
/// Kernels for column-major matrices whose rows are padded with zeros to whole cache lines.
/// Without ragged edges, a product of two 8 by 8 blocks runs near the processor's peak.
/// </summary>
internal static unsafe class PaddedKernels
{
    /// <summary>Rows come in multiples of this.</summary>
    public const int Line = 8;

    public static int Pad(int rows) => (rows + Line - 1) / Line * Line;

    /// <summary>Runs a kernel on the widest lanes that divide the rows.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void OnWidestLanes<TKernel>(int rows, TKernel kernel)
        where TKernel : ILaneKernel, allows ref struct
    {
        if (!Vector512.IsHardwareAccelerated)
        {
            kernel.Run<PairOf<UsualLanes<double>, double>>();
        }
        else if (rows % (2 * Line) == 0)
        {
            kernel.Run<PairOf<WideLanes<double>, double>>();
        }
        else
        {
            kernel.Run<WideLanes<double>>();
        }
    }

    /// <summary>C = A B, for A of the given rows and depth. C's length gives the columns.</summary>
    public static void Multiply(ReadOnlySpan<double> a, Strided b, Span<double> c, int rows, int depth) =>
        AddProduct(1, a, b, c, rows, depth, add: false);

    /// <summary>C += scale × A B, with the shapes of <see cref="Multiply"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddProduct(
        double scale,
        ReadOnlySpan<double> a,
        Strided b,
        Span<double> c,
        int rows,
        int depth,
        bool add = true
    )
    {
        int columns = c.Length / rows;
        CheckRows(rows);
        fixed (
            double* pa = a[..(rows * depth)],
                pb = b.Values[..((depth - 1) * b.RowStep + (columns - 1) * b.ColumnStep + 1)],
                pc = c
        )
        {
            OnWidestLanes(rows, new MatrixProduct(pa, pb, pc, rows, depth, columns, b.RowStep, b.ColumnStep, scale, add));
        }
    }

    /// <summary>y = A x, or y += that, for A of y.Length rows and x.Length columns.</summary>
    public static void MultiplyVector(ReadOnlySpan<double> a, ReadOnlySpan<double> x, Span<double> y, bool add = false) =>
        MultiplyVector(a, y.Length, x, y, add);

    /// <summary>The same for some of a matrix's rows, whose columns start a stride apart.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void MultiplyVector(
        ReadOnlySpan<double> a,
        int stride,
        ReadOnlySpan<double> x,
        Span<double> y,
        bool add = false
    )
    {
        CheckRows(y.Length);
        fixed (
            double* pa = a[..Math.Max(stride * (x.Length - 1) + y.Length, 0)],
                px = x,
                py = y
        )
        {
            OnWidestLanes(y.Length, new Application(pa, stride, px, py, y.Length, x.Length, add));
        }
    }

    /// <summary>y = Aᵀ x, for A of x.Length rows and y.Length columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Project(ReadOnlySpan<double> a, ReadOnlySpan<double> x, Span<double> y)
    {
        CheckRows(x.Length);
        fixed (
            double* pa = a[..(y.Length * x.Length)],
                px = x,
                py = y
        )
        {
            OnWidestLanes(x.Length, new Projection(pa, px, py, x.Length, y.Length));
        }
    }

    /// <summary>Inverts a matrix of even size in place, without row exchanges, which is stable when the symmetric part is definite.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Invert(Span<double> a, int size)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(size % 2, 0);
        fixed (double* pa = a[..(Pad(size) * size)])
        {
            OnWidestLanes(Pad(size), new Inversion(pa, size));
        }
    }

    private static void CheckRows(int rows) => ArgumentOutOfRangeException.ThrowIfNotEqual(rows % Line, 0);

    private readonly struct Inversion(double* a, int size) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Run<T>()
            where T : struct, ILanes<T, double> => BlockKernels<T>.Invert(a, size, Pad(size));
    }

    private readonly struct Application(double* a, int stride, double* x, double* y, int rows, int columns, bool add)
        : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Run<T>()
            where T : struct, ILanes<T, double> => VectorProduct.Strips<T, double>(a, stride, x, columns, y, 0, rows, add);
    }

    private readonly struct Projection(double* a, double* x, double* y, int rows, int columns) : ILaneKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Run<T>()
            where T : struct, ILanes<T, double> => BlockKernels<T>.Project(a, x, y, rows, columns);
    }
}
