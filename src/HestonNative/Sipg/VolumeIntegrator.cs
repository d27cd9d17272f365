using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Sipg;

/// <summary>∫ A∇u·∇w + (b·∇u) w + Reaction u w over a triangle. Along a row it is a quadratic in 1 / width.</summary>
internal sealed class VolumeIntegrator
{
    private readonly double[] _terms;

    public VolumeIntegrator(TriangleBasis basis, in Coefficients c)
    {
        int n = basis.Size,
            area = n * n;
        _terms = new double[3 * area];
        Span<double> constant = _terms.AsSpan(0, area),
            linear = _terms.AsSpan(area, area),
            quadratic = _terms.AsSpan(2 * area, area);
        Span<double> vByV = stackalloc double[area],
            vByS = stackalloc double[area];
        Span<double> test = stackalloc double[area],
            trial = stackalloc double[area];
        SmallKernels.Multiply(basis.TimesV, basis.ByV, vByV, n, n);
        SmallKernels.Multiply(basis.TimesV, basis.ByS, vByS, n, n);
        SmallKernels.Combine(c.Bv, basis.ByV, c.BvSlope, vByV, constant);
        SmallKernels.Combine(c.Bx, basis.ByS, c.BxSlope, vByS, linear);
        SmallMatrix.AddToDiagonal(constant, n, c.Reaction);

        SmallMatrix.Transpose(basis.ByV, n, n, test);
        AddDiffusion(test, c.Avv, vByV, trial, constant, n);
        AddDiffusion(test, c.Avx, vByS, trial, linear, n);
        SmallMatrix.Transpose(basis.ByS, n, n, test);
        AddDiffusion(test, c.Avx, vByV, trial, linear, n);
        AddDiffusion(test, c.Axx, vByS, trial, quadratic, n);
    }

    public void Write(double width, Span<double> block) =>
        SmallKernels.Product(_terms, [1, 1 / width, 1 / (width * width)], block);

    private static void AddDiffusion(
        Span<double> test,
        double factor,
        Span<double> trial,
        Span<double> scratch,
        Span<double> sum,
        int n
    )
    {
        SmallKernels.Combine(factor, trial, 0, trial, scratch);
        SmallKernels.Multiply(test, scratch, sum, n, n, accumulate: true);
    }
}
