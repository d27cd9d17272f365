using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// exp(X) − I for a small padded matrix whose large eigenvalues decay, by scaling, four Taylor terms and squaring. Leaving the
/// identity out keeps slow modes exact however stiff the fast ones are. A workspace that allocates only to grow.
/// </summary>
internal sealed class SmallExponential
{
    // The series errs by under 0.2 × 16^−squarings on a decaying mode: 5e-11 for a small matrix and 7e-16 for a large one.
    private const int LeastSquarings = 8,
        LeastSquaringsIfLarge = 12,
        LargeFrom = 18,
        MostSquarings = 80;

    private readonly AlignedBuffer _result = new(),
        _power = new(),
        _product = new();

    public ReadOnlySpan<double> LessIdentity => _result.Span;

    /// <summary>Takes X = scale × A + diagonal × I.</summary>
    public void Compute(ReadOnlySpan<double> a, int size, double scale, double diagonal)
    {
        int rows = PaddedKernels.Pad(size),
            length = rows * size;
        Span<double> result = _result.Resize(length),
            square = _power.Resize(2 * length)[..length],
            series = _power.Span[length..],
            product = _product.Resize(length);
        PaddedKernels.Project(a, a[..length], product[..1]);
        double norm = Math.Abs(scale) * Math.Sqrt(product[0]) + Math.Abs(diagonal);
        int squarings = Math.Clamp(Math.ILogB(norm), size < LargeFrom ? LeastSquarings : LeastSquaringsIfLarge, MostSquarings);

        // X + X² (I/2 + X/6 + X²/24)
        TensorPrimitives.Multiply(a[..length], Math.ScaleB(scale, -squarings), result);
        AddToDiagonal(result, rows, Math.ScaleB(diagonal, -squarings));
        PaddedKernels.Multiply(result, Strided.ByColumns(result, rows), square, rows, size);
        SmallKernels.Combine(1.0 / 6, result, 1.0 / 24, square, series);
        AddToDiagonal(series, rows, 0.5);
        PaddedKernels.Multiply(square, Strided.ByColumns(series, rows), product, rows, size);
        SmallKernels.Combine(1, result, 1, product, result);
        for (int i = 0; i < squarings; i++)
        {
            PaddedKernels.Multiply(result, Strided.ByColumns(result, rows), product, rows, size);
            SmallKernels.Combine(2, result, 1, product, result);
        }
    }

    private static void AddToDiagonal(Span<double> a, int rows, double value)
    {
        for (int at = 0; at < a.Length; at += rows + 1)
        {
            a[at] += value;
        }
    }
}
