using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>
/// Carries the solution from one stage to the one before it in time, across a drop if there is one: u(x) ← u(drop(x)). It
/// interpolates in v, and projects in x piece by piece between the edges of both meshes. A drop needs a mesh without stretch.
/// It can leave a jump, whose projection overshoots, so an obstacle on the same date is applied before projecting.
/// </summary>
internal sealed class StageTransfer
{
    // A piece in which the obstacle's edge lies is cut into this many, which divides the error of its quadrature by their square.
    private const int CutsAtEdge = 8;

    private readonly AlignedBuffer _change = new(),
        _later = new(),
        _samples = new();
    private Stage _from = new(),
        _to = new();
    private Drop _drop;
    private Affine? _obstacle;

    /// <summary>Fills some cells of an earlier stage, whose state is zero.</summary>
    public void Carry(Stage later, Drop drop, Affine? obstacle, Stage earlier, Range cells)
    {
        (_from, _drop, _obstacle, _to) = (later, drop, obstacle, earlier);
        Interpolate(later, earlier.Basis);
        ReadOnlySpan<double> laterEdges = later.Mesh.Edges,
            edges = earlier.Mesh.Edges;

        // Source −1 lies below the later mesh, and the source after its last cell above it.
        (int source, int cell, int end) = (
            -1,
            cells.Start.GetOffset(earlier.Mesh.Cells),
            cells.End.GetOffset(earlier.Mesh.Cells)
        );
        for (double from = edges[cell]; cell < end;)
        {
            double sourceEnd = source < later.Mesh.Cells ? drop.Before(laterEdges[source + 1]) : double.PositiveInfinity,
                to = Math.Min(sourceEnd, edges[cell + 1]);
            if (to > from)
            {
                AddPiece(source, cell, from, to);
                from = to;
            }

            (source, cell) = sourceEnd < edges[cell + 1] ? (source + 1, cell) : (source, cell + 1);
        }
    }

    /// <summary>Rewrites the later field in the earlier variance basis, on its own mesh.</summary>
    private void Interpolate(Stage later, VarianceBasis basis)
    {
        Span<double> change = _change.Zeros(basis.Stride * later.Basis.Size),
            values = stackalloc double[later.Basis.Stride];
        for (int node = 0; node < basis.Size; node++)
        {
            later.Basis.Evaluate(basis.Nodes[node], values);
            for (int j = 0; j < later.Basis.Size; j++)
            {
                change[node + j * basis.Stride] = basis.RootWeights[node] * values[j];
            }
        }

        // A node's blocks of all the fields lie together.
        Span<double> result = _later.Resize(later.Mesh.Nodes.Length * later.Fields * basis.Stride);
        for (int node = 0, at = 0; node < later.Mesh.Nodes.Length; node++)
        {
            for (int field = 0; field < later.Fields; field++, at += basis.Stride)
            {
                PaddedKernels.MultiplyVector(
                    change,
                    later.Node(later.FieldAt(field), node)[..later.Basis.Size],
                    result.Slice(at, basis.Stride)
                );
            }
        }
    }

    private void AddPiece(int source, int cell, double from, double to)
    {
        if (!Sample(source, from, to))
        {
            AddSamples(cell, from, to);
            return;
        }

        for (int cut = 0; cut < CutsAtEdge; cut++)
        {
            (double left, double right) = (
                double.Lerp(from, to, (double)cut / CutsAtEdge),
                double.Lerp(from, to, (cut + 1.0) / CutsAtEdge)
            );
            Sample(source, left, right);
            AddSamples(cell, left, right);
        }
    }

    /// <summary>Takes the values at a piece's Gauss points, and says whether the obstacle's edge lies among them.</summary>
    private bool Sample(int source, double from, double to)
    {
        (double[] points, int stride) = (_to.Mesh.Element.Rule.Nodes, _to.Fields * _to.Basis.Stride);
        Span<double> samples = _samples.Resize(points.Length * stride);
        Span<int> raised = stackalloc int[_to.Basis.Stride];
        for (int q = 0; q < points.Length; q++)
        {
            double y = double.Lerp(from, to, points[q]),
                after = _drop.After(y),
                shrink = _drop.Inverted ? Math.Exp(y - after) : 1;
            Span<double> value = samples.Slice(q * stride, stride);
            if (source < 0 || source == _from.Mesh.Cells)
            {
                // The tangents keep their values at the end, which are zero on a wall.
                ReadInside(Math.Clamp(source, 0, _from.Mesh.Cells - 1), after, shrink, value);
                ReadBeyond((source < 0 ? _from.Low : _from.High).Before(_drop, y), _to.Basis, y, value[.._to.Basis.Stride]);
            }
            else
            {
                ReadInside(source, after, shrink, value);
            }

            if (_obstacle?.At(y) is > 0 and var least)
            {
                Raise(value, least, raised);
            }
        }

        return raised.IndexOfAnyExcept(0, points.Length) >= 0;
    }

    private void Raise(Span<double> value, double least, Span<int> raised)
    {
        ReadOnlySpan<double> roots = _to.Basis.RootWeights;
        for (int j = 0; j < roots.Length; j++)
        {
            if (value[j] < least * roots[j])
            {
                (value[j], raised[j]) = (least * roots[j], raised[j] + 1);
                for (int tangent = j + roots.Length; tangent < value.Length; tangent += roots.Length)
                {
                    value[tangent] = 0;
                }
            }
        }
    }

    private void AddSamples(int cell, double from, double to)
    {
        (SpotMesh mesh, LobattoElement element, int count) = (_to.Mesh, _to.Mesh.Element, _to.Mesh.Degree + 1);
        Span<double> tests = stackalloc double[count],
            shares = stackalloc double[count * count],
            moments = stackalloc double[_to.Fields * _to.Basis.Stride];
        for (int q = 0; q < count; q++)
        {
            element.Evaluate(mesh.Position(cell, double.Lerp(from, to, element.Rule.Nodes[q])), tests);
            for (int i = 0; i < count; i++)
            {
                shares[i * count + q] = (to - from) * element.Rule.Weights[q] * tests[i] * mesh.Heights[cell * mesh.Degree + i];
            }
        }

        for (int i = 0; i < count; i++)
        {
            PaddedKernels.MultiplyVector(_samples.Span, shares.Slice(i * count, count), moments);
            for (int field = 0; field < _to.Fields; field++)
            {
                Span<double> target = _to.Node(_to.FieldAt(field), cell * mesh.Degree + i);
                SmallKernels.Combine(1, target, 1, moments[(field * target.Length)..], target);
            }
        }
    }

    private static void ReadBeyond(Affine beyond, VarianceBasis basis, double y, Span<double> value)
    {
        double anchor = basis.Stretch.Anchor;
        for (int j = 0; j < value.Length; j++)
        {
            value[j] =
                basis.RootWeights[j]
                * beyond.At(Math.Min(basis.NodeOrigins[j] + (y - anchor) * basis.NodeScales[j], Stage.LargestX));
        }
    }

    private void ReadInside(int cell, double y, double factor, Span<double> value)
    {
        SpotMesh mesh = _from.Mesh;
        Span<double> shares = stackalloc double[mesh.Degree + 1];
        mesh.Element.Evaluate(mesh.Position(cell, y), shares);
        for (int i = 0; i < shares.Length; i++)
        {
            shares[i] *= factor * mesh.Heights[cell * mesh.Degree + i];
        }

        PaddedKernels.MultiplyVector(_later.Span[(cell * mesh.Degree * value.Length)..], shares, value);
    }
}
