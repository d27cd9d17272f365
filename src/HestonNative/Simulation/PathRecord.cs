namespace HestonNative.Simulation;

/// <summary>A block's paths at one time.</summary>
internal sealed class PathRecord
{
    /// <summary>The forward F, without cash dividends.</summary>
    public double Forward { get; set; }

    /// <summary>S/F.</summary>
    public float[] Moneyness { get; } = new float[Block.Paths];

    public float[] Variance { get; } = new float[Block.Paths];

    /// <summary>log(S/F) as it would be if dividends were reinvested.</summary>
    public float[] LogReturn { get; } = new float[Block.Paths];

    /// <summary>∫ L² v dt.</summary>
    public float[] TotalVariance { get; } = new float[Block.Paths];

    public double Spot(int path) => Forward * Moneyness[path];
}
