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

    private static readonly GaussRule Rule = GaussRule.Legendre(6);

    private readonly AlignedBuffer _plain = new(),
        _squared = new(),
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
            shapes = stackalloc double[Rule.Count * (mesh.Degree + 1)],
            inverses = stackalloc double[Rule.Count];
        least.Fill(double.MaxValue);
        for (int q = 0; q < Rule.Count; q++)
        {
            mesh.Element.Evaluate(Rule.Nodes[q], shapes[(q * (mesh.Degree + 1))..]);
        }

        for (int cell = 0; cell < mesh.Cells; cell++)
        {
            double width = mesh.Width(cell),
                low = double.MaxValue,
                high = 0;
            for (int q = 0; q < Rule.Count; q++)
            {
                inverses[q] = 1 / leverage.At(mesh.Edges[cell] + width * Rule.Nodes[q]);
                low = Math.Min(low, inverses[q]);
                high = Math.Max(high, inverses[q]);
            }

            for (int i = 0, node = cell * mesh.Degree; i <= mesh.Degree; i++, node++)
            {
                for (int q = 0; q < Rule.Count; q++)
                {
                    double share = width * Rule.Weights[q] * shapes[q * (mesh.Degree + 1) + i] * inverses[q];
                    plain[node] += share;
                    squared[node] += share * inverses[q];
                }

                least[node] = Math.Min(least[node], low / Slack);
                most[node] = Math.Max(most[node], high * Slack);
            }
        }

        for (int node = 0; node < plain.Length; node++)
        {
            double overMass = mesh.Heights[node] * mesh.Heights[node];
            squared[node] = 1 / Math.Clamp(overMass * squared[node], least[node] * least[node], most[node] * most[node]);
            plain[node] = Math.Max(overMass * plain[node] * squared[node], 1 / most[node]);

            // The mixed term must not outweigh the two that diffuse.
            plain[node] = Math.Min(plain[node], Math.Sqrt(squared[node]));
        }
    }
}
