using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// A column-major matrix in single precision whose rows are whole cache lines. A reduced model needs only six digits, and then
/// fits the first-level cache.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class SingleMatrix
{
    /// <summary>Rows come in multiples of this.</summary>
    public const int Line = 16;

    private const int Pivots = 4;

    private readonly AlignedBuffer _storage = new();

    public SingleMatrix(int rows, int columns) => Reshape(rows, columns).Clear();

    /// <summary>Rounds a matrix, and pads its rows with zeros.</summary>
    public SingleMatrix(DenseMatrix matrix)
        : this(Pad(matrix.Rows), matrix.Columns)
    {
        for (int column = 0; column < Columns; column++)
        {
            System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<double, float>(matrix.Column(column), Column(column));
        }
    }

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    public Span<float> Values => MemoryMarshal.Cast<double, float>(_storage.Span);

    public static int Pad(int rows) => (rows + Line - 1) / Line * Line;

    public Span<float> Column(int column) => Values.Slice(column * Rows, Rows);

    /// <summary>Sets the shape, and leaves the values unset. It allocates only to grow.</summary>
    public Span<float> Reshape(int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows % Line, 0);
        (Rows, Columns) = (rows, columns);
        _storage.Resize(rows * columns / 2);
        return Values;
    }

    /// <summary>y = A x, or y += that. The two must not overlap.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<float> x, Span<float> y, bool add = false)
    {
        fixed (
            float* a = Values,
                px = x[..Columns],
                py = y[..Rows]
        )
        {
            (nint rows, nint row) = (Rows, 0);
            for (; row + 4 * Line <= rows; row += 4 * Line)
            {
                Strip<Four>(a + row, rows, px, Columns, py + row, add);
            }

            switch ((rows - row) / Line)
            {
                case 3:
                    Strip<Three>(a + row, rows, px, Columns, py + row, add);
                    break;
                case 2:
                    Strip<Two>(a + row, rows, px, Columns, py + row, add);
                    break;
                case 1:
                    Strip<One>(a + row, rows, px, Columns, py + row, add);
                    break;
            }
        }
    }

    /// <summary>
    /// Inverts a square matrix in place by Gauss-Jordan, four columns at a time and without row exchanges, which is stable when its
    /// symmetric part is definite.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Invert()
    {
        nint size = Rows;
        ArgumentOutOfRangeException.ThrowIfNotEqual(Columns, Rows);
        float* pivotRows = stackalloc float[Pivots * Rows];
        fixed (float* a = Values)
        {
            for (nint k = 0; k < size; k += Pivots)
            {
                float* panel = a + k * size;
                EliminateWithin(panel, size, k);

                // Every other column loses its pivot rows, and gains the finished panel times them.
                for (nint column = 0; column < size; column++)
                {
                    Vector128.Store(Vector128.Load(a + column * size + k), pivotRows + Pivots * column);
                }

                for (nint row = 0; row < size; row += Line)
                {
                    Update(a + row, size, k, row, pivotRows);
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<float> Fused(Vector512<float> a, float b, Vector512<float> c) =>
        Vector512.MultiplyAddEstimate(a, Vector512.Create(b), c);

    /// <summary>All bits set in the lanes that are rows from first on, of which there are count.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector512<float> RowsAt(nint row, nint first, uint count) =>
        Vector512
            .LessThan((Vector512<int>.Indices + Vector512.Create((int)(row - first))).AsUInt32(), Vector512.Create(count))
            .AsSingle();

    [MethodImpl(AggressiveOptimization)]
    private static void EliminateWithin(float* panel, nint size, nint k)
    {
        for (nint p = 0; p < Pivots; p++)
        {
            float* own = panel + p * size,
                first = panel + (p + 1) % Pivots * size,
                second = panel + (p + 2) % Pivots * size,
                third = panel + (p + 3) % Pivots * size;
            (float inverse, float a, float b, float c) = (1 / own[k + p], first[k + p], second[k + p], third[k + p]);
            for (nint row = 0; row < size; row += Line)
            {
                Vector512<float> pivot = RowsAt(row, k + p, 1),
                    done = Vector512.ConditionalSelect(pivot, Vector512.Create(inverse), Vector512.Load(own + row) * -inverse);
                done.Store(own + row);
                Fused(done, a, Vector512.AndNot(Vector512.Load(first + row), pivot)).Store(first + row);
                Fused(done, b, Vector512.AndNot(Vector512.Load(second + row), pivot)).Store(second + row);
                Fused(done, c, Vector512.AndNot(Vector512.Load(third + row), pivot)).Store(third + row);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Update(float* strip, nint size, nint k, nint row, float* pivotRows)
    {
        float* panel = strip + k * size;
        Vector512<float> pivots = RowsAt(row, k, Pivots),
            p0 = Vector512.Load(panel),
            p1 = Vector512.Load(panel + size),
            p2 = Vector512.Load(panel + 2 * size),
            p3 = Vector512.Load(panel + 3 * size);
        for (float* end = strip + size * size; strip < end; strip += size, pivotRows += Pivots)
        {
            Fused(
                    p3,
                    pivotRows[3],
                    Fused(
                        p2,
                        pivotRows[2],
                        Fused(p1, pivotRows[1], Fused(p0, pivotRows[0], Vector512.AndNot(Vector512.Load(strip), pivots)))
                    )
                )
                .Store(strip);
        }

        p0.Store(panel);
        p1.Store(panel + size);
        p2.Store(panel + 2 * size);
        p3.Store(panel + 3 * size);
    }

    /// <summary>Up to four lines of the product. Even and odd columns are summed apart, to keep the processor busy.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Strip<TLines>(float* a, nint stride, float* x, nint columns, float* y, bool add)
        where TLines : struct, ILines
    {
        Vector512<float> s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            t0 = default,
            t1 = default,
            t2 = default,
            t3 = default;
        for (float* end = x + columns; x < end; x += 2, a += 2 * stride)
        {
            // Past the last column, the one before is read again and counts for nothing.
            bool paired = x + 1 < end;
            float* next = paired ? a + stride : a;
            (Vector512<float> even, Vector512<float> odd) = (Vector512.Create(x[0]), paired ? Vector512.Create(x[1]) : default);
            (s0, t0) = (Add(s0, a, even), Add(t0, next, odd));
            if (TLines.Count > 1)
            {
                (s1, t1) = (Add(s1, a + Line, even), Add(t1, next + Line, odd));
            }

            if (TLines.Count > 2)
            {
                (s2, t2) = (Add(s2, a + 2 * Line, even), Add(t2, next + 2 * Line, odd));
            }

            if (TLines.Count > 3)
            {
                (s3, t3) = (Add(s3, a + 3 * Line, even), Add(t3, next + 3 * Line, odd));
            }
        }

        Put(y, s0 + t0, add, true);
        Put(y + Line, s1 + t1, add, TLines.Count > 1);
        Put(y + 2 * Line, s2 + t2, add, TLines.Count > 2);
        Put(y + 3 * Line, s3 + t3, add, TLines.Count > 3);
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<float> Add(Vector512<float> sum, float* line, Vector512<float> factor) =>
        Vector512.MultiplyAddEstimate(Vector512.Load(line), factor, sum);

    [MethodImpl(AggressiveInlining)]
    private static void Put(float* y, Vector512<float> sum, bool add, bool exists)
    {
        if (exists)
        {
            (add ? sum + Vector512.Load(y) : sum).Store(y);
        }
    }

    private interface ILines
    {
        static abstract int Count { get; }
    }

    private readonly struct One : ILines
    {
        public static int Count => 1;
    }

    private readonly struct Two : ILines
    {
        public static int Count => 2;
    }

    private readonly struct Three : ILines
    {
        public static int Count => 3;
    }

    private readonly struct Four : ILines
    {
        public static int Count => 4;
    }
}
