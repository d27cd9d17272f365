using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Sipg;

internal enum Edge
{
    /// <summary>The edge of constant v.</summary>
    Base,

    /// <summary>The edge of constant x.</summary>
    Upright,

    Diagonal,
}

/// <summary>A basis along one edge of its triangle, for a cell of unit width. Each table has a column per quadrature point.</summary>
internal sealed class EdgeTrace
{
    private readonly TriangleBasis _basis;
    private readonly Edge _edge;
    private readonly double[] _tables;
    private readonly int _length;

    public EdgeTrace(TriangleBasis basis, Edge edge)
    {
        (_basis, _edge, Count) = (basis, edge, basis.Rule.Count);
        int n = basis.Size;
        _length = n * Count;
        _tables = new double[4 * _length + 3 * Count];
        GaussRule rule = edge == Edge.Base ? GaussRule.Legendre(Count) : basis.Rule;
        double baseV = basis.Low + basis.Height * basis.Half,
            baseWeight = baseV > 0 ? Math.Pow(baseV, basis.Power) : 0;
        Span<double> timesV = stackalloc double[_length],
            transposed = stackalloc double[n * n];
        for (int q = 0; q < Count; q++)
        {
            double t = edge == Edge.Base ? basis.Half : rule.Nodes[q];
            (double start, double width) = basis.Slice(t);
            S[q] = edge == Edge.Base ? rule.Nodes[q] : start + (edge == Edge.Upright == basis.TouchesHighX ? width : 0);
            V[q] = basis.Low + basis.Height * t;
            Weights[q] = rule.Weights[q] * (edge == Edge.Base ? baseWeight : 1);
            Span<double> values = Values.Slice(q * n, n);
            basis.Evaluate(t, S[q], values);
            SmallKernels.Combine(Weights[q], values, 0, values, WeightedValues.Slice(q * n, n));
            SmallKernels.Combine(V[q], values, 0, values, timesV.Slice(q * n, n));
        }

        SmallMatrix.Transpose(basis.ByV, n, n, transposed);
        SmallKernels.Multiply(transposed, timesV, FluxByV, n, n);
        SmallMatrix.Transpose(basis.ByS, n, n, transposed);
        SmallKernels.Multiply(transposed, timesV, FluxByS, n, n);
    }

    public int Count { get; }

    /// <summary>φ.</summary>
    public Span<double> Values => _tables.AsSpan(0, _length);

    /// <summary>φ times the quadrature weight.</summary>
    public Span<double> WeightedValues => _tables.AsSpan(_length, _length);

    /// <summary>v ∂φ/∂v.</summary>
    public Span<double> FluxByV => _tables.AsSpan(2 * _length, _length);

    /// <summary>v ∂φ/∂s.</summary>
    public Span<double> FluxByS => _tables.AsSpan(3 * _length, _length);

    /// <summary>Weights for v^α ds on the base, and for v^α dv on the other edges.</summary>
    public Span<double> Weights => _tables.AsSpan(4 * _length, Count);

    public Span<double> V => _tables.AsSpan(4 * _length + Count, Count);

    public Span<double> S => _tables.AsSpan(4 * _length + 2 * Count, Count);

    /// <summary>The outward normal in a cell of that width, scaled so that <see cref="Weights"/> integrate along the edge.</summary>
    public (double V, double X) Normal(double width)
    {
        double outV = 2 * _basis.Half - 1,
            outX = _basis.TouchesHighX ? 1 : -1;
        return _edge switch
        {
            Edge.Base => (outV * width, 0),
            Edge.Upright => (0, outX),
            _ => (-outV * width / _basis.Height, -outX),
        };
    }

    /// <summary>|e| / |K| in the scaling of <see cref="Normal"/>.</summary>
    public double Steepness(double width) => 2 / (_edge == Edge.Base ? width * _basis.Height : width);
}
