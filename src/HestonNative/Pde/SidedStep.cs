using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Dense;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// The implicit step of a period, with the values on its two ends. Each is a sum of a part that stays, one that decays as cash and
/// one that decays as the asset. The three amplitudes are further unknowns, which makes the system homogeneous.
/// </summary>
internal sealed class SidedStep(ICellLu lu) : IImplicitStep
{
    private const int Parts = 3;

    private readonly AlignedBuffer _lowParts = new(),
        _highParts = new();
    private readonly double[] _decays = new double[Parts];
    private int _size,
        _stride;

    public double Shift { get; private set; }

    /// <summary>Takes the ends' values from the field, and writes the amplitudes into its spare entries.</summary>
    /// <param name="stage">The solution at the period's end.</param>
    /// <param name="period">Its rates.</param>
    /// <param name="shift">The γ that the LU was made with.</param>
    /// <param name="width">A length in x over which the ends are felt, which gives the amplitudes the size of the field.</param>
    public void Begin(Stage stage, in Period period, double shift, double width)
    {
        (Shift, _size, _stride) = (shift, stage.Size, stage.Basis.Stride);
        (_decays[0], _decays[1], _decays[2]) = (1, 1 / (1 + shift * period.Rate), 1 / (1 + shift * period.Dividend));
        double amplitude =
            1e-100 + Math.Sqrt(width) * (Split(stage, stage.Low, 0, _lowParts) + Split(stage, stage.High, stage.Mesh.Nodes.Length - 1, _highParts));
        SmallKernels.Combine(1 / amplitude, _lowParts.Span, 0, _lowParts.Span, _lowParts.Span);
        SmallKernels.Combine(1 / amplitude, _highParts.Span, 0, _highParts.Span, _highParts.Span);
        stage.Field.Slice(_size, Parts).Fill(amplitude);
    }

    public void Apply(Span<double> vector)
    {
        Span<double> amplitudes = vector.Slice(_size, Parts);
        for (int part = 0; part < Parts; part++)
        {
            amplitudes[part] *= _decays[part];
        }

        PaddedKernels.Combine(_lowParts.Span, amplitudes, vector[.._stride]);
        PaddedKernels.Combine(_highParts.Span, amplitudes, vector.Slice(_size - _stride, _stride));
        lu.Solve(vector);
    }

    /// <summary>Writes one end's parts, and returns the size of its value.</summary>
    private double Split(Stage stage, FarSide side, int node, AlignedBuffer buffer)
    {
        bool decays = _decays[1] != 1 || _decays[2] != 1;
        Span<double> parts = buffer.Zeros(Parts * _stride),
            own = stage.Node(stage.Field, node);
        if (side.WallValue is { } value)
        {
            stage.Interpolate(new Affine(value, 0), own, node, 1);
        }
        else if (decays)
        {
            stage.Interpolate(side.Beyond with { Asset = 0 }, parts[_stride..], node, 1);
            stage.Interpolate(side.Beyond with { Cash = 0 }, parts[(2 * _stride)..], node, 1);
        }

        double square = 0;
        for (int j = 0; j < _stride; j++)
        {
            parts[j] = own[j] - parts[_stride + j] - parts[2 * _stride + j];
            square += parts[j] * parts[j] + parts[_stride + j] * parts[_stride + j] + parts[2 * _stride + j] * parts[2 * _stride + j];
        }

        return Math.Sqrt(square) * stage.Mesh.Heights[node];
    }
}
