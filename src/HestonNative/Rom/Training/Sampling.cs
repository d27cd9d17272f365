using System.Numerics.Tensors;

namespace HestonNative.Rom.Training;

/// <summary>Chooses the problems to take snapshots of.</summary>
internal static class Sampling
{
    /// <summary>
    /// Greedy farthest-point sampling in the features, each scaled by its range. It takes the corners first, and
    /// favours large deviations, whose errors count for more.
    /// </summary>
    public static ScaledProblem[] SpreadOut(ScaledProblem[] candidates, int count)
    {
        double[] ranges =
        [
            .. Enumerable
                .Range(0, ScaledProblem.FeatureCount)
                .Select(f => candidates.Max(p => p.Feature(f)) - candidates.Min(p => p.Feature(f)) + 1e-9),
        ];
        double[][] points = Array.ConvertAll(candidates, p => ranges.Select((range, f) => p.Feature(f) / range).ToArray());
        double[] nearest = [.. candidates.Select(_ => double.MaxValue)];
        var chosen = new ScaledProblem[Math.Min(count, candidates.Length)];
        for (int k = 0; k < chosen.Length; k++)
        {
            int next = TensorPrimitives.IndexOfMax(nearest);
            chosen[k] = candidates[next];
            for (int i = 0; i < nearest.Length; i++)
            {
                nearest[i] = Math.Min(
                    nearest[i],
                    Math.Sqrt(candidates[i].Deviation) * TensorPrimitives.Distance<double>(points[i], points[next])
                );
            }
        }

        return chosen;
    }
}
