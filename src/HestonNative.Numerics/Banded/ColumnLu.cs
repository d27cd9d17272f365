using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HestonNative.Numerics.Kernels;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Banded;

/// <summary>The order in which a <see cref="ColumnLu{T}"/> takes the cells.</summary>
/// <param name="IsReversed">Whether it starts from the last node. Its vectors then hold the nodes in that order too.</param>
/// <param name="FirstCell">The cell that it starts with, counted in its own order.</param>
internal readonly record struct CellOrder(bool IsReversed, int FirstCell = 0);

/// <summary>
/// Factors of a <see cref="CellMatrix"/> for many right-hand sides, each of which may end at an edge of its own: the factors up to
/// any edge are those of the matrix that ends there. A cell's share of a solve is two dense products. The rows of a very small cell
/// nearly cancel, so it is eliminated in double precision; what that leaves can be rounded. A workspace that allocates only to grow.
/// </summary>
/// <typeparam name="T">The precision of the solves. Their vectors hold the nodes' blocks without padding.</typeparam>
[SkipLocalsInit]
internal sealed unsafe class ColumnLu<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Vectors need this much room after their last node, and are a multiple of it long.</summary>
    public const int Margin = 16;

    private readonly AlignedBuffer _factors = new(),
        _cell = new(),
        _complement = new(),
        _scratch = new();
    private int _block,
        _eliminated,
        _rows,
        _firstCell;

    /// <summary>Whether the solves use 512-bit vectors.</summary>
    public bool IsWide { get; init; } = Vector512.IsHardwareAccelerated;

    private int Lanes => IsWide ? Vector512<T>.Count : Vector<T>.Count;

    private int CellLength => _rows * (_eliminated + _block);

    /// <summary>Factors a matrix. The first node's rows become the identity's.</summary>
    /// <param name="matrix">The matrix, which is left as it is.</param>
    /// <param name="order">The order of its cells.</param>
    /// <param name="mostStiffness">A cell with a larger diagonal than this is eliminated in double precision, and then rounded.</param>
    public void Factor(CellMatrix matrix, CellOrder order, double mostStiffness)
    {
        _block = matrix.BlockSize;
        _eliminated = matrix.Degree * _block;
        _firstCell = order.FirstCell;
        _rows = RoundUp(_eliminated + _block, Lanes);
        if (IsWide)
        {
            Eliminate<WideLanes<T>, WideLanes<double>>(matrix, order.IsReversed, mostStiffness);
        }
        else
        {
            Eliminate<UsualLanes<T>, UsualLanes<double>>(matrix, order.IsReversed, mostStiffness);
        }
    }

    /// <summary>
    /// Overwrites some vectors with their solutions. Each ends before a cell of its own, and those descend. Its first node, its last
    /// one and all that lies beyond them stay as they are.
    /// </summary>
    public void Solve(Span<T> vectors, int length, ReadOnlySpan<int> endCells)
    {
        fixed (
            T* factors = _factors.As<T>()[..(endCells[0] * CellLength)],
                x = vectors[..(endCells.Length * length)],
                scratch = _scratch.Reserve<T>(2 * endCells.Length * _rows)
        )
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(length, endCells[0] * _eliminated + _block + Margin);
            if (IsWide)
            {
                Substitute<WideLanes<T>>(factors, x, length, endCells, scratch);
            }
            else
            {
                Substitute<UsualLanes<T>>(factors, x, length, endCells, scratch);
            }
        }
    }

    private static int RoundUp(int count, int unit) => (count + unit - 1) / unit * unit;

    /// <summary>The last diagonal entry of a cell's first inner node, which belongs to the highest variance.</summary>
    private static double Stiffness(CellMatrix matrix, int cell) =>
        matrix.BlockAt(cell, 0, 0)[(matrix.BlockSize - 1) * (matrix.Stride + 1)];

    [MethodImpl(AggressiveOptimization)]
    private void Eliminate<TLanes, TDoubleLanes>(CellMatrix matrix, bool isReversed, double mostStiffness)
        where TLanes : struct, ILanes<TLanes, T>
        where TDoubleLanes : struct, ILanes<TDoubleLanes, double>
    {
        int length = CellLength;
        fixed (T* factors = _factors.Reserve<T>(matrix.Cells * length + _rows))
        fixed (
            double* precise = _cell.Resize(length + _rows),
                complement = _complement.Resize(_block * _block)
        )
        {
            for (int place = _firstCell; place < matrix.Cells; place++)
            {
                int cell = isReversed ? matrix.Cells - 1 - place : place;
                T* own = factors + (nint)place * length;
                if (typeof(T) == typeof(double) || Stiffness(matrix, cell) <= mostStiffness)
                {
                    new CellElimination<TLanes, T>(matrix, _rows, own).Run(cell, isReversed, complement, place > _firstCell);
                    continue;
                }

                new CellElimination<TDoubleLanes, double>(matrix, _rows, precise).Run(
                    cell,
                    isReversed,
                    complement,
                    place > _firstCell
                );
                TensorPrimitives.ConvertTruncating(new ReadOnlySpan<double>(precise, length), new Span<T>(own, length));
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Substitute<TLanes>(T* factors, T* x, nint length, ReadOnlySpan<int> endCells, T* scratch)
        where TLanes : struct, ILanes<TLanes, T>
    {
        T* ends = scratch + endCells.Length * _rows;
        for (int column = 0; column < endCells.Length; column++)
        {
            Copy<TLanes>(x + column * length + endCells[column] * _eliminated, ends + column * _rows, _block);
        }

        int alive = endCells.Length;
        for (int cell = _firstCell; cell < endCells[0]; cell++)
        {
            while (endCells[alive - 1] <= cell)
            {
                alive--;
            }

            Forward<TLanes>(factors + cell * CellLength, x + cell * _eliminated, length, alive, scratch);
        }

        for (int column = 0; column < endCells.Length; column++)
        {
            Copy<TLanes>(ends + column * _rows, x + column * length + endCells[column] * _eliminated, _block);
        }

        nint rows = RoundUp(_eliminated, TLanes.Count);
        for (int cell = endCells[0] - 1; cell >= _firstCell; cell--)
        {
            while (alive < endCells.Length && endCells[alive] > cell)
            {
                alive++;
            }

            // The rows past the eliminated ones add zeros to the last node, which is being read.
            T* nodes = x + cell * _eliminated;
            var fromLastNode = new ColumnProduct<TLanes, T>(
                factors + cell * CellLength + _eliminated * _rows,
                _rows,
                rows,
                _block
            );
            fromLastNode.AddTo(nodes, length, nodes + _eliminated, length, alive);
        }
    }

    /// <summary>Replaces a cell's eliminated unknowns by their solution for a last node of zero, and adds their effect to that node.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Forward<TLanes>(T* factors, T* nodes, nint length, nint columns, T* scratch)
        where TLanes : struct, ILanes<TLanes, T>
    {
        nint eliminated = _eliminated,
            rows = _rows,
            whole = eliminated / TLanes.Count * TLanes.Count;
        for (nint column = 0; column < columns; column++)
        {
            T* from = nodes + column * length,
                to = scratch + column * rows;
            Copy<TLanes>(from, to, eliminated);
            for (nint i = 0; i < whole; i += TLanes.Count)
            {
                TLanes.Store(from + i, default);
            }

            if (whole < eliminated)
            {
                ClearLast<TLanes>(from, eliminated, whole);
            }
        }

        new ColumnProduct<TLanes, T>(factors, rows, rows, eliminated).AddTo(nodes, length, scratch, rows, columns);
    }

    [MethodImpl(AggressiveInlining)]
    private static void ClearLast<TLanes>(T* values, nint count, nint cleared)
        where TLanes : struct, ILanes<TLanes, T>
    {
        if (cleared > 0)
        {
            TLanes.Store(values + count - TLanes.Count, default);
        }
        else
        {
            new Span<T>(values, (int)count).Clear();
        }
    }

    /// <summary>Copies whole vectors, so up to one more than is asked.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Copy<TLanes>(T* from, T* to, nint count)
        where TLanes : struct, ILanes<TLanes, T>
    {
        for (nint i = 0; i < count; i += TLanes.Count)
        {
            TLanes.Store(to + i, TLanes.Load(from + i));
        }
    }
}
