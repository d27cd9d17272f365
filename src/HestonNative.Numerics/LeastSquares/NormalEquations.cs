using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.LeastSquares;

/// <summary>A sum of squared errors r near a point, by their Jacobian J there.</summary>
/// <param name="Curvature">JᵀJ. The solver reads only its upper triangle.</param>
/// <param name="Slope">Jᵀr.</param>
internal sealed record NormalEquations(DenseMatrix Curvature, double[] Slope)
{
    public int Size => Slope.Length;

    /// <summary>The mean of the curvature's diagonal.</summary>
    public double MeanCurvature => Enumerable.Range(0, Size).Sum(k => Curvature[k, k]) / Math.Max(Size, 1);

    /// <param name="gradients">A column for each error.</param>
    /// <param name="errors">The errors.</param>
    public static NormalEquations Of(DenseMatrix gradients, ReadOnlySpan<double> errors)
    {
        int size = gradients.Rows;
        var normal = new NormalEquations(new(size, size), new double[size]);
        if (size > 0)
        {
            SmallKernels.Product(gradients.Values, errors, normal.Slope);
            SmallKernels.Multiply(
                gradients.Values,
                gradients.Values,
                normal.Curvature.Values,
                size,
                errors.Length,
                transposeB: true
            );
        }

        return normal;
    }

    /// <summary>The fall in the sum that a step gives if the errors are linear: −2 sᵀJᵀr − sᵀJᵀJs.</summary>
    public double Gain(ReadOnlySpan<double> step)
    {
        double gain = 0;
        for (int k = 0; k < Size; k++)
        {
            double aboveDiagonal = TensorPrimitives.Dot<double>(Curvature.Column(k)[..k], step[..k]);
            gain -= step[k] * (2 * Slope[k] + 2 * aboveDiagonal + Curvature[k, k] * step[k]);
        }

        return gain;
    }

    /// <summary>The equations whose solution is 0 in some coordinates.</summary>
    public NormalEquations Holding(int[] coordinates)
    {
        if (coordinates.Length == 0)
        {
            return this;
        }

        var held = new NormalEquations(Curvature.Slice(0, Size), [.. Slope]);
        foreach (int k in coordinates)
        {
            for (int j = 0; j < Size; j++)
            {
                held.Curvature[k, j] = held.Curvature[j, k] = j == k ? 1 : 0;
            }

            held.Slope[k] = 0;
        }

        return held;
    }
}
