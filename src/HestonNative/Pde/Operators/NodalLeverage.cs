using System.Numerics.Tensors;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Quadrature;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The weights L and L² at each node of a mesh. A workspace that allocates only to grow.</summary>
internal sealed class NodalLeverage
{
    // The nodes on a cell's ends lie beyond its Gauss points, so a mean may leave their range by this factor.
    private const double Slack = 1.1;

    private const int Points = 6;

    private static readonly GaussRule Rule = GaussRule.Legendre(Points);

    private readonly AlignedBuffer _plain = new(),
        _squared = new(),
        _inverses = new(),
        _least = new(),
        _most = new();

    /// <summary>Whether L is averaged over the cells, which suits a mesh that does not follow its bends. If not, it is read at the nodes.</summary>
    public bool IsAveraged { get; init; }

    public bool IsNone => _plain.Span.IsEmpty;

    public double Least => IsNone ? 1 : TensorPrimitives.Min<double>(_plain.Span);

    public double At(int node, int power) =>
        power switch
        {
            0 => 1,
            1 => _plain.Span[node],
            _ => _squared.Span[node],
        };

    public void Fill(SpotMesh mesh, ILeverage? leverage)
    {
        int nodes = leverage is null ? 0 : mesh.Nodes.Length;
        Span<double> plain = _plain.Zeros(nodes),
            squared = _squared.Zeros(nodes);
        if (leverage is not null && IsAveraged)
        {
            Average(mesh, leverage, plain, squared);
            return;
        }

        for (int node = 0; node < nodes; node++)
        {
            plain[node] = leverage!.At(mesh.Nodes[node]);
            squared[node] = plain[node] * plain[node];
        }
    }

    /// <summary>
    /// Over L², the equation has smooth derivatives times 1/L² and 1/L, so those are what each node averages. A shape function's
    /// negative part could take a mean out of the range of L around it, where it is then held.
    /// </summary>
    private void Average(SpotMesh mesh, ILeverage leverage, Span<double> plain, Span<double> squared)
    {
        Span<double> least = _least.Resize(plain.Length),
            most = _most.Zeros(plain.Length),
            shapes = stackalloc double[Points * (mesh.Degree + 1)];
        least.Fill(double.MaxValue);
        WriteWeightedShapes(mesh.Element, shapes);
        ReadOnlySpan<double> all = InversesAtPoints(mesh, leverage);
        for (int cell = 0; cell < mesh.Cells; cell++)
        {
            ReadOnlySpan<double> inverses = all.Slice(cell * Points, Points);
            (double width, double low, double high) = (mesh.Width(cell), double.MaxValue, 0);
            foreach (double inverse in inverses)
            {
                low = double.MinNative(low, inverse);
                high = double.MaxNative(high, inverse);
            }

            for (int i = 0, node = cell * mesh.Degree; i <= mesh.Degree; i++, node++)
            {
                double first = 0,
                    second = 0;
                for (int q = 0; q < Points; q++)
                {
                    double share = shapes[q * (mesh.Degree + 1) + i] * inverses[q];
                    first += share;
                    second += share * inverses[q];
                }

                plain[node] += width * first;
                squared[node] += width * second;
                least[node] = double.MinNative(least[node], low * (1 / Slack));
                most[node] = double.MaxNative(most[node], high * Slack);
            }
        }

        ReadOnlySpan<double> heights = mesh.Heights;
        for (int node = 0; node < plain.Length; node++)
        {
            double overMass = heights[node] * heights[node];
            squared[node] = 1 / double.ClampNative(overMass * squared[node], least[node] * least[node], most[node] * most[node]);

            // The mixed term must not outweigh the two that diffuse.
            plain[node] = double.MinNative(
                double.MaxNative(overMass * plain[node] * squared[node], 1 / most[node]),
                Math.Sqrt(squared[node])
            );
        }
    }

    /// <summary>For each Gauss point, its weight times each shape function.</summary>
    private static void WriteWeightedShapes(LobattoElement element, Span<double> shapes)
    {
        for (int q = 0; q < Points; q++)
        {
            Span<double> own = shapes.Slice(q * (element.Degree + 1), element.Degree + 1);
            element.Evaluate(Rule.Nodes[q], own);
            TensorPrimitives.Multiply(own, Rule.Weights[q], own);
        }
    }

    /// <summary>1/L at the Gauss points of each cell.</summary>
    private Span<double> InversesAtPoints(SpotMesh mesh, ILeverage leverage)
    {
        Span<double> values = _inverses.Resize(mesh.Cells * Points);
        ReadOnlySpan<double> edges = mesh.Edges;
        for (int cell = 0; cell < edges.Length - 1; cell++)
        {
            for (int q = 0; q < Points; q++)
            {
                values[cell * Points + q] = double.Lerp(edges[cell], edges[cell + 1], Rule.Nodes[q]);
            }
        }

        leverage.Evaluate(values);
        TensorPrimitives.Reciprocal(values, values);
        return values;
    }
}
