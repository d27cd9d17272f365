using System.Numerics.Tensors;
using HestonNative.Discretization;
using HestonNative.Numerics.Dense;
using HestonNative.Pde;

namespace HestonNative.Pricing.Rom;

/// <summary>Reads a value and its derivatives off one triangle.</summary>
internal static class ElementSampler
{
    /// <summary>One element's polynomial at the point where its basis was evaluated. Without a rate of change, only the value.</summary>
    public static Jet Derivatives(
        DgSpace space,
        int element,
        ReadOnlySpan<double> basis,
        ReadOnlySpan<double> own,
        ReadOnlySpan<double> rate
    )
    {
        double value = TensorPrimitives.Dot(own, basis);
        if (rate.IsEmpty)
        {
            return new Jet(value, 0, 0, 0, 0, 0);
        }

        Span<double> first = stackalloc double[own.Length],
            second = stackalloc double[own.Length];
        TriangleBasis tables = space.BasisOf(element);
        double width = space.Grid.Width(space.ColumnOf(element));
        SmallKernels.Product(tables.ByV, own, first);
        double byV = TensorPrimitives.Dot(first, basis);
        SmallKernels.Product(tables.ByS, own, first);
        SmallKernels.Product(tables.ByS, first, second);
        return new Jet(
            value,
            TensorPrimitives.Dot(first, basis) / width,
            TensorPrimitives.Dot(second, basis) / (width * width),
            byV,
            TensorPrimitives.Dot(rate, basis),
            0
        );
    }
}
