using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// A matrix in single precision, in aligned panels of whole vectors, for products that need only six digits. A reduced model's
/// matrices then fit the first-level cache, and a product takes about a quarter of the time.
/// </summary>
internal sealed unsafe class PackedMatrix
{
    private const int Lanes = 16,
        PanelRows = 4 * Lanes;

    private readonly float[] _storage;
    private readonly int _start;
    private int _rows,
        _columns;

    /// <summary>Room for any matrix up to that size.</summary>
    public PackedMatrix(int mostRows, int mostColumns)
    {
        _storage = GC.AllocateArray<float>(Padded(mostRows) * mostColumns + Lanes, pinned: true);
        _start = (int)(-(nint)Unsafe.AsPointer(ref _storage[0]) & (Lanes * sizeof(float) - 1)) / sizeof(float);
    }

    public PackedMatrix(DenseMatrix matrix)
        : this(matrix.Rows, matrix.Columns) => Load(matrix.Values, matrix.Rows, matrix.Columns);

    /// <summary>Takes the values of a column-major matrix.</summary>
    public void Load(ReadOnlySpan<double> values, int rows, int columns)
    {
        (_rows, _columns) = (rows, columns);
        Span<float> target = _storage.AsSpan(_start, Padded(rows) * columns);
        target.Clear();
        for (int top = 0; top < rows; top += PanelRows)
        {
            int height = Math.Min(PanelRows, rows - top);
            for (int j = 0; j < columns; j++, target = target[Padded(height)..])
            {
                System.Numerics.Tensors.TensorPrimitives.ConvertTruncating(values.Slice(top + j * rows, height), target);
            }
        }
    }

    /// <summary>y = scale A x, or y += that. The two may be one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Multiply(double scale, ReadOnlySpan<double> x, Span<double> y, bool accumulate = false)
    {
        float* factors = stackalloc float[_columns],
            sums = stackalloc float[PanelRows];
        for (int j = 0; j < _columns; j++)
        {
            factors[j] = (float)(scale * x[j]);
        }

        float* a = (float*)Unsafe.AsPointer(ref _storage[_start]);
        for (int top = 0; top < _rows; top += PanelRows)
        {
            // A short panel repeats its last vector, and the repeats are not used.
            nint height = Padded(Math.Min(PanelRows, _rows - top)),
                o3 = height - Lanes,
                o2 = Math.Min(2 * Lanes, o3),
                o1 = Math.Min(Lanes, o3);
            Vector512<float> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (float* factor = factors, end = factors + _columns; factor < end; factor++, a += height)
            {
                var times = Vector512.Create(*factor);
                s0 += Vector512.Load(a) * times;
                s1 += Vector512.Load(a + o1) * times;
                s2 += Vector512.Load(a + o2) * times;
                s3 += Vector512.Load(a + o3) * times;
            }

            s0.Store(sums);
            s1.Store(sums + o1);
            s2.Store(sums + o2);
            s3.Store(sums + o3);
            Widen(sums, y[top..Math.Min(_rows, top + PanelRows)], accumulate);
        }
    }

    private static int Padded(int rows) => (rows + Lanes - 1) / Lanes * Lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(float* sums, Span<double> target, bool accumulate)
    {
        fixed (double* y = target)
        {
            int i = 0;
            for (; i + Vector512<double>.Count <= target.Length; i += Vector512<double>.Count)
            {
                (
                    Vector512.WidenLower(Vector256.Load(sums + i).ToVector512Unsafe())
                    + (accumulate ? Vector512.Load(y + i) : default)
                ).Store(y + i);
            }

            for (; i < target.Length; i++)
            {
                y[i] = sums[i] + (accumulate ? y[i] : 0);
            }
        }
    }
}
