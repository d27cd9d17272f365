using HestonNative.Numerics.Banded;
using HestonNative.Numerics.Kernels;
using HestonNative.Problems;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>
/// The implicit step of a period, with the values on its two ends. Each is a sum of a part that stays, one that decays as cash and
/// one that decays as the asset. The three amplitudes are further unknowns, which makes the system homogeneous.
/// </summary>
internal sealed class SidedStep(CellLu lu) : IImplicitStep
{
    private const int Parts = 3;

    // A column for each part, with the low end's block above the high end's.
    private readonly AlignedBuffer _parts = new();
    private readonly double[] _decays = new double[Parts];
    private int _length,
        _size,
        _stride;

    public TangentOperator Tangents { get; } = new(lu);

    public double Shift { get; private set; }

    /// <summary>Takes the ends' values from the field, and writes the amplitudes into its spare entries.</summary>
    /// <param name="stage">The solution at the period's end.</param>
    /// <param name="period">Its rates.</param>
    /// <param name="shift">The γ that the LU was made with.</param>
    /// <param name="width">A length in x over which the ends are felt, which gives the amplitudes the size of the field.</param>
    public void Begin(Stage stage, in Period period, double shift, double width)
    {
        (Shift, _length, _size, _stride) = (shift, stage.Length, stage.Size, stage.Basis.Stride);
        (_decays[0], _decays[1], _decays[2]) = (1, 1 / (1 + shift * period.Rate), 1 / (1 + shift * period.Dividend));
        Span<double> parts = _parts.Zeros(2 * Parts * _stride);
        double sizes =
                Split(stage, stage.Low, 0, parts) + Split(stage, stage.High, stage.Mesh.Nodes.Length - 1, parts[_stride..]),
            amplitude = 1e-100 + Math.Sqrt(width) * sizes;
        SmallKernels.Combine(1 / amplitude, parts, 0, parts, parts);
        stage.Field.Slice(_size, Parts).Fill(amplitude);
    }

    /// <summary>Steps the field, and then any tangents that follow it.</summary>
    public void Apply(Span<double> vector)
    {
        StepField(vector);
        if (vector.Length > _length)
        {
            Tangents.AddForcing(vector, vector[_length..]);
            ForceTangentEnds(vector);
            Tangents.Solve(vector[_length..]);
        }
    }

    /// <summary>
    /// What rounding puts on an end beyond its parts is passed through unchanged. Dropping it would make the step singular, which
    /// Arnoldi finds out when a period is very short.
    /// </summary>
    private void StepField(Span<double> vector)
    {
        Span<double> amplitudes = vector.Slice(_size, Parts),
            ends = stackalloc double[2 * _stride],
            strays = stackalloc double[2 * _stride],
            low = vector[.._stride],
            high = vector.Slice(_size - _stride, _stride);
        PaddedKernels.MultiplyVector(_parts.Span, amplitudes, strays);
        for (int part = 0; part < Parts; part++)
        {
            amplitudes[part] *= _decays[part];
        }

        PaddedKernels.MultiplyVector(_parts.Span, amplitudes, ends);
        for (int j = 0; j < low.Length; j++)
        {
            (strays[j], low[j]) = (low[j] - strays[j], ends[j]);
            (strays[_stride + j], high[j]) = (high[j] - strays[_stride + j], ends[_stride + j]);
        }

        lu.Solve(vector);
        for (int j = 0; j < low.Length; j++)
        {
            (low[j], high[j]) = (low[j] + strays[j], high[j] + strays[_stride + j]);
        }
    }

    /// <summary>A higher rate makes its part of each end decay faster.</summary>
    private void ForceTangentEnds(Span<double> vector)
    {
        Span<double> ends = stackalloc double[2 * _stride];
        for (int i = 0; i < Tangents.Directions.Length; i++)
        {
            if (Tangents.Directions[i] is { Rate: not 0 } or { Dividend: not 0 })
            {
                (double length, _, double rate, double dividend) = Tangents.Directions[i];
                Span<double> low = vector.Slice((i + 1) * _length, _stride),
                    high = vector.Slice((i + 1) * _length + _size - _stride, _stride);
                PaddedKernels.MultiplyVector(_parts.Span, [0, rate * vector[_size + 1], dividend * vector[_size + 2]], ends);
                SmallKernels.Combine(1, low, -Shift * length, ends, low);
                SmallKernels.Combine(1, high, -Shift * length, ends[_stride..], high);
            }
        }
    }

    /// <summary>Writes one end's parts, and returns the size of its value.</summary>
    private double Split(Stage stage, FarSide side, int node, Span<double> parts)
    {
        Span<double> own = stage.Node(stage.Field, node),
            cash = parts[(2 * _stride)..],
            asset = parts[(4 * _stride)..];
        if (side.WallValue is { } value)
        {
            stage.Interpolate(new Affine(value, 0), own, node, 1);
            for (int tangent = 1; tangent < stage.Fields; tangent++)
            {
                stage.Node(stage.FieldAt(tangent), node).Clear();
            }
        }
        else if (stage.Basis.Stretch.Shear == 0)
        {
            // A sheared end runs through spots of any size, but then nothing decays.
            stage.Interpolate(side.Beyond with { Asset = 0 }, cash, node, 1);
            stage.Interpolate(side.Beyond with { Cash = 0 }, asset, node, 1);
        }

        double square = 0;
        for (int j = 0; j < _stride; j++)
        {
            parts[j] = own[j] - cash[j] - asset[j];
            square += parts[j] * parts[j] + cash[j] * cash[j] + asset[j] * asset[j];
        }

        return Math.Sqrt(square) * stage.Mesh.Heights[node];
    }
}
