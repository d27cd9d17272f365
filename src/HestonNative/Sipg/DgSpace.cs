using System.Numerics.Tensors;
using HestonNative.Numerics.Quadrature;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Sipg;

/// <summary>
/// Discontinuous polynomials on a triangulated tensor grid. Every integral carries the weight v^α, for −1 &lt; α ≤ 0, and the
/// basis is orthonormal under it, so the mass matrix is the identity.
/// </summary>
internal sealed class DgSpace
{
    public const int HighestDegree = 8;

    private readonly TriangleBasis[] _bases;

    public DgSpace(TensorGrid grid, int degree, double power = 0)
    {
        (Grid, Degree, Power, BlockSize) = (grid, degree, power, TriangleBasis.SizeOf(degree));
        _bases = new TriangleBasis[2 * grid.Rows];
        for (int row = 0; row < grid.Rows; row++)
        {
            GaussRule rule = GaussRule.Weighted(degree + 2, grid.V[row], grid.V[row + 1], power);
            _bases[2 * row] = new TriangleBasis(grid, row, 0, degree, power, rule);
            _bases[2 * row + 1] = new TriangleBasis(grid, row, 1, degree, power, rule);
        }

        Pattern = TriangleGridPattern.Get(grid.Rows, grid.Columns, grid.Rising);
    }

    public TensorGrid Grid { get; }

    public int Degree { get; }

    /// <summary>α.</summary>
    public double Power { get; }

    public int BlockSize { get; }

    public int Size => Grid.Elements * BlockSize;

    public BlockPattern Pattern { get; }

    /// <summary>The bases of one column's elements; every column has the same, divided by the root of its width.</summary>
    public ReadOnlySpan<TriangleBasis> Bases => _bases;

    /// <summary>The element that holds a point, or the nearest one, and its basis there.</summary>
    public int Locate(double v, double x, Span<double> values)
    {
        int row = TensorGrid.CellOf(Grid.V, v),
            column = TensorGrid.CellOf(Grid.X, x);
        double t = (v - Grid.V[row]) / Grid.Height(row),
            s = (x - Grid.X[column]) / Grid.Width(column);
        int element = Grid.Element(row, column, t > (Grid.Rising ? s : 1 - s) ? 1 : 0);
        EvaluateBasis(element, v, x, values);
        return element;
    }

    /// <summary>A field at a point.</summary>
    public double Evaluate(ReadOnlySpan<double> field, double v, double x)
    {
        Span<double> values = stackalloc double[BlockSize];
        return TensorPrimitives.Dot(field.Slice(Locate(v, x, values) * BlockSize, BlockSize), values);
    }

    /// <summary>The vector whose product with a field is its value at a point; on an edge or vertex, the mean of all traces.</summary>
    public double[] Probe(double v, double x)
    {
        const double Slack = 1e-11;
        double[] probe = new double[Size];
        int hits = 0;
        for (int element = 0; element < Grid.Elements; element++)
        {
            (TriangleBasis basis, double t, double s) = Coordinates(element, v, x);
            (double start, double width) = basis.Slice(t);
            if (t > -Slack && t < 1 + Slack && s > start - Slack && s < start + width + Slack)
            {
                EvaluateBasis(element, v, x, probe.AsSpan(element * BlockSize, BlockSize));
                hits++;
            }
        }

        TensorPrimitives.Divide(
            probe,
            hits > 0 ? hits : throw new ArgumentOutOfRangeException(nameof(v), "The point is off the mesh."),
            probe
        );
        return probe;
    }

    public TriangleBasis BasisOf(int element) => _bases[element % _bases.Length];

    public int ColumnOf(int element) => element / _bases.Length;

    public void EvaluateBasis(int element, double v, double x, Span<double> values)
    {
        (TriangleBasis basis, double t, double s) = Coordinates(element, v, x);
        basis.Evaluate(t, s, values);
        double scale = 1 / Math.Sqrt(Grid.Width(ColumnOf(element)));
        foreach (ref double value in values)
        {
            value *= scale;
        }
    }

    private (TriangleBasis Basis, double T, double S) Coordinates(int element, double v, double x)
    {
        (TriangleBasis basis, int column) = (BasisOf(element), ColumnOf(element));
        return (basis, (v - basis.Low) / basis.Height, (x - Grid.X[column]) / Grid.Width(column));
    }
}
