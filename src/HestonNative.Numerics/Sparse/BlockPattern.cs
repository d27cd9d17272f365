namespace HestonNative.Numerics.Sparse;

/// <summary>
/// Which blocks of a square block matrix are stored, by rows. The pattern is symmetric and holds the diagonal.
/// It is immutable, so one instance serves every matrix on a mesh of the same shape.
/// </summary>
/// <param name="RowStart">Row i owns the slots from RowStart[i] up to RowStart[i + 1].</param>
/// <param name="Columns">The block column of each slot, ascending within a row.</param>
/// <param name="GridX">First coordinate of the grid cell that each block row lies in; guides nested dissection.</param>
/// <param name="GridY">Second coordinate of that cell.</param>
internal sealed record BlockPattern(int[] RowStart, int[] Columns, int[] GridX, int[] GridY)
{
    public int Rows => RowStart.Length - 1;

    public int Slots => Columns.Length;

    /// <summary>An equal pattern that no cached analysis belongs to, for timing.</summary>
    public BlockPattern Unanalysed() => new(RowStart, Columns, GridX, GridY);

    /// <summary>The block columns of a row, its own among them.</summary>
    public ReadOnlySpan<int> Neighbours(int row) => Columns.AsSpan(RowStart[row]..RowStart[row + 1]);

    public int Slot(int row, int column)
    {
        for (int slot = RowStart[row]; slot < RowStart[row + 1]; slot++)
        {
            if (Columns[slot] == column)
            {
                return slot;
            }
        }

        throw new ArgumentOutOfRangeException(nameof(column), $"Block ({row}, {column}) is not in the pattern.");
    }
}
