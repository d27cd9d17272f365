using HestonNative.Numerics.Kernels;

namespace HestonNative.Pde;

/// <summary>The derivatives that come from the field itself: in x, x twice, v, τ, x and v, and v twice.</summary>
internal readonly record struct FieldSlopes(double Dx, double Dxx, double Dv, double Dtau, double Dxv, double Dvv);

/// <summary>Reads a stage's vectors along x at one variance. Aiming costs more than a reading, so rows of one variance share it.</summary>
internal sealed class FieldLine
{
    private readonly AlignedBuffer _shares = new();
    private Stage _stage = new();
    private double _variance,
        _scale;

    public void Aim(Stage stage, double variance, bool derivatives = false)
    {
        (_stage, _variance, _scale) = (stage, variance, stage.Basis.Stretch.Scale(variance));
        stage.Basis.Evaluate(variance, _shares.Resize((derivatives ? 3 : 1) * stage.Basis.Stride));
    }

    public double Value(double x) => Value(x, _stage.Field);

    public double Value(double x, ReadOnlySpan<double> vector)
    {
        double y = _stage.Basis.Stretch.ToMesh(x, _variance, _scale);
        int cell = _stage.Mesh.CellOf(y);
        Span<double> nodal = stackalloc double[_stage.Mesh.Degree + 1];
        Read(vector, 0, cell, nodal);
        return _stage.Mesh.Element.Interpolate(nodal, _stage.Mesh.Position(cell, y));
    }

    /// <summary>Writes the weights with which <see cref="Value(double)"/> reads a vector.</summary>
    public void WriteWeights(double x, Span<double> weights)
    {
        double y = _stage.Basis.Stretch.ToMesh(x, _variance, _scale);
        int cell = _stage.Mesh.CellOf(y);
        Span<double> nodal = stackalloc double[_stage.Mesh.Degree + 1];
        _stage.Mesh.Evaluate(cell, y, 1, nodal);
        weights.Clear();
        for (int i = 0; i < nodal.Length; i++)
        {
            SmallKernels.Combine(nodal[i], _shares.Span, 0, _shares.Span, _stage.Node(weights, cell * _stage.Mesh.Degree + i));
        }
    }

    /// <summary>The field's derivatives, given its rate of change in τ. The line must be aimed for them.</summary>
    public FieldSlopes Slopes(double x, ReadOnlySpan<double> rate)
    {
        (Stretch stretch, double s) = (_stage.Basis.Stretch, _scale);
        double y = stretch.ToMesh(x, _variance, s),
            xi = y - stretch.Anchor,
            g = stretch.Growth(_variance);
        (_, double uy, double uyy) = AlongMesh(0, y);
        (double uv, double uyv, _) = AlongMesh(1, y);

        // At a fixed x, y moves with v by −m, and that changes with v by its curvature.
        double m = g * xi + stretch.Shear / s,
            curvature = (g * g + g / (_variance + stretch.Offset)) * xi + 2 * g * stretch.Shear / s,
            twiceByV = AlongMesh(2, y).Value - 2 * m * uyv + m * m * uyy + curvature * uy;
        return new(uy / s, uyy / (s * s), uv - m * uy, Value(x, rate), (uyv - m * uyy - g * uy) / s, twiceByV);
    }

    /// <summary>A derivative in v, and its first two in y. Those jump a little at an edge, so there the two sides are averaged.</summary>
    private (double Value, double Slope, double Curvature) AlongMesh(int order, double y)
    {
        SpotMesh mesh = _stage.Mesh;
        int cell = mesh.CellOf(y);
        (double value, double slope, double curvature) = InCell(order, cell, y);
        if (y != mesh.Edges[cell + 1] || cell + 1 == mesh.Cells)
        {
            return (value, slope, curvature);
        }

        // The narrower cell is the more accurate.
        double rightShare = 1 / (1 + Math.Pow(mesh.Width(cell + 1) / mesh.Width(cell), mesh.Degree - 1));
        (_, double rightSlope, double rightCurvature) = InCell(order, cell + 1, y);
        return (value, double.Lerp(slope, rightSlope, rightShare), double.Lerp(curvature, rightCurvature, rightShare));
    }

    private (double Value, double Slope, double Curvature) InCell(int order, int cell, double y)
    {
        (SpotMesh mesh, LobattoElement element) = (_stage.Mesh, _stage.Mesh.Element);
        Span<double> nodal = stackalloc double[mesh.Degree + 1],
            slopes = stackalloc double[mesh.Degree + 1],
            curvatures = stackalloc double[mesh.Degree + 1];
        Read(_stage.Field, order, cell, nodal);
        element.Differentiate(nodal, slopes);
        element.Differentiate(slopes, curvatures);
        (double t, double width) = (mesh.Position(cell, y), mesh.Width(cell));
        return (
            element.Interpolate(nodal, t),
            element.Interpolate(slopes, t) / width,
            element.Interpolate(curvatures, t) / (width * width)
        );
    }

    /// <summary>A vector's derivative of some order in v, at a cell's nodes.</summary>
    private void Read(ReadOnlySpan<double> vector, int order, int cell, Span<double> nodal)
    {
        (int first, int stride) = (cell * _stage.Mesh.Degree, _stage.Basis.Stride);
        ReadOnlySpan<double> heights = _stage.Mesh.Heights;
        PaddedKernels.Project(vector[(first * stride)..], _shares.Span.Slice(order * stride, stride), nodal);
        for (int i = 0; i < nodal.Length; i++)
        {
            nodal[i] *= heights[first + i];
        }
    }
}
