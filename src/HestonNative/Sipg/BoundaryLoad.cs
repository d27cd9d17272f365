using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Sipg;

/// <summary>The matrix B that turns data at the quadrature points of some sides into their load.</summary>
internal sealed class BoundaryLoad(DgSpace space)
{
    private readonly List<(int Element, double[] Table)> _edges = [];
    private readonly List<(Side Side, double V, double X)> _points = [];

    public IReadOnlyList<(Side Side, double V, double X)> Points => _points;

    private int PointsOfEdge => space.Degree + 2;

    public void Include(Side side, int element, EdgeTrace trace, double[] table)
    {
        _edges.Add((element, table));
        int column = space.ColumnOf(element);
        for (int q = 0; q < PointsOfEdge; q++)
        {
            _points.Add((side, trace.V[q], space.Grid.X[column] + space.Grid.Width(column) * trace.S[q]));
        }
    }

    /// <summary>Adds B g to a load. Both may hold several interleaved vectors.</summary>
    public void Add(ReadOnlySpan<double> data, Span<double> load)
    {
        int count = data.Length / _points.Count;
        foreach ((int element, double[] table) in _edges)
        {
            Span<double> target = load.Slice(element * space.BlockSize * count, space.BlockSize * count);
            if (count == 1)
            {
                SmallKernels.AddProduct(table, data[..PointsOfEdge], target);
            }
            else
            {
                SmallKernels.Multiply(data, table, target, count, PointsOfEdge, transposeB: true, accumulate: true);
            }

            data = data[(PointsOfEdge * count)..];
        }
    }

    /// <summary>UᵀB.</summary>
    public DenseMatrix Project(DenseMatrix basis)
    {
        DenseMatrix projected = new(basis.Columns, _points.Count),
            rows = new(basis.Columns, space.BlockSize);
        foreach ((int edge, (int element, double[] table)) in _edges.Index())
        {
            for (int k = 0; k < rows.Values.Length; k++)
            {
                (int i, int mode) = Math.DivRem(k, basis.Columns);
                rows.Values[k] = basis[element * space.BlockSize + i, mode];
            }

            Span<double> target = projected.Values.AsSpan(edge * PointsOfEdge * basis.Columns, PointsOfEdge * basis.Columns);
            SmallKernels.Multiply(rows.Values, table, target, basis.Columns, space.BlockSize);
        }

        return projected;
    }
}
