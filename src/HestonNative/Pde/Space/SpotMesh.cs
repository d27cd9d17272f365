using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Pde;

/// <summary>Continuous elements in the mesh's coordinate y. A node's basis function is divided by the root of its mass.</summary>
internal sealed class SpotMesh
{
    /// <summary>Places that differ by less than this share of the mesh's length have one edge.</summary>
    public const double SameEdge = 1e-8;

    private readonly AlignedBuffer _edges = new(),
        _nodes = new(),
        _rootMasses = new(),
        _heights = new();

    public LobattoElement Element { get; private set; } = LobattoElement.Of(4);

    public int Degree => Element.Degree;

    public int Cells => Edges.Length - 1;

    public ReadOnlySpan<double> Edges => _edges.Span;

    public ReadOnlySpan<double> Nodes => _nodes.Span;

    public ReadOnlySpan<double> RootMasses => _rootMasses.Span;

    /// <summary>Each basis function's value at its node, 1 / √mass.</summary>
    public ReadOnlySpan<double> Heights => _heights.Span;

    public static SpotMesh Of(ReadOnlySpan<double> edges, int degree)
    {
        var mesh = new SpotMesh();
        mesh.Build(edges, degree);
        return mesh;
    }

    public void Build(ReadOnlySpan<double> edges, int degree)
    {
        Element = LobattoElement.Of(degree);
        edges.CopyTo(_edges.Resize(edges.Length));
        Span<double> nodes = _nodes.Resize(Cells * degree + 1),
            masses = _rootMasses.Zeros(nodes.Length),
            heights = _heights.Resize(nodes.Length);
        for (int cell = 0; cell < edges.Length - 1; cell++)
        {
            double width = edges[cell + 1] - edges[cell];
            for (int i = 0; i <= degree; i++)
            {
                nodes[cell * degree + i] = edges[cell] + width * Element.Nodes[i];
                masses[cell * degree + i] += width * Element.Weights[i];
            }
        }

        nodes[^1] = edges[^1];
        TensorPrimitives.Sqrt(masses, masses);
        TensorPrimitives.Divide(1, masses, heights);
    }

    public void Translate(double distance)
    {
        TensorPrimitives.Add(_edges.Span, distance, _edges.Span);
        TensorPrimitives.Add(_nodes.Span, distance, _nodes.Span);
    }

    /// <summary>The edge that lies at y, if one does.</summary>
    public int? EdgeAt(double y)
    {
        int cell = CellOf(y),
            edge = Position(cell, y) < 0.5 ? cell : cell + 1;
        return Math.Abs(Edges[edge] - y) < SameEdge * (Edges[^1] - Edges[0]) ? edge : null;
    }

    public double Width(int cell) => Edges[cell + 1] - Edges[cell];

    /// <summary>The cell that holds y, or the nearest. An edge belongs to the cell on its left.</summary>
    public int CellOf(double y)
    {
        ReadOnlySpan<double> edges = Edges;
        (int first, int last) = (0, edges.Length - 2);
        while (first < last)
        {
            int middle = (first + last) / 2;
            (first, last) = y <= edges[middle + 1] ? (first, middle) : (middle + 1, last);
        }

        return first;
    }

    /// <summary>Writes a factor times each basis function of a cell at y.</summary>
    public void Evaluate(int cell, double y, double factor, Span<double> values)
    {
        Element.Evaluate(Position(cell, y), values);
        ReadOnlySpan<double> heights = Heights.Slice(cell * Degree, values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] *= factor * heights[i];
        }
    }

    /// <summary>Where y lies in a cell, from 0 to 1.</summary>
    public double Position(int cell, double y) => Math.Clamp((y - Edges[cell]) / Width(cell), 0, 1);
}
