using HestonNative.Numerics.Kernels;

namespace HestonNative.Sipg;

/// <summary>An edge as seen from one of its triangles.</summary>
internal readonly record struct EdgeView(EdgeTrace Trace, double Width);

/// <summary>
/// The edge terms of SIPG with upwinding. Each block is one product of a test table and the trial table [u | A∇u·n]. One thread
/// uses an instance at a time.
/// </summary>
internal sealed class EdgeIntegrator(int degree, Coefficients operation)
{
    private readonly int _n = TriangleBasis.SizeOf(degree),
        _points = degree + 2;
    private readonly double[] _test = new double[2 * TriangleBasis.SizeOf(degree) * (degree + 2)];
    private readonly double[] _trial = new double[2 * TriangleBasis.SizeOf(degree) * (degree + 2)];

    private int Half => _n * _points;

    /// <summary>
    /// ∫ (penalty + inflow) [u] w − {A∇u·n} w − [u] A∇w·n / 2 for w on the own side, with [u] the own trace less the other.
    /// </summary>
    public void Interior(EdgeView own, EdgeView other, Span<double> ownBlock, Span<double> otherBlock)
    {
        WriteTrial(own, 1, operation.Conormal(own.Trace.Normal(own.Width)));
        WriteTest(own, (Penalty(own) + Penalty(other)) / 2, 0.5);
        SmallKernels.Multiply(_test, _trial, ownBlock, _n, 2 * _points, transposeB: true, accumulate: true);
        WriteTrial(other, -1, operation.Conormal(other.Trace.Normal(other.Width)));
        SmallKernels.Multiply(_test, _trial, otherBlock, _n, 2 * _points, transposeB: true);
    }

    /// <summary>
    /// Dirichlet: ∫ (2 penalty + inflow) u w − (A∇u·n) w − u A∇w·n. Open: −∫ (A∇u·n) w. Zero derivative: the
    /// same without the normal derivative.
    /// </summary>
    public void Boundary(EdgeView own, Condition condition, Span<double> block)
    {
        (double V, double X) normal = own.Trace.Normal(own.Width),
            conormal = operation.Conormal(normal);
        if (condition == Condition.Dirichlet)
        {
            WriteTrial(own, 1, conormal);
            WriteTest(own, 2 * Penalty(own), 1);
            SmallKernels.Multiply(_test, _trial, block, _n, 2 * _points, transposeB: true, accumulate: true);
        }
        else if (condition != Condition.Flux)
        {
            (double, double) tangential = normal.V == 0 ? (conormal.V, 0) : (0, conormal.X);
            WriteTrial(own, -1 / Math.Sqrt(own.Width), condition == Condition.Open ? conormal : tangential);
            SmallKernels.Multiply(
                own.Trace.WeightedValues,
                _trial.AsSpan(Half),
                block,
                _n,
                _points,
                transposeB: true,
                accumulate: true
            );
        }
    }

    /// <summary>The matrix that takes boundary data g at the edge's points to the load: ∫ g ((2 penalty + inflow) w − A∇w·n), or ∫ g w.</summary>
    public double[] LoadTable(EdgeView own, Condition condition)
    {
        (double V, double X) normal = own.Trace.Normal(own.Width);
        if (condition == Condition.Dirichlet)
        {
            WriteTrial(own, 1, operation.Conormal(normal));
            WriteTest(own, 2 * Penalty(own), 1);
        }
        else
        {
            double scale = Math.Abs(normal.V + normal.X) / Math.Sqrt(own.Width);
            SmallKernels.Combine(scale, own.Trace.WeightedValues, 0, own.Trace.Values, _test.AsSpan(0, Half));
        }

        return _test[..Half];
    }

    /// <summary>(p + 1)² n·An |e| / |K|, over v. It follows the triangle's own height, so stretched cells stay stable.</summary>
    private double Penalty(EdgeView side)
    {
        (double V, double X) normal = side.Trace.Normal(side.Width),
            conormal = operation.Conormal(normal);
        return (degree + 1) * (degree + 1) * (normal.V * conormal.V + normal.X * conormal.X) * side.Trace.Steepness(side.Width);
    }

    private void WriteTrial(EdgeView side, double factor, (double V, double X) conormal)
    {
        EdgeTrace trace = side.Trace;
        double scale = factor / Math.Sqrt(side.Width);
        SmallKernels.Combine(scale, trace.Values, 0, trace.Values, _trial.AsSpan(0, Half));
        SmallKernels.Combine(
            scale * conormal.V,
            trace.FluxByV,
            scale * conormal.X / side.Width,
            trace.FluxByS,
            _trial.AsSpan(Half)
        );
    }

    /// <summary>Needs the own side's trial table. <paramref name="share"/> is this side's weight in the mean flux.</summary>
    private void WriteTest(EdgeView own, double penalty, double share)
    {
        EdgeTrace trace = own.Trace;
        (double V, double X) normal = trace.Normal(own.Width);
        ReadOnlySpan<double> variances = trace.V,
            weights = trace.Weights;
        for (int q = 0, at = 0; q < _points; q++, at += _n)
        {
            double v = variances[q],
                inflow = operation.Inflow(normal, v);
            SmallKernels.Combine(
                weights[q] * (penalty * v + inflow),
                _trial.AsSpan(at),
                -share * weights[q],
                _trial.AsSpan(Half + at),
                _test.AsSpan(at, _n)
            );
        }

        SmallKernels.Combine(-share / Math.Sqrt(own.Width), trace.WeightedValues, 0, trace.Values, _test.AsSpan(Half));
    }
}
