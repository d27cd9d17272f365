using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// The transpose of a period's implicit step. It acts on the weights with which a price reads the field, and its spare entries
/// gather the weights of the ends' parts: a barrier's value, and the decay of a far side's cash and asset.
/// </summary>
internal sealed class TransposedStep(CellLu lu) : IImplicitStep
{
    private readonly EndParts _parts = new();
    private FarSides _sides;
    private int _size,
        _stride;

    public double Shift { get; private set; }

    /// <summary>Moves the weights on a barrier to the spare entries.</summary>
    /// <param name="stage">The space, with its sides at the period's end.</param>
    /// <param name="period">Its rates.</param>
    /// <param name="shift">The γ that the LU was made with.</param>
    /// <param name="width">A length in x over which the ends are felt.</param>
    public void Begin(Stage stage, in Period period, double shift, double width)
    {
        (Shift, _sides, _size, _stride) = (shift, stage.Sides, stage.Size, stage.Basis.Stride);
        _parts.Split(stage, period, shift, width, withField: false);
        stage.Field[_size..].Clear();
        GatherBarriers(stage.Field);
    }

    public void Apply(Span<double> vector)
    {
        lu.SolveTransposed(vector);
        GatherBarriers(vector);
        Span<double> gathered = vector.Slice(_size, EndParts.Count),
            weights = stackalloc double[EndParts.Count];
        Weigh(vector, weights);
        for (int part = 0; part < weights.Length; part++)
        {
            gathered[part] = _parts.Decays[part] * gathered[part] + (_parts.Decays[part] - 1) * weights[part];
        }
    }

    /// <summary>What the ends' parts add to the price, by the weights that have been gathered.</summary>
    public double Paid(ReadOnlySpan<double> vector) => _parts.Amplitude * (vector[_size] + vector[_size + 1] + vector[_size + 2]);

    private void GatherBarriers(Span<double> vector)
    {
        Span<double> weights = stackalloc double[EndParts.Count];
        Weigh(vector, weights);
        vector[_size] += weights[0];
        vector[..(_sides.Low.IsBarrier ? _stride : 0)].Clear();
        vector[(_size - (_sides.High.IsBarrier ? _stride : 0)).._size].Clear();
    }

    /// <summary>The weight that the two end nodes give to each part.</summary>
    private void Weigh(ReadOnlySpan<double> vector, Span<double> weights)
    {
        Span<double> ends = stackalloc double[2 * _stride];
        vector[.._stride].CopyTo(ends);
        vector[(_size - _stride).._size].CopyTo(ends[_stride..]);
        PaddedKernels.Project(_parts.Columns, ends, weights);
    }
}
