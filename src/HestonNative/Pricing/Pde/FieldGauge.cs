using System.Numerics.Tensors;
using HestonNative.Discretization;

namespace HestonNative.Pricing.Pde;

/// <summary>Measures a field where it matters: its largest root mean square over the elements in and around a box.</summary>
internal sealed class FieldGauge(DgSpace space, QueryBox box, double margin)
{
    public double Size(ReadOnlySpan<double> field)
    {
        TensorGrid grid = space.Grid;
        int n = space.BlockSize,
            firstRow = TensorGrid.CellOf(grid.V, margin > 0 ? 0 : box.LowV),
            lastRow = TensorGrid.CellOf(grid.V, box.HighV);
        double largest = 0;
        for (
            int column = TensorGrid.CellOf(grid.X, box.LowX - margin);
            column <= TensorGrid.CellOf(grid.X, box.HighX + margin);
            column++
        )
        {
            for (int element = grid.Element(firstRow, column, 0); element <= grid.Element(lastRow, column, 1); element++)
            {
                double mass = space.BasisOf(element).Mass * grid.Width(column);
                largest = Math.Max(largest, TensorPrimitives.SumOfSquares(field.Slice(element * n, n)) / mass);
            }
        }

        return Math.Sqrt(largest);
    }
}
