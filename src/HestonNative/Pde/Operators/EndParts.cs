using HestonNative.Numerics.Kernels;
using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The values on a stage's two ends, as sums of a part that stays, one that decays as cash and one that decays as the asset.</summary>
internal sealed class EndParts
{
    public const int Count = 3;

    private readonly AlignedBuffer _columns = new();
    private readonly double[] _decays = new double[Count];

    /// <summary>A column for each part, per unit of the amplitude, with the low end's block above the high end's.</summary>
    public ReadOnlySpan<double> Columns => _columns.Span;

    /// <summary>The factor on each part in one implicit step.</summary>
    public ReadOnlySpan<double> Decays => _decays;

    /// <summary>The size that the ends' values would have as a field over the width.</summary>
    public double Amplitude { get; private set; }

    /// <param name="stage">The space, with its sides at the period's end.</param>
    /// <param name="period">Its rates.</param>
    /// <param name="shift">The step's γ.</param>
    /// <param name="width">A length in x over which the ends are felt.</param>
    public void Split(Stage stage, in Period period, double shift, double width)
    {
        (_decays[0], _decays[1], _decays[2]) = (1, 1 / (1 + shift * period.Rate), 1 / (1 + shift * period.Dividend));
        Span<double> columns = _columns.Zeros(2 * Count * stage.Basis.Stride);
        double sizes =
            Split(stage, stage.Sides.Low, 0, columns)
            + Split(stage, stage.Sides.High, stage.Mesh.Nodes.Length - 1, columns[stage.Basis.Stride..]);
        Amplitude = 1e-100 + Math.Sqrt(width) * sizes;
        SmallKernels.Combine(1 / Amplitude, columns, 0, columns, columns);
    }

    /// <summary>Writes one end's parts, and returns the size of its value.</summary>
    private static double Split(Stage stage, FarSide side, int node, Span<double> parts)
    {
        int stride = stage.Basis.Stride;
        Span<double> own = stage.Node(stage.Field, node),
            cash = parts[(2 * stride)..],
            asset = parts[(4 * stride)..];
        if (side.IsBarrier)
        {
            stage.Interpolate(side.Value, parts, node, 1);
        }
        else if (stage.Basis.Stretch.Shear == 0)
        {
            // A sheared end runs through spots of any size, but then nothing decays.
            stage.Interpolate(side.Value with { Asset = 0 }, cash, node, 1);
            stage.Interpolate(side.Value with { Cash = 0 }, asset, node, 1);
        }

        double square = 0;
        for (int j = 0; j < stride; j++)
        {
            // What the field has on a far side beyond that side's value is a part that stays.
            parts[j] = side.IsBarrier ? parts[j] : own[j] - cash[j] - asset[j];
            square += parts[j] * parts[j] + cash[j] * cash[j] + asset[j] * asset[j];
        }

        return Math.Sqrt(square) * stage.Mesh.Heights[node];
    }
}
