using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>An affine function of the spot along one line of the mesh, times that line's weight.</summary>
internal readonly record struct LineFunction(Affine Function, double Origin, double Anchor, double Scale, double Weight)
{
    /// <summary>The y at which x is 0.</summary>
    public double Cut => Anchor - Origin / Scale;

    public double At(double y) => Weight * Function.At(Origin + (y - Anchor) * Scale);
}

/// <summary>
/// A smooth function along x at one variance, of which a part is added to a target. Both have their coefficients a stride apart.
/// Whole cells are interpolated. In a cell that is cut, the moments against the basis are integrated, so that prices converge as
/// fast as if the cut lay on an edge.
/// </summary>
internal readonly ref struct MeshLine(SpotMesh mesh, ReadOnlySpan<double> source, Span<double> target, int stride)
{
    private const int RootIterations = 4;

    private readonly ReadOnlySpan<double> _source = source;
    private readonly Span<double> _target = target;

    /// <summary>
    /// Adds the part on one side of x = 0, within some cells. The function is the source, which a wide cut cell could not interpolate.
    /// </summary>
    public void AddSide(in LineFunction function, bool above, Range cells)
    {
        (int first, int end) = (cells.Start.GetOffset(mesh.Cells), cells.End.GetOffset(mesh.Cells));
        if (first >= end)
        {
            return;
        }

        int cell = Math.Clamp(mesh.CellOf(function.Cut), first, end - 1);
        double position = mesh.Position(cell, function.Cut);
        (double from, double to) = above ? (position, 1.0) : (0, position);
        if (to - from == 1)
        {
            AddWhole(cell, cell + 1);
        }
        else if (to > from)
        {
            Span<double> samples = stackalloc double[mesh.Degree + 1];
            for (int q = 0; q < samples.Length; q++)
            {
                samples[q] = function.At(mesh.Edges[cell] + mesh.Width(cell) * double.Lerp(from, to, mesh.Element.Rule.Nodes[q]));
            }

            AddMoments(cell, samples, from, to);
        }

        AddWhole(above ? cell + 1 : first, above ? end : cell);
    }

    /// <summary>Adds the part where another function, stored alike, is positive, within some cells.</summary>
    public void AddWherePositive(ReadOnlySpan<double> indicator, Range cells)
    {
        Span<double> nodal = stackalloc double[mesh.Degree + 1],
            signs = stackalloc double[mesh.Degree + 1];
        ReadOnlySpan<double> heights = mesh.Heights;
        for (int cell = cells.Start.GetOffset(mesh.Cells); cell < cells.End.GetOffset(mesh.Cells); cell++)
        {
            double from = 0;
            for (int i = 0, node = cell * mesh.Degree; i < nodal.Length; i++, node++)
            {
                (nodal[i], signs[i]) = (_source[node * stride] * heights[node], indicator[node * stride] * heights[node]);
            }

            for (int i = 1; i < nodal.Length; i++)
            {
                if (signs[i - 1] > 0 != signs[i] > 0)
                {
                    double root = Root(signs, i);
                    AddPolynomial(cell, nodal, from, signs[i] > 0 ? from : root);
                    from = root;
                }
            }

            AddPolynomial(cell, nodal, from, signs[^1] > 0 ? 1 : from);
        }
    }

    /// <summary>A run of cells, whose two end nodes get those cells' share of their mass.</summary>
    private void AddWhole(int first, int end)
    {
        if (first == end)
        {
            return;
        }

        (int left, int right, double endWeight) = (first * mesh.Degree, end * mesh.Degree, mesh.Element.Weights[0]);
        ReadOnlySpan<double> heights = mesh.Heights;
        _target[left * stride] += mesh.Width(first) * endWeight * heights[left] * heights[left] * _source[left * stride];
        _target[right * stride] += mesh.Width(end - 1) * endWeight * heights[right] * heights[right] * _source[right * stride];
        for (int at = (left + 1) * stride; at < right * stride; at += stride)
        {
            _target[at] += _source[at];
        }
    }

    /// <summary>False position between a node and the one before. An error in the root enters the integral squared.</summary>
    private double Root(ReadOnlySpan<double> nodal, int node)
    {
        LobattoElement element = mesh.Element;
        (double left, double atLeft) = (element.Nodes[node - 1], nodal[node - 1]);
        (double right, double atRight) = (element.Nodes[node], nodal[node]);
        for (int i = 0; ; i++)
        {
            double root = left + (right - left) * atLeft / (atLeft - atRight);
            if (i == RootIterations)
            {
                return root;
            }

            double value = element.Interpolate(nodal, root);
            (left, atLeft, right, atRight) =
                value > 0 == atLeft > 0 ? (root, value, right, atRight) : (left, atLeft, root, value);
        }
    }

    private void AddPolynomial(int cell, ReadOnlySpan<double> nodal, double from, double to)
    {
        if (to - from == 1)
        {
            AddWhole(cell, cell + 1);
        }
        else if (to > from)
        {
            Span<double> samples = stackalloc double[nodal.Length];
            for (int q = 0; q < samples.Length; q++)
            {
                samples[q] = mesh.Element.Interpolate(nodal, double.Lerp(from, to, mesh.Element.Rule.Nodes[q]));
            }

            AddMoments(cell, samples, from, to);
        }
    }

    /// <summary>Adds the projection of a function that lives between two positions in a cell, given at the Gauss points there.</summary>
    private void AddMoments(int cell, ReadOnlySpan<double> samples, double from, double to)
    {
        LobattoElement element = mesh.Element;
        Span<double> values = stackalloc double[samples.Length];
        ReadOnlySpan<double> heights = mesh.Heights;
        for (int q = 0; q < samples.Length; q++)
        {
            double weighted = (to - from) * mesh.Width(cell) * element.Rule.Weights[q] * samples[q];
            element.Evaluate(double.Lerp(from, to, element.Rule.Nodes[q]), values);
            for (int i = 0, node = cell * mesh.Degree; i < values.Length; i++, node++)
            {
                _target[node * stride] += weighted * values[i] * heights[node];
            }
        }
    }
}
