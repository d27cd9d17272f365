using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Sipg;

/// <summary>Quadrature points of a triangle of unit width, in slices of constant v, with the basis tabulated at them.</summary>
internal sealed class PointRule
{
    /// <summary>Places <paramref name="across"/> Gauss points on each slice of a rule for v^α dv.</summary>
    public PointRule(TriangleBasis basis, GaussRule slices, int across)
    {
        int n = basis.Size;
        GaussRule legendre = GaussRule.Legendre(across);
        Count = slices.Count * across;
        (V, S, Weights) = (new double[Count], new double[Count], new double[Count]);
        (ToPoints, FromPoints) = (new double[Count * n], new double[Count * n]);
        for (int point = 0; point < Count; point++)
        {
            double t = slices.Nodes[point / across];
            (double start, double width) = basis.Slice(t);
            V[point] = basis.Low + basis.Height * t;
            S[point] = start + width * legendre.Nodes[point % across];
            Weights[point] = slices.Weights[point / across] * width * legendre.Weights[point % across];
            basis.Evaluate(t, S[point], FromPoints.AsSpan(point * n, n));
        }

        SmallMatrix.Transpose(FromPoints, n, Count, ToPoints);
        for (int point = 0; point < Count; point++)
        {
            Span<double> column = FromPoints.AsSpan(point * n, n);
            SmallKernels.Combine(Weights[point], column, 0, column, column);
        }
    }

    public int Count { get; }

    public double[] V { get; }

    /// <summary>The position in x as a fraction of the cell.</summary>
    public double[] S { get; }

    public double[] Weights { get; }

    /// <summary>Takes an element's coefficients to its values at the points, times the root of the cell's width.</summary>
    public double[] ToPoints { get; }

    /// <summary>Takes such values back to the coefficients of their L2 projection.</summary>
    public double[] FromPoints { get; }

    /// <summary>A rule for each basis of a space, with so many slices and so many points on each.</summary>
    public static PointRule[] For(DgSpace space, int slices, int across)
    {
        var rules = new PointRule[space.Bases.Length];
        for (int i = 0; i < rules.Length; i += 2)
        {
            TriangleBasis basis = space.Bases[i];
            GaussRule rule =
                slices == basis.Rule.Count
                    ? basis.Rule
                    : GaussRule.Weighted(slices, basis.Low, basis.Low + basis.Height, basis.Power);
            (rules[i], rules[i + 1]) = (new PointRule(basis, rule, across), new PointRule(space.Bases[i + 1], rule, across));
        }

        return rules;
    }
}
