using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HestonNative.Numerics.Kernels;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Banded;

/// <summary>
/// Eliminates all but the last node of one cell of a <see cref="CellMatrix"/>, in some precision. The cell is laid out as one dense
/// matrix, with its nodes in the order of elimination and no padding between them. Nothing is checked here.
/// </summary>
/// <param name="matrix">The matrix.</param>
/// <param name="rows">The dense matrix's rows with their padding.</param>
/// <param name="cell">Where it is written, with room for one more column.</param>
[SkipLocalsInit]
internal readonly unsafe struct CellElimination<TLanes, T>(CellMatrix matrix, nint rows, T* cell)
    where TLanes : struct, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly nint _block = matrix.BlockSize,
        _eliminated = matrix.Degree * matrix.BlockSize;

    /// <summary>
    /// Leaves [P⁻¹ −P⁻¹U; −LP⁻¹ 0], so that a solve only adds. The Schur complement that the cells before left on the first node is
    /// replaced by that on the last. If there is none, the first node's rows become the identity's.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(int index, bool isReversed, double* complement, bool hasComplement)
    {
        Gather(index, isReversed);
        if (hasComplement)
        {
            AddComplement(complement);
        }
        else
        {
            FixFirstNode();
        }

        GaussJordan<TLanes, T>.Eliminate(cell, rows, _eliminated + _block, _eliminated);
        TakeComplement(complement);
    }

    [MethodImpl(AggressiveInlining)]
    private void AddComplement(double* complement)
    {
        nint block = _block,
            height = rows;
        for (T* column = cell, end = cell + block * height; column < end; column += height, complement += block)
        {
            for (nint i = 0; i < block; i += 2)
            {
                column[i] += T.CreateTruncating(complement[i]);
                column[i + 1] += T.CreateTruncating(complement[i + 1]);
            }
        }
    }

    private void FixFirstNode()
    {
        for (nint column = 0; column < _eliminated + _block; column++)
        {
            for (nint i = 0; i < _block; i++)
            {
                cell[column * rows + i] = i == column ? T.One : T.Zero;
            }
        }
    }

    /// <summary>Copies four numbers, rounded to this precision.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void CopyFour(double* from, T* to)
    {
        if (typeof(T) == typeof(float))
        {
            Vector128.Narrow(Vector128.Load(from), Vector128.Load(from + 2)).Store((float*)to);
        }
        else
        {
            Unsafe.CopyBlockUnaligned(to, from, 4 * sizeof(double));
        }
    }

    /// <summary>The zeros that pad a block are overwritten by the next one.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Gather(int index, bool isReversed)
    {
        int degree = matrix.Degree;
        nint stride = matrix.Stride,
            blockLength = matrix.BlockLength,
            size = _block,
            height = rows;
        nint* slots = stackalloc nint[degree + 1];
        for (int node = 0; node <= degree; node++)
        {
            slots[node] = CellMatrix.Slot(isReversed ? degree - node : node, degree) * blockLength;
        }

        fixed (double* blocks = matrix.Cell(index))
        {
            T* column = cell;
            for (int node = 0; node <= degree; node++)
            {
                for (double* source = blocks + slots[node], end = source + blockLength; source < end; source += stride)
                {
                    T* to = column;
                    for (int row = 0; row <= degree; row++, to += size)
                    {
                        double* from = source + slots[row] * (degree + 1);
                        for (nint i = 0; i < size; i += 4)
                        {
                            CopyFour(from + i, to + i);
                        }
                    }

                    for (column += height; to < column; to++)
                    {
                        *to = T.Zero;
                    }
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void TakeComplement(double* complement)
    {
        T* last = cell + _eliminated * rows;
        int block = (int)_block;
        for (int column = 0; column < block; column++)
        {
            T* own = last + column * rows + _eliminated;
            Precision.Widen(new ReadOnlySpan<T>(own, block), new(complement + column * block, block));
            for (int i = 0; i < block; i += 2)
            {
                own[i] = own[i + 1] = T.Zero;
            }
        }

        TLanes minusOne = TLanes.Splat(-T.One);
        for (T* end = last + _block * rows; last < end; last += TLanes.Count)
        {
            TLanes.Store(last, TLanes.MultiplyAdd(TLanes.Load(last), minusOne, default));
        }
    }
}
