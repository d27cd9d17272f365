using HestonNative.Numerics.Interop;

namespace HestonNative.Numerics.Banded;

/// <summary>The same elimination and substitution in C, where the usual block sizes are unrolled. The factors are laid out alike.</summary>
internal sealed class NativeCellLu(InstructionSet instructions) : ManagedCellLu
{
    private HestonLu.Cells _shape;

    protected override void Eliminate(Span<double> scratch)
    {
        _shape = new HestonLu.Cells(Factors.Cells, Factors.Degree, Factors.BlockSize, instructions);
        if (HestonLu.FactorCells(_shape, Factors.Values, scratch) != HestonLu.Ok)
        {
            throw new ArgumentException($"The native LU does not take {_shape}.");
        }
    }

    protected override void Substitute(Span<double> vector, Span<double> scratch) =>
        HestonLu.SolveCells(_shape, Factors.Values, vector, scratch);
}
