using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HestonNative.Numerics.Kernels;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// A column-major matrix in single precision whose rows are whole cache lines. A reduced model needs only six digits, and then
/// fits the first-level cache.
/// </summary>
internal sealed unsafe class SingleMatrix
{
    /// <summary>Rows come in multiples of this.</summary>
    public const int Line = 16;

    private readonly AlignedBuffer _storage = new();

    public SingleMatrix(int rows, int columns) => Reshape(rows, columns).Clear();

    /// <summary>Rounds a matrix, and pads its rows with zeros.</summary>
    public SingleMatrix(DenseMatrix matrix)
        : this(0, 0) => Load(matrix.Values, matrix.Rows, matrix.Columns);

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

    /// <summary>Takes the rounded values of a column-major matrix, and pads its rows with zeros.</summary>
    public void Load(ReadOnlySpan<double> values, int rows, int columns)
    {
        Reshape(Pad(rows), columns).Clear();
        for (int column = 0; column < columns; column++)
        {
            TensorPrimitives.ConvertTruncating(values.Slice(column * rows, rows), Column(column));
        }
    }

    /// <summary>y = scale × A x, or y += that, for vectors in double precision that are not padded. The two may be one vector.</summary>
    public void Multiply(double scale, ReadOnlySpan<double> x, Span<double> y, bool add = false)
    {
        Span<float> factors = stackalloc float[Columns],
            sums = stackalloc float[Rows];
        for (int j = 0; j < factors.Length; j++)
        {
            factors[j] = (float)(scale * x[j]);
        }

        Multiply(factors, sums);
        for (int i = 0; i < y.Length; i++)
        {
            y[i] = sums[i] + (add ? y[i] : 0);
        }
    }

    /// <summary>y = A x, or y += that, with as much of the top left corner as they fit. The two must not overlap.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<float> x, Span<float> y, bool add = false)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length % Line, 0);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(y.Length, Rows);
        fixed (
            float* a = Values[..(Rows * x.Length)],
                px = x,
                py = y
        )
        {
            if (Vector512.IsHardwareAccelerated)
            {
                VectorProduct.WideStrips<WideLanes<float>, float>(a, Rows, px, x.Length, py, y.Length, add);
            }
            else
            {
                VectorProduct.WideStrips<UsualLanes<float>, float>(a, Rows, px, x.Length, py, y.Length, add);
            }
        }
    }

    /// <summary>Inverts a square matrix in place, without row exchanges, which is stable when its symmetric part is definite.</summary>
    public void Invert()
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Columns, Rows);
        fixed (float* a = Values)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                SingleInverse<WideLanes<float>>.Invert(a, Rows);
            }
            else
            {
                SingleInverse<UsualLanes<float>>.Invert(a, Rows);
            }
        }
    }
}
