using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace HestonNative.Benchmarks.Judge;

/// <summary>The mean after a jump of a function that is linear in the spot between nodes, and beyond the ends that are no barriers.</summary>
internal sealed class JudgeJumps
{
    private readonly double[][] _weights;
    private readonly double[] _knockedOut;

    public JudgeJumps(Jumps jumps, double[] x, bool isBarrierBelow, bool isBarrierAbove)
    {
        (_weights, _knockedOut, double[] spots) = (new double[x.Length][], new double[x.Length], Array.ConvertAll(x, Math.Exp));
        for (int i = 0; i < x.Length; i++)
        {
            // The chance of landing under each node, and the part of the mean spot that lies there.
            (double centre, double deviation) = (x[i] + jumps.Mean, Math.Max(jumps.Volatility, 1e-12));
            double mean = Math.Exp(centre + deviation * deviation / 2);
            double[] chances = Array.ConvertAll(x, node => Normal.CDF(centre, deviation, node)),
                parts = Array.ConvertAll(x, node => mean * Normal.CDF(centre + deviation * deviation, deviation, node));
            _knockedOut[i] = (isBarrierBelow ? chances[0] : 0) + (isBarrierAbove ? 1 - chances[^1] : 0);
            (chances[0], parts[0]) = isBarrierBelow ? (chances[0], parts[0]) : (0, 0);
            (chances[^1], parts[^1]) = isBarrierAbove ? (chances[^1], parts[^1]) : (1, mean);
            double[] row = _weights[i] = new double[x.Length];
            for (int j = 1; j < x.Length; j++)
            {
                double chance = chances[j] - chances[j - 1],
                    upper = (parts[j] - parts[j - 1] - chance * spots[j - 1]) / (spots[j] - spots[j - 1]);
                (row[j - 1], row[j]) = (row[j - 1] + chance - upper, upper);
            }
        }
    }

    public double MeanAt(int node, double[] values, double rebate) =>
        TensorPrimitives.Dot(_weights[node], values) + _knockedOut[node] * rebate;
}
