using HestonNative.Numerics;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Sipg;

/// <summary>Assembles A and the boundary loads of u′ + A u = load, for any coefficients on one space.</summary>
internal sealed class Assembler
{
    private const int ElementsPerTask = 2048;

    private readonly DgSpace _space;
    private readonly Sides _sides;
    private readonly EdgeTrace[] _traces;

    public Assembler(DgSpace space, Sides sides)
    {
        (_space, _sides, _traces) = (space, sides, new EdgeTrace[3 * space.Bases.Length]);
        for (int i = 0; i < _traces.Length; i++)
        {
            _traces[i] = new EdgeTrace(space.Bases[i / 3], (Edge)(i % 3));
        }
    }

    public BlockSparseMatrix Matrix(Coefficients operation, int threads = 1)
    {
        var matrix = new BlockSparseMatrix(_space.Pattern, _space.BlockSize);
        var volumes = new VolumeIntegrator[_space.Bases.Length];
        for (int i = 0; i < volumes.Length; i++)
        {
            volumes[i] = new VolumeIntegrator(_space.Bases[i], operation);
        }

        // Each element writes only its own block row, so the tasks share nothing.
        int elements = _space.Grid.Elements;
        Workers.For((elements + ElementsPerTask - 1) / ElementsPerTask, threads, task =>
        {
            var edges = new EdgeIntegrator(_space.Degree, operation);
            for (int element = task * ElementsPerTask; element < Math.Min(elements, (task + 1) * ElementsPerTask); element++)
            {
                AssembleRow(matrix, element, volumes[element % volumes.Length], edges);
            }
        });
        return matrix;
    }

    /// <summary>The load that the values or fluxes on some sides give.</summary>
    public BoundaryLoad Load(Coefficients operation, params Side[] sides)
    {
        TensorGrid grid = _space.Grid;
        var edges = new EdgeIntegrator(_space.Degree, operation);
        var load = new BoundaryLoad(_space);
        foreach (Side side in sides)
        {
            bool alongX = side is Side.LowV or Side.HighV,
                high = side is Side.HighV or Side.HighX;
            for (int i = 0; i < (alongX ? grid.Columns : grid.Rows); i++)
            {
                int element = alongX
                    ? grid.Element(high ? grid.Rows - 1 : 0, i, high ? 1 : 0)
                    : grid.Element(i, high ? grid.Columns - 1 : 0, high == grid.Rising ? 0 : 1);
                EdgeView view = View(element, alongX ? Edge.Base : Edge.Upright);
                load.Include(side, element, view.Trace, edges.LoadTable(view, _sides[side]));
            }
        }

        return load;
    }

    private EdgeView View(int element, Edge edge) =>
        new(_traces[3 * (element % _space.Bases.Length) + (int)edge], _space.Grid.Width(_space.ColumnOf(element)));

    private void AssembleRow(BlockSparseMatrix matrix, int element, VolumeIntegrator volume, EdgeIntegrator edges)
    {
        TensorGrid grid = _space.Grid;
        TriangleBasis basis = _space.BasisOf(element);
        int column = _space.ColumnOf(element),
            row = element / 2 % grid.Rows;
        Span<double> own = matrix.Block(matrix.Pattern.Slot(element, element));
        volume.Write(grid.Width(column), own);
        for (Edge edge = Edge.Base; edge <= Edge.Diagonal; edge++)
        {
            int otherRow = edge == Edge.Base ? row + 2 * basis.Half - 1 : row;
            int otherColumn = edge == Edge.Upright ? column + (basis.TouchesHighX ? 1 : -1) : column;
            Side? side =
                otherRow < 0 ? Side.LowV
                : otherRow == grid.Rows ? Side.HighV
                : otherColumn < 0 ? Side.LowX
                : otherColumn == grid.Columns ? Side.HighX
                : null;
            if (side is { } outer)
            {
                edges.Boundary(View(element, edge), _sides[outer], own);
            }
            else
            {
                int other = grid.Element(otherRow, otherColumn, 1 - basis.Half);
                edges.Interior(View(element, edge), View(other, edge), own, matrix.Block(matrix.Pattern.Slot(element, other)));
            }
        }
    }
}
