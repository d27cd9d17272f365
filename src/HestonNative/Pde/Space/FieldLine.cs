using HestonNative.Numerics.Kernels;

namespace HestonNative.Pde;

/// <summary>The derivatives that come from the field itself: in x, x twice, v, τ, x and v, and v twice.</summary>
internal readonly record struct FieldSlopes(double Dx, double Dxx, double Dv, double Dtau, double Dxv, double Dvv);

/// <summary>Reads a stage's vectors along x at one variance. Aiming costs more than a reading, so rows of one variance share it.</summary>
internal sealed class FieldLine
{
    // A polynomial through two cells that differ more in width would magnify the nodes' errors.
    private const double MostWidthRatio = 8;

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

    /// <summary>The derivative along one of the timeline's directions.</summary>
    public double Tangent(double x, int direction) => Value(x, _stage.FieldAt(1 + direction));

    public double Value(double x, ReadOnlySpan<double> vector)
    {
        double y = _stage.Basis.Stretch.ToMesh(x, _variance, _scale);
        int cell = _stage.Mesh.CellOf(y);
        Span<double> nodal = stackalloc double[_stage.Mesh.Degree + 1];
        Read(vector, 0, cell * _stage.Mesh.Degree, nodal);
        return _stage.Mesh.Element.Interpolate(nodal, _stage.Mesh.Position(cell, y));
    }

    /// <summary>The field's value without the kinks that it has on the edges, so that differences in x give its derivatives.</summary>
    public double SmoothValue(double x)
    {
        double y = _stage.Basis.Stretch.ToMesh(x, _variance, _scale);
        (int edge, double nearness) = NearestEdge(_stage.Mesh.CellOf(y), y);
        return nearness is > 0 and < 1
            ? double.Lerp(Value(x), OnPatch(0, edge, y).Value, nearness * nearness * (3 - 2 * nearness))
            : Value(x);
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

    /// <summary>A derivative in v, and its first two in y. Those of the cells jump at an edge, so near one its patch serves.</summary>
    private (double Value, double Slope, double Curvature) AlongMesh(int order, double y)
    {
        int cell = _stage.Mesh.CellOf(y);
        (int edge, double nearness) = NearestEdge(cell, y);
        return nearness > 0 ? OnPatch(order, edge, y) : InCell(order, cell, y);
    }

    /// <summary>The inner edge next to y, and a share that falls from 1 on it to 0 at the first node beside it.</summary>
    private (int Edge, double Nearness) NearestEdge(int cell, double y)
    {
        SpotMesh mesh = _stage.Mesh;
        double position = mesh.Position(cell, y);
        (int edge, double distance) = position < 0.5 ? (cell, position) : (cell + 1, 1 - position);
        bool hasPatch =
            edge > _stage.InnerEdges.Low
            && edge < _stage.InnerEdges.High
            && mesh.Width(edge - 1) / mesh.Width(edge) is > 1 / MostWidthRatio and < MostWidthRatio;
        return (edge, hasPatch ? Math.Max(1 - distance / mesh.Element.Nodes[1], 0) : 0);
    }

    /// <summary>
    /// The polynomial through the nodes on both sides of an edge, by Newton's differences. The nodes are an order more accurate than
    /// the rest of a cell, and so are its derivatives.
    /// </summary>
    private (double Value, double Slope, double Curvature) OnPatch(int order, int edge, double y)
    {
        int side = _stage.Mesh.Degree / 2 + 1,
            first = edge * _stage.Mesh.Degree - side;
        Span<double> differences = stackalloc double[2 * side + 1];
        ReadOnlySpan<double> nodes = _stage.Mesh.Nodes.Slice(first, differences.Length);
        Read(_stage.Field, order, first, differences);
        for (int span = 1; span < nodes.Length; span++)
        {
            for (int i = nodes.Length - 1; i >= span; i--)
            {
                differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - span]);
            }
        }

        (double value, double slope, double curvature) = (0, 0, 0);
        for (int i = nodes.Length - 1; i >= 0; i--)
        {
            double offset = y - nodes[i];
            (value, slope, curvature) = (value * offset + differences[i], slope * offset + value, curvature * offset + 2 * slope);
        }

        return (value, slope, curvature);
    }

    private (double Value, double Slope, double Curvature) InCell(int order, int cell, double y)
    {
        (SpotMesh mesh, LobattoElement element) = (_stage.Mesh, _stage.Mesh.Element);
        Span<double> nodal = stackalloc double[mesh.Degree + 1],
            slopes = stackalloc double[mesh.Degree + 1],
            curvatures = stackalloc double[mesh.Degree + 1];
        Read(_stage.Field, order, cell * mesh.Degree, nodal);
        element.Differentiate(nodal, slopes);
        element.Differentiate(slopes, curvatures);
        (double t, double width) = (mesh.Position(cell, y), mesh.Width(cell));
        return (
            element.Interpolate(nodal, t),
            element.Interpolate(slopes, t) / width,
            element.Interpolate(curvatures, t) / (width * width)
        );
    }

    /// <summary>A vector's derivative of some order in v, at the nodes from a first one on.</summary>
    private void Read(ReadOnlySpan<double> vector, int order, int first, Span<double> nodal)
    {
        int stride = _stage.Basis.Stride;
        ReadOnlySpan<double> heights = _stage.Mesh.Heights;
        PaddedKernels.Project(vector[(first * stride)..], _shares.Span.Slice(order * stride, stride), nodal);
        for (int i = 0; i < nodal.Length; i++)
        {
            nodal[i] *= heights[first + i];
        }
    }
}
