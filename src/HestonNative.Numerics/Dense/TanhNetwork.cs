using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Dense;

/// <summary>
/// A smooth function of a few inputs x: v·b + c·x + d, with two layers a = tanh(A x + p) and b = tanh(B a + q). The weights are
/// A, p, B, q, v, c and d in that order, and the matrices are column-major. Nothing here allocates.
/// </summary>
internal sealed record TanhNetwork(int Inputs, double[] Weights)
{
    private const int First = 20,
        Second = 12;

    private int SecondStart => First * (Inputs + 1);

    private int OutputStart => SecondStart + Second * (First + 1);

    public static int WeightCount(int inputs) => First * (inputs + 1) + Second * (First + 1) + Second + inputs + 1;

    /// <summary>The zero function, with layers that bend moderately over inputs of about ±1.</summary>
    public static TanhNetwork Start(int inputs, Random random)
    {
        var network = new TanhNetwork(inputs, new double[WeightCount(inputs)]);
        for (int i = 0; i < network.OutputStart; i++)
        {
            network.Weights[i] = (2 * random.NextDouble() - 1) * (i < network.SecondStart ? 1.2 : 1.2 / Math.Sqrt(First));
        }

        return network;
    }

    public TanhNetwork Times(double factor) =>
        this with
        {
            Weights = [.. Weights.Select((weight, i) => i < OutputStart ? weight : factor * weight)],
        };

    /// <summary>The value. If there is room for it, its gradient in the weights is written too.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> gradient = default)
    {
        // What the output's weights multiply.
        Span<double> a = stackalloc double[First],
            last = stackalloc double[Second + Inputs + 1];
        Layer(Weights.AsSpan(0, SecondStart), x, a);
        Layer(Weights.AsSpan(SecondStart..OutputStart), a, last[..Second]);
        x.CopyTo(last[Second..]);
        last[^1] = 1;
        if (!gradient.IsEmpty)
        {
            last.CopyTo(gradient[OutputStart..]);
            Propagate(x, a, last[..Second], gradient);
        }

        return TensorPrimitives.Dot(Weights.AsSpan(OutputStart), last);
    }

    private static void Layer(ReadOnlySpan<double> weights, ReadOnlySpan<double> x, Span<double> y)
    {
        weights[^y.Length..].CopyTo(y);
        SmallKernels.AddProduct(weights, x, y);
        TensorPrimitives.Tanh(y, y);
    }

    /// <summary>A layer's gradient in its matrix is that in its biases times its inputs.</summary>
    private static void FillMatrix(Span<double> gradient, ReadOnlySpan<double> x, int rows) =>
        SmallKernels.Multiply(gradient[^rows..], x, gradient[..^rows], rows, 1);

    private void Propagate(ReadOnlySpan<double> x, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> gradient)
    {
        Span<double> byP = gradient[(SecondStart - First)..SecondStart],
            byQ = gradient[(OutputStart - Second)..OutputStart];
        for (int j = 0; j < Second; j++)
        {
            byQ[j] = (1 - b[j] * b[j]) * Weights[OutputStart + j];
        }

        for (int i = 0; i < First; i++)
        {
            byP[i] = (1 - a[i] * a[i]) * TensorPrimitives.Dot<double>(Weights.AsSpan(SecondStart + i * Second, Second), byQ);
        }

        FillMatrix(gradient[..SecondStart], x, First);
        FillMatrix(gradient[SecondStart..OutputStart], a, Second);
    }
}
