using System.Numerics.Tensors;

namespace HestonNative.Simulation;

/// <summary>The randomness of one step of a block of paths.</summary>
internal sealed class Shocks
{
    /// <summary>Standard normals that drive the variance.</summary>
    public float[] OfVariance { get; } = new float[Block.Paths];

    /// <summary>Independent ones for the rest of the spot's noise.</summary>
    public float[] OfSpot { get; } = new float[Block.Paths];

    /// <summary>The sum of the step's jumps in log S.</summary>
    public float[] Jumps { get; } = new float[Block.Paths];

    /// <summary>Takes on the shocks of a step that spans two equal ones.</summary>
    public void Join(Shocks first, Shocks second)
    {
        float scale = MathF.Sqrt(0.5f);
        TensorPrimitives.AddMultiply(first.OfVariance, second.OfVariance, scale, OfVariance);
        TensorPrimitives.AddMultiply(first.OfSpot, second.OfSpot, scale, OfSpot);
        TensorPrimitives.Add(first.Jumps, second.Jumps, Jumps);
    }
}
