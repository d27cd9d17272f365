using HestonNative.Numerics.Interop;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Banded;

/// <summary>
/// The same elimination and substitution in C, where the usual block sizes are unrolled and several right-hand sides share a pass
/// over the factors. The factors are laid out alike.
/// </summary>
internal sealed class NativeCellLu(InstructionSet instructions) : ManagedCellLu
{
    private readonly AlignedBuffer _work = new();
    private HestonLu.Cells _shape;

    public override void SolveMany(Span<double> vectors, int length)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(length, Factors.Nodes * Factors.Stride);
        HestonLu.SolveCells(_shape, Factors.Values, vectors.Length / length, length, vectors, _work.Resize(vectors.Length));
    }

    protected override void Eliminate(Span<double> scratch)
    {
        _shape = new HestonLu.Cells(Factors.Cells, Factors.Degree, Factors.BlockSize, instructions);
        if (HestonLu.FactorCells(_shape, Factors.Values, scratch) != HestonLu.Ok)
        {
            throw new ArgumentException($"The native LU does not take {_shape}.");
        }
    }

    protected override void Substitute(Span<double> vector, Span<double> scratch) => SolveMany(vector, vector.Length);
}
