namespace HestonNative.Numerics.Dense;

/// <summary>Vectorised products of small column-major matrices, where a call into BLAS would cost more than the work.</summary>
internal static class SmallKernels
{
    /// <summary>y += A x, with A of y.Length rows and x.Length columns.</summary>
    public static void AddProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> x, Span<double> y)
    {
        for (int j = 0; j < x.Length; j++)
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(a.Slice(j * y.Length, y.Length), x[j], y, y);
        }
    }
}
