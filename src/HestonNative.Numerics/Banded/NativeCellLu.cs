using System.Runtime.InteropServices;
using HestonNative.Numerics.Interop;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Numerics.Banded;

/// <summary>
/// The same elimination and substitution in C, where the usual block sizes are unrolled and several right-hand sides share a pass
/// over the factors. The factors are laid out alike.
/// </summary>
internal sealed class NativeCellLu(InstructionSet instructions) : ManagedCellLu
{
    // Smaller factors, and blocks of one line, are read as fast in double precision.
    private const int LeastRounded = 50_000;

    private readonly AlignedBuffer _work = new(),
        _rounded = new();
    private HestonLu.Cells _shape;
    private bool _hasRounded,
        _rounds;

    private Span<float> Rounded => MemoryMarshal.Cast<double, float>(_rounded.Span);

    public override void AllowRounding(bool isAllowed)
    {
        if (isAllowed && !_hasRounded && Factors.Values.Length > LeastRounded && Factors.Stride > PaddedKernels.Line)
        {
            _rounded.Resize(0);
            _rounded.Resize(Factors.Values.Length);
            _hasRounded = HestonLu.RoundCells(_shape, Factors.Values, Rounded) == HestonLu.Ok;
        }

        _rounds = isAllowed && _hasRounded;
    }

    public override void SolveMany(Span<double> vectors, int length)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(length, Factors.Nodes * Factors.Stride);
        int count = vectors.Length / length;
        if (_rounds)
        {
            Span<float> work = MemoryMarshal.Cast<double, float>(_work.Resize((2 * count + 2) * length));
            HestonLu.SolveRoundedCells(_shape, Rounded, count, length, vectors, work);
        }
        else
        {
            HestonLu.SolveCells(_shape, Factors.Values, count, length, vectors, _work.Resize(vectors.Length));
        }
    }

    protected override void Eliminate(Span<double> scratch)
    {
        (_hasRounded, _rounds) = (false, false);
        _shape = new HestonLu.Cells(Factors.Cells, Factors.Degree, Factors.BlockSize, instructions);
        if (HestonLu.FactorCells(_shape, Factors.Values, scratch) != HestonLu.Ok)
        {
            throw new ArgumentException($"The native LU does not take {_shape}.");
        }
    }

    protected override void Substitute(Span<double> vector, Span<double> scratch) => SolveMany(vector, vector.Length);
}
