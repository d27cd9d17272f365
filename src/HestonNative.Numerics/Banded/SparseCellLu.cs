using HestonNative.Numerics.Sparse;

namespace HestonNative.Numerics.Banded;

/// <summary>Hands a chain of cells to a general sparse solver, which knows nothing of its shape.</summary>
internal sealed class SparseCellLu(SparseSolver solver) : CellLu
{
    private ISparseLu? _lu;
    private CellMatrix _matrix = new();
    private double[] _packed = [];

    public override void Factor(CellMatrix matrix)
    {
        Release();
        (_matrix, _packed) = (matrix, new double[matrix.Nodes * matrix.BlockSize]);
        _lu = Factored();
    }

    public override void Solve(Span<double> vector) => Solve(_lu!, vector);

    public override void Dispose()
    {
        Release();
        base.Dispose();
    }

    /// <summary>A node is coupled to all nodes of the one or two cells that it lies in.</summary>
    private static BlockPattern Pattern(CellMatrix matrix)
    {
        (int degree, int nodes) = (matrix.Degree, matrix.Nodes);
        List<int> starts = [0],
            columns = [];
        for (int node = 0; node < nodes; node++)
        {
            int first = Math.Max(node - 1, 0) / degree * degree,
                last = Math.Min((node / degree + 1) * degree, nodes - 1);
            columns.AddRange(Enumerable.Range(first, last - first + 1));
            starts.Add(columns.Count);
        }

        return new BlockPattern([.. starts], [.. columns], [.. Enumerable.Range(0, nodes)], new int[nodes]);
    }

    private void Release()
    {
        _lu?.Dispose();
        _lu = null;
    }

    private ISparseLu Factored()
    {
        using var sparse = new BlockSparseMatrix(Pattern(_matrix), _matrix.BlockSize);
        sparse.Values.Clear();
        for (int cell = 0; cell < _matrix.Cells; cell++)
        {
            AddCell(cell, sparse);
        }

        ISparseLu lu = solver.Analyze(sparse.Pattern, _matrix.BlockSize);
        try
        {
            lu.Factor(sparse, 0, 1);
            return lu;
        }
        catch (ArithmeticException)
        {
            lu.Dispose();
            throw;
        }
    }

    private void AddCell(int cell, BlockSparseMatrix sparse)
    {
        (int first, int size, int stride) = (cell * _matrix.Degree, _matrix.BlockSize, _matrix.Stride);
        for (int row = 0; row <= _matrix.Degree; row++)
        {
            for (int column = 0; column <= _matrix.Degree; column++)
            {
                Span<double> from = _matrix.Block(cell, row, column),
                    to = sparse.Block(sparse.Pattern.Slot(first + row, first + column));
                for (int j = 0; j < size; j++)
                {
                    for (int i = 0; i < size; i++)
                    {
                        to[i + j * size] += from[i + j * stride];
                    }
                }
            }
        }
    }

    private void Solve(ISparseLu lu, Span<double> vector)
    {
        (int size, int stride) = (_matrix.BlockSize, _matrix.Stride);
        for (int node = 0; node < _matrix.Nodes; node++)
        {
            vector.Slice(node * stride, size).CopyTo(_packed.AsSpan(node * size));
        }

        lu.Solve(_packed);
        for (int node = 0; node < _matrix.Nodes; node++)
        {
            _packed.AsSpan(node * size, size).CopyTo(vector[(node * stride)..]);
        }
    }
}
