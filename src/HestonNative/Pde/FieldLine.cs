using HestonNative.Numerics.Dense;

namespace HestonNative.Pde;

/// <summary>Reads a stage's vectors along x at one variance. Aiming costs more than a reading, so rows of one variance share it.</summary>
internal sealed class FieldLine
{
    private readonly AlignedBuffer _values = new(),
        _slopes = new();
    private Stage _stage = new();
    private double _variance,
        _scale;

    public void Aim(Stage stage, double variance)
    {
        (_stage, _variance, _scale) = (stage, variance, stage.Basis.Stretch.Scale(variance));
        stage.Basis.Evaluate(variance, _values.Resize(stage.Basis.Stride), _slopes.Resize(stage.Basis.Stride));
    }

    public double Value(double x) => Value(x, _stage.Field);

    public double Value(double x, ReadOnlySpan<double> vector)
    {
        double y = _stage.Basis.Stretch.ToMesh(x, _variance, _scale);
        int cell = _stage.Mesh.CellOf(y);
        Span<double> nodal = stackalloc double[_stage.Mesh.Degree + 1];
        return Read(vector, _values.Span, cell, y, nodal);
    }

    /// <summary>The field's value and derivatives. Slopes jump a little at an edge, so there the two sides are averaged.</summary>
    public Jet Derivatives(double x, ReadOnlySpan<double> rate)
    {
        SpotMesh mesh = _stage.Mesh;
        double y = _stage.Basis.Stretch.ToMesh(x, _variance, _scale);
        int cell = mesh.CellOf(y);
        Jet left = Derivatives(cell, y, rate);
        if (y != mesh.Edges[cell + 1] || cell + 1 == mesh.Cells)
        {
            return left;
        }

        // The narrower cell is the more accurate.
        double ratio = mesh.Width(cell) / mesh.Width(cell + 1),
            share = 1 / (1 + Math.Pow(ratio, mesh.Degree - 1));
        return share * left + (1 - share) * Derivatives(cell + 1, y, rate);
    }

    private Jet Derivatives(int cell, double y, ReadOnlySpan<double> rate)
    {
        (SpotMesh mesh, Stretch stretch) = (_stage.Mesh, _stage.Basis.Stretch);
        Span<double> nodal = stackalloc double[mesh.Degree + 1],
            slopes = stackalloc double[mesh.Degree + 1];
        double byTime = Read(rate, _values.Span, cell, y, nodal),
            alongMesh = Read(_stage.Field, _slopes.Span, cell, y, nodal),
            value = Read(_stage.Field, _values.Span, cell, y, nodal),
            t = mesh.Position(cell, y),
            width = mesh.Width(cell) * _scale;
        mesh.Element.Differentiate(nodal, slopes);
        mesh.Element.Differentiate(slopes, nodal);
        double byX = mesh.Element.Interpolate(slopes, t) / width;
        double byVariance = alongMesh - stretch.Slope(y, _variance, _scale) * byX;
        return new Jet(value, byX, mesh.Element.Interpolate(nodal, t) / (width * width), byVariance, byTime, 0);
    }

    private double Read(ReadOnlySpan<double> vector, ReadOnlySpan<double> shares, int cell, double y, Span<double> nodal)
    {
        SpotMesh mesh = _stage.Mesh;
        int first = cell * mesh.Degree;
        PaddedKernels.Project(vector[(first * shares.Length)..], shares, nodal);
        for (int i = 0; i < nodal.Length; i++)
        {
            nodal[i] *= mesh.Heights[first + i];
        }

        return mesh.Element.Interpolate(nodal, mesh.Position(cell, y));
    }
}
