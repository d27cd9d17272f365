using System.Numerics.Tensors;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Numerics.Banded;

/// <summary>Hands a chain of cells to a general sparse solver, which knows nothing of its shape.</summary>
internal sealed class SparseCellLu(SparseSolver solver) : CellLu
{
    private ISparseLu? _lu;
    private double[] _packed = [];
    private int _size,
        _stride;

    public override void Factor(CellMatrix matrix)
    {
        (_size, _stride, _packed) = (matrix.BlockSize, matrix.Stride, new double[matrix.Nodes * matrix.BlockSize]);
        using var sparse = new BlockSparseMatrix(Pattern(matrix), _size);
        sparse.Values.Clear();
        for (int cell = 0; cell < matrix.Cells; cell++)
        {
            AddCell(matrix, cell, sparse);
        }

        _lu?.Dispose();
        _lu = solver.Analyze(sparse.Pattern, _size);
        _lu.Factor(sparse, 0, 1);
    }

    public override void Dispose()
    {
        _lu?.Dispose();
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

    private void AddCell(CellMatrix matrix, int cell, BlockSparseMatrix sparse)
    {
        int first = cell * matrix.Degree;
        for (int row = 0; row <= matrix.Degree; row++)
        {
            for (int column = 0; column <= matrix.Degree; column++)
            {
                Span<double> from = matrix.Block(cell, row, column),
                    to = sparse.Block(sparse.Pattern.Slot(first + row, first + column));
                for (int j = 0; j < _size; j++)
                {
                    TensorPrimitives.Add(from.Slice(j * _stride, _size), to.Slice(j * _size, _size), to.Slice(j * _size, _size));
                }
            }
        }
    }

    public override void Solve(Span<double> vector)
    {
        int nodes = _packed.Length / _size;
        for (int node = 0; node < nodes; node++)
        {
            vector.Slice(node * _stride, _size).CopyTo(_packed.AsSpan(node * _size));
        }

        _lu!.Solve(_packed);
        for (int node = 0; node < nodes; node++)
        {
            _packed.AsSpan(node * _size, _size).CopyTo(vector[(node * _stride)..]);
        }
    }
}
