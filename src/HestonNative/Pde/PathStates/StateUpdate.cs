using System.Runtime.InteropServices;
using HestonNative.Numerics.Quadrature;

namespace HestonNative.Pde;

/// <summary>
/// What a date does to the fields of a <see cref="PathState"/>: each value before it is a weighted sum of values after it, at any
/// variance. A workspace that allocates only to grow.
/// </summary>
internal sealed class StateUpdate
{
    /// <summary>The source that is 1 everywhere.</summary>
    public const int Cash = -1;

    /// <summary>The points through which an interpolating polynomial goes.</summary>
    public const int Stencil = 6;

    private readonly List<Entry> _entries = [];
    private SpotMesh _mesh = new();

    /// <summary>Their weights are for the coefficients of the mesh's basis.</summary>
    public ReadOnlySpan<Entry> Entries => CollectionsMarshal.AsSpan(_entries);

    /// <summary>The number of fields before the date.</summary>
    public int Fields { get; private set; }

    /// <summary>Writes the weights that interpolate at x among some ascending points, and returns the first point that they use.</summary>
    public static int Interpolate(ReadOnlySpan<double> points, double x, Span<double> weights)
    {
        int found = points.BinarySearch(x),
            first = Math.Clamp((found < 0 ? ~found : found) - weights.Length / 2, 0, points.Length - weights.Length);
        Lagrange.Weigh(points.Slice(first, weights.Length), Math.Clamp(x, points[0], points[^1]), 1, weights);
        return first;
    }

    public StateUpdate Of(PathState state, int date, StateResolution resolution)
    {
        _entries.Clear();
        _mesh = resolution.Mesh;
        Fields = 1;
        state.Write(date, resolution, this);
        return this;
    }

    /// <summary>Adds a weight times a later field's value at one node to an earlier field's at another.</summary>
    public void Add(int field, int node, int source, int sourceNode, double weight)
    {
        Fields = Math.Max(Fields, field + 1);
        if (weight != 0)
        {
            _entries.Add(new(field, node, source, sourceNode, weight * _mesh.RootMasses[node] * _mesh.Heights[sourceNode]));
        }
    }

    /// <summary>
    /// Adds a later field times a function of x, which is smooth but at some ascending kinks. A cell with a kink gets the function's
    /// exact moments, so that prices converge as fast as if the kink lay on an edge.
    /// </summary>
    public void AddTimes(int field, int source, Func<double, double> function, params ReadOnlySpan<double> kinks)
    {
        Span<double> moments = new double[_mesh.Nodes.Length];
        for (int cell = 0; cell < _mesh.Cells; cell++)
        {
            double from = _mesh.Edges[cell];
            foreach (double kink in kinks)
            {
                if (kink > from && kink < _mesh.Edges[cell + 1])
                {
                    AddMoments(cell, (from, kink), _mesh.Element.Rule, function, moments);
                    from = kink;
                }
            }

            GaussRule rule = from == _mesh.Edges[cell] ? _mesh.Element.NodalRule : _mesh.Element.Rule;
            AddMoments(cell, (from, _mesh.Edges[cell + 1]), rule, function, moments);
        }

        for (int node = 0; node < moments.Length; node++)
        {
            Add(field, node, source, node, moments[node] * _mesh.Heights[node]);
        }
    }

    private void AddMoments(
        int cell,
        (double From, double To) part,
        GaussRule rule,
        Func<double, double> function,
        Span<double> moments
    )
    {
        Span<double> tests = stackalloc double[_mesh.Degree + 1];
        for (int q = 0; q < rule.Count; q++)
        {
            double x = double.Lerp(part.From, part.To, rule.Nodes[q]);
            _mesh.Evaluate(cell, x, (part.To - part.From) * rule.Weights[q] * function(x), tests);
            for (int i = 0; i < tests.Length; i++)
            {
                moments[cell * _mesh.Degree + i] += tests[i];
            }
        }
    }

    public readonly record struct Entry(int Field, int Node, int Source, int SourceNode, double Weight);
}
