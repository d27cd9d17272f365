using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Banded;

/// <summary>
/// Solves with the transpose of a matrix from the factors of a <see cref="ManagedCellLu"/>. It takes the steps of the plain
/// substitution in the opposite order, each transposed.
/// </summary>
internal static class TransposedSubstitution
{
    public static void Solve(CellMatrix factors, Span<double> vector)
    {
        int degree = factors.Degree;
        for (int cell = 0; cell < factors.Cells; cell++)
        {
            for (int slot = 0; slot < degree; slot++)
            {
                for (int later = slot + 1; later <= degree; later++)
                {
                    Add(factors, cell, (slot, later), 1, vector);
                }
            }
        }

        ApplyPivot(factors, factors.Cells - 1, degree, vector);
        for (int cell = factors.Cells - 1; cell >= 0; cell--)
        {
            for (int slot = degree - 1; slot >= 0; slot--)
            {
                for (int later = slot + 1; later <= degree; later++)
                {
                    Add(factors, cell, (later, slot), -1, vector);
                }

                ApplyPivot(factors, cell, slot, vector);
            }
        }
    }

    /// <summary>The column's node gains a sign times the block's transpose times the row's node.</summary>
    private static void Add(CellMatrix factors, int cell, (int Row, int Column) slots, double sign, Span<double> vector)
    {
        Span<double> product = stackalloc double[factors.BlockSize],
            target = Node(factors, cell, slots.Column, vector)[..factors.BlockSize];
        PaddedKernels.Project(factors.BlockAt(cell, slots.Row, slots.Column), Node(factors, cell, slots.Row, vector), product);
        SmallKernels.Combine(1, target, sign, product, target);
    }

    private static void ApplyPivot(CellMatrix factors, int cell, int slot, Span<double> vector)
    {
        Span<double> product = stackalloc double[factors.BlockSize],
            node = Node(factors, cell, slot, vector);
        PaddedKernels.Project(factors.BlockAt(cell, slot, slot), node, product);
        product.CopyTo(node);
    }

    private static Span<double> Node(CellMatrix shape, int cell, int slot, Span<double> vector)
    {
        int node = slot == shape.Degree ? slot : (slot + 1) % shape.Degree;
        return vector.Slice((cell * shape.Degree + node) * shape.Stride, shape.Stride);
    }
}
