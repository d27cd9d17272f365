using System.Runtime.CompilerServices;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Banded;

/// <summary>
/// The matrix of a chain of cells, each with degree + 1 nodes, of which neighbours share one. Every node has a block of unknowns,
/// padded to <see cref="Stride"/> in a vector. The matrix is the sum of the cells' dense matrices, which are stored apart.
/// </summary>
internal sealed class CellMatrix
{
    private readonly AlignedBuffer _values = new();

    public int Cells { get; private set; }

    public int Degree { get; private set; }

    /// <summary>The unknowns at a node, an even number.</summary>
    public int BlockSize { get; private set; }

    public int Stride => PaddedKernels.Pad(BlockSize);

    public int BlockLength => Stride * BlockSize;

    public int CellLength => (Degree + 1) * (Degree + 1) * BlockLength;

    public int Nodes => Cells * Degree + 1;

    public Span<double> Values => _values.Span;

    /// <summary>Where a cell's node is stored: the inner nodes come first, then the left end and the right, as they are eliminated.</summary>
    public static int Slot(int node, int degree) =>
        node == 0 ? degree - 1
        : node == degree ? degree
        : node - 1;

    /// <summary>How many numbers a matrix of a shape holds.</summary>
    public static long LengthOf(int cells, int degree, int blockSize) =>
        (long)cells * (degree + 1) * (degree + 1) * PaddedKernels.Pad(blockSize) * blockSize;

    /// <summary>Sets the shape, and leaves the values unset.</summary>
    public void Reshape(int cells, int degree, int blockSize)
    {
        (Cells, Degree, BlockSize) = (cells, degree, blockSize);
        _values.Resize(0);
        _values.Resize(checked((int)LengthOf(cells, degree, blockSize)));
    }

    /// <summary>y = A x, before the matrix is factored.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y) => Multiply(x, y, ..);

    /// <summary>The share of some cells in that.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y, Range cells)
    {
        y.Clear();
        for (int cell = cells.Start.GetOffset(Cells); cell < cells.End.GetOffset(Cells); cell++)
        {
            for (int pair = 0; pair < (Degree + 1) * (Degree + 1); pair++)
            {
                (int row, int column) = Math.DivRem(pair, Degree + 1);
                PaddedKernels.MultiplyVector(
                    Block(cell, row, column),
                    x.Slice((cell * Degree + column) * Stride, BlockSize),
                    y.Slice((cell * Degree + row) * Stride, Stride),
                    add: true
                );
            }
        }
    }

    /// <summary>Transposes the matrix in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Transpose()
    {
        (int size, int stride, int count) = (BlockSize, Stride, Degree + 1);
        for (int at = 0; at < Cells * count * count; at++)
        {
            (int cell, int pair) = Math.DivRem(at, count * count);
            (int row, int column) = Math.DivRem(pair, count);
            Span<double> upper = BlockAt(cell, row, column),
                lower = BlockAt(cell, column, row);
            for (int j = 0; j < size && row <= column; j++)
            {
                for (int i = 0; i < (row < column ? size : j); i++)
                {
                    (upper[i + j * stride], lower[j + i * stride]) = (lower[j + i * stride], upper[i + j * stride]);
                }
            }
        }
    }

    /// <summary>A cell's blocks, by rows of slots.</summary>
    public Span<double> Cell(int cell) => Values.Slice(cell * CellLength, CellLength);

    /// <summary>The column-major block that couples two of a cell's nodes, counted from the left.</summary>
    public Span<double> Block(int cell, int row, int column) => BlockAt(cell, Slot(row, Degree), Slot(column, Degree));

    /// <summary>The same for two slots.</summary>
    public Span<double> BlockAt(int cell, int rowSlot, int columnSlot) =>
        Cell(cell).Slice((rowSlot * (Degree + 1) + columnSlot) * BlockLength, BlockLength);
}
