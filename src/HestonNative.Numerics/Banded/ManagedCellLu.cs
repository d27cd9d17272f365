using System.Runtime.CompilerServices;
using HestonNative.Numerics.Kernels;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Numerics.Banded;

/// <summary>
/// Block elimination from left to right, in place and without row exchanges. In each cell the blocks under the diagonal stay,
/// a pivot becomes its inverse, and the blocks to its right are multiplied by minus that inverse.
/// </summary>
[SkipLocalsInit]
internal unsafe class ManagedCellLu : CellLu
{
    private readonly AlignedBuffer _scratch = new();

    protected CellMatrix Factors { get; private set; } = new();

    public override void Factor(CellMatrix matrix)
    {
        Factors = matrix;
        Eliminate(_scratch.Resize(matrix.Degree * matrix.BlockLength));
    }

    public override void Solve(Span<double> vector) => Substitute(vector[..(Factors.Nodes * Factors.Stride)], _scratch.Span);

    [MethodImpl(AggressiveOptimization)]
    protected virtual void Eliminate(Span<double> scratch)
    {
        fixed (
            double* values = Factors.Values,
                work = scratch
        )
        {
            PaddedKernels.OnWidestLanes(Factors.Stride, new Elimination(Factors, values, work));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    protected virtual void Substitute(Span<double> vector, Span<double> scratch)
    {
        fixed (
            double* values = Factors.Values,
                x = vector,
                work = scratch
        )
        {
            PaddedKernels.OnWidestLanes(Factors.Stride, new Substitution(Factors, values, x, work));
        }
    }

    private readonly struct Elimination(CellMatrix shape, double* values, double* scratch) : ILaneKernel
    {
        [MethodImpl(AggressiveOptimization | NoInlining)]
        public void Run<T>()
            where T : struct, ILanes<T, double>
        {
            (nint size, nint rows, nint block, nint degree) = (shape.BlockSize, shape.Stride, shape.BlockLength, shape.Degree);
            nint blockRow = (degree + 1) * block;
            double* cell = values;
            for (int index = 0; index < shape.Cells; index++, cell += (degree + 1) * blockRow)
            {
                // The last block of the cell before is what its elimination left on the shared node.
                double* leftEnd = cell + (degree - 1) * (blockRow + block);
                for (nint i = 0; index > 0 && i < block; i += T.Count)
                {
                    T.Store(leftEnd + i, T.Add(T.Load(leftEnd + i), T.Load(cell - block + i)));
                }

                for (nint k = 0; k < degree; k++)
                {
                    double* pivot = cell + k * (blockRow + block);
                    nint rest = degree - k;
                    BlockKernels<T>.Invert(pivot, size, rows);
                    BlockKernels<T>.Multiply(pivot, pivot + block, 1, rows, scratch, rows, size, rest * size, -1, false);
                    for (nint i = 0; i < rest * block; i += T.Count)
                    {
                        T.Store(pivot + block + i, T.Load(scratch + i));
                    }

                    for (double* below = pivot + blockRow; below <= pivot + rest * blockRow; below += blockRow)
                    {
                        BlockKernels<T>.Multiply(below, scratch, 1, rows, below + block, rows, size, rest * size, 1, true);
                    }
                }
            }

            BlockKernels<T>.Invert(cell - block, size, rows);
        }
    }

    /// <summary>The inner nodes are taken slot by slot over all cells, so that the processor overlaps independent products.</summary>
    private readonly struct Substitution(CellMatrix shape, double* factors, double* x, double* scratch) : ILaneKernel
    {
        public void Run<T>()
            where T : struct, ILanes<T, double>
        {
            for (int slot = 0; slot < shape.Degree - 1; slot++)
            {
                ForwardInner<T>(slot);
            }

            ForwardEnds<T>();
            BackwardEnds<T>();
            for (int slot = shape.Degree - 2; slot >= 0; slot--)
            {
                BackwardInner<T>(slot);
            }
        }

        [MethodImpl(AggressiveInlining)]
        private static T AddBlocks<T>(T sum, double* blocks, double* nodes, nint count, nint rows, nint size)
            where T : struct, ILanes<T, double>
        {
            for (; count > 0; count--, blocks += rows * size, nodes += rows)
            {
                sum = T.Add(sum, VectorProduct.Strip(default(T), blocks, nodes, rows, size));
            }

            return sum;
        }

        [MethodImpl(AggressiveOptimization | NoInlining)]
        private void ForwardInner<T>(nint slot)
            where T : struct, ILanes<T, double>
        {
            (nint size, nint rows, nint degree, nint cellLength) = (
                shape.BlockSize,
                shape.Stride,
                shape.Degree,
                shape.CellLength
            );
            double* blockRow = factors + slot * (degree + 1) * rows * size,
                inner = x + rows,
                rest = scratch;
            for (int left = shape.Cells; left > 0; left--, blockRow += cellLength, inner += degree * rows)
            {
                double* own = inner + slot * rows;
                for (nint row = 0; row < rows; row += T.Count)
                {
                    T known = AddBlocks<T>(default, blockRow + row, inner, slot, rows, size);
                    T.Store(rest + row, T.MultiplyAdd(known, T.Splat(-1), T.Load(own + row)));
                }

                for (nint row = 0; row < rows; row += T.Count)
                {
                    T.Store(own + row, VectorProduct.Strip(default(T), blockRow + slot * rows * size + row, rest, rows, size));
                }
            }
        }

        [MethodImpl(AggressiveOptimization | NoInlining)]
        private void ForwardEnds<T>()
            where T : struct, ILanes<T, double>
        {
            (nint size, nint rows, nint degree, nint block) = (shape.BlockSize, shape.Stride, shape.Degree, shape.BlockLength);
            nint cellLength = shape.CellLength;
            double* leftRow = factors + (degree - 1) * (degree + 1) * block,
                node = x,
                rest = scratch;
            for (int left = shape.Cells; left > 0; left--, leftRow += cellLength, node += degree * rows)
            {
                double* rightRow = leftRow + (degree + 1) * block,
                    right = node + degree * rows;
                for (nint row = 0; row < rows; row += T.Count)
                {
                    T known = AddBlocks<T>(default, leftRow + row, node + rows, degree - 1, rows, size);
                    T.Store(rest + row, T.MultiplyAdd(known, T.Splat(-1), T.Load(node + row)));
                }

                for (nint row = 0; row < rows; row += T.Count)
                {
                    T.Store(node + row, VectorProduct.Strip(default(T), leftRow + (degree - 1) * block + row, rest, rows, size));
                }

                for (nint row = 0; row < rows; row += T.Count)
                {
                    T known = AddBlocks<T>(default, rightRow + row, node + rows, degree - 1, rows, size);
                    known = T.Add(
                        known,
                        VectorProduct.Strip(default(T), rightRow + (degree - 1) * block + row, node, rows, size)
                    );
                    T.Store(right + row, T.MultiplyAdd(known, T.Splat(-1), T.Load(right + row)));
                }
            }

            for (nint row = 0; row < rows; row += T.Count)
            {
                T.Store(rest + row, T.Load(node + row));
            }

            VectorProduct.Strips<T, double>(factors + shape.Cells * cellLength - block, rows, rest, size, node, 0, rows, false);
        }

        [MethodImpl(AggressiveOptimization | NoInlining)]
        private void BackwardEnds<T>()
            where T : struct, ILanes<T, double>
        {
            (nint size, nint rows, nint degree, nint cellLength) = (
                shape.BlockSize,
                shape.Stride,
                shape.Degree,
                shape.CellLength
            );
            for (nint cell = shape.Cells - 1; cell >= 0; cell--)
            {
                double* toRight = factors + cell * cellLength + (degree * (degree + 1) - 1) * rows * size,
                    node = x + cell * degree * rows;
                for (nint row = 0; row < rows; row += T.Count)
                {
                    T.Store(node + row, VectorProduct.Strip(T.Load(node + row), toRight + row, node + degree * rows, rows, size));
                }
            }
        }

        [MethodImpl(AggressiveOptimization | NoInlining)]
        private void BackwardInner<T>(nint slot)
            where T : struct, ILanes<T, double>
        {
            (nint size, nint rows, nint degree, nint block) = (shape.BlockSize, shape.Stride, shape.Degree, shape.BlockLength);
            nint cellLength = shape.CellLength;
            double* blockRow = factors + slot * (degree + 1) * block,
                node = x;
            for (int left = shape.Cells; left > 0; left--, blockRow += cellLength, node += degree * rows)
            {
                double* own = node + (slot + 1) * rows;
                for (nint row = 0; row < rows; row += T.Count)
                {
                    T sum = AddBlocks(
                        T.Load(own + row),
                        blockRow + (slot + 1) * block + row,
                        own + rows,
                        degree - 2 - slot,
                        rows,
                        size
                    );
                    sum = T.Add(sum, VectorProduct.Strip(default(T), blockRow + (degree - 1) * block + row, node, rows, size));
                    sum = T.Add(
                        sum,
                        VectorProduct.Strip(default(T), blockRow + degree * block + row, node + degree * rows, rows, size)
                    );
                    T.Store(own + row, sum);
                }
            }
        }
    }
}
