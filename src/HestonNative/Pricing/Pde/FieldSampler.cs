using System.Numerics.Tensors;
using HestonNative.Discretization;
using HestonNative.Numerics.Dense;

namespace HestonNative.Pricing.Pde;

/// <summary>Reads values, derivatives and differences off solutions.</summary>
internal static class FieldSampler
{
    /// <summary>The solution at a point, with the derivatives of its own polynomial if Greeks are wanted.</summary>
    public static Jet Sample(PdeSolution solution, Query query, bool greeks)
    {
        DgSpace space = solution.Space;
        int n = space.BlockSize;
        Span<double> basis = stackalloc double[n];
        int element = space.Locate(query.V, query.X, basis);
        return Derivatives(
            space,
            element,
            basis,
            solution.Field.Slice(element * n, n),
            greeks ? solution.Rate.Slice(element * n, n) : []
        );
    }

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

    /// <summary>
    /// The largest difference between two solutions at a point and around it. An error oscillates over a fraction of a cell, so
    /// at the point alone two solutions can agree by chance.
    /// </summary>
    public static double Disagreement(PdeSolution coarse, PdeSolution fine, Query query)
    {
        TensorGrid a = coarse.Space.Grid,
            b = fine.Space.Grid;
        double share = 0.7 / (coarse.Space.Degree + 1);
        double dv = share * b.Height(TensorGrid.CellOf(b.V, query.V)),
            dx = share * b.Width(TensorGrid.CellOf(b.X, query.X));
        double largest = 0;
        foreach (
            (double alongV, double alongX) in (ReadOnlySpan<(double, double)>)[(0, 0), (0.5, 1), (-0.5, -1), (1, -0.5), (-1, 0.5)]
        )
        {
            double v = Math.Clamp(query.V + alongV * dv, Math.Max(a.V[0], b.V[0]), Math.Min(a.V[^1], b.V[^1]));
            double x = Math.Clamp(query.X + alongX * dx, Math.Max(a.X[0], b.X[0]), Math.Min(a.X[^1], b.X[^1]));
            largest = Math.Max(
                largest,
                Math.Abs(coarse.Space.Evaluate(coarse.Field, v, x) - fine.Space.Evaluate(fine.Field, v, x))
            );
        }

        return largest;
    }
}
