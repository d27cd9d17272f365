using System.Numerics.Tensors;
using HestonNative.Pde;

namespace HestonNative.Rom.Training;

/// <summary>
/// Cuts the nodes below the strike into rectangles whose nodes have about the same exercise multiplier. The rectangle whose cut
/// explains most is always cut next.
/// </summary>
internal sealed class PatchSplitter
{
    // A node counts as exercised where its excess is below about this.
    private const double Contact = 3e-4;

    private readonly int _stride,
        _nodes,
        _levels;
    private readonly double[] _masses;
    private readonly float[][] _histories;
    private readonly Dictionary<Patch, (double Gain, Patch First, Patch Second)> _cuts = [];

    /// <param name="space">The region's space.</param>
    /// <param name="unit">The coefficients of 1 below the strike.</param>
    /// <param name="solves">Full solves on it.</param>
    public PatchSplitter(RegionSpace space, double[] unit, IReadOnlyList<Snapshots> solves)
    {
        Stage stage = space.Stage;
        (_stride, _levels, _nodes, _masses) = (
            stage.Basis.Stride,
            stage.Basis.Size,
            stage.Mesh.Nodes.IndexOf(0),
            Array.ConvertAll(unit, root => root * root)
        );
        (ScaledProblem Problem, double[] State)[] sample =
        [
            .. solves.SelectMany(one => one.States, (one, state) => (one.Problem, state)).Where((_, i) => i % 3 == 0),
        ];

        // The multiplier is the carry where the node is exercised.
        float Multiplier(int i, double xi, in ScaledProblem problem, double[] state) =>
            unit[i] > 0
                ? (float)(problem.Deviation * Math.Max(problem.Carry(xi), 0) / (1 + Math.Max(state[i] / unit[i], 0) / Contact))
                : 0;
        _histories =
        [
            .. stage
                .Spots[..(_nodes * _stride)]
                .ToArray()
                .Select(spot => Math.Log(spot) / space.Centre.Deviation)
                .Select((xi, i) => Array.ConvertAll(sample, one => Multiplier(i, xi, one.Problem, one.State))),
        ];
    }

    /// <summary>For each patch, the indices of its coefficients, with the most exercised first. Those that are not needed are empty.</summary>
    public int[][] Split(int count)
    {
        List<Patch> patches = count > 0 ? [new(1, _nodes, 0, _levels)] : [];
        while (
            patches.Count < count
            && patches.MaxBy(patch => BestCut(patch).Gain) is var widest
            && BestCut(widest) is ( > 0, var first, var second)
        )
        {
            patches.Remove(widest);
            patches.AddRange([first, second]);
        }

        IEnumerable<int[]> ordered = patches.OrderByDescending(MeanMultiplier).Select(patch => Indices(patch).ToArray());
        return [.. ordered, .. Enumerable.Repeat<int[]>([], count - patches.Count)];
    }

    private IEnumerable<int> Indices(Patch patch) =>
        from node in Enumerable.Range(patch.Left, patch.Right - patch.Left)
        from level in Enumerable.Range(patch.Low, patch.High - patch.Low)
        select node * _stride + level;

    private (double Gain, Patch First, Patch Second) BestCut(Patch patch)
    {
        if (!_cuts.TryGetValue(patch, out (double, Patch, Patch) best))
        {
            (double gain, int at) = BestOf([
                .. Enumerable
                    .Range(patch.Left, patch.Right - patch.Left)
                    .Select(node => Sum(patch with { Left = node, Right = node + 1 })),
            ]);
            (double other, int level) = BestOf([
                .. Enumerable
                    .Range(patch.Low, patch.High - patch.Low)
                    .Select(row => Sum(patch with { Low = row, High = row + 1 })),
            ]);
            _cuts[patch] = best =
                gain >= other
                    ? (gain, patch with { Right = patch.Left + at }, patch with { Left = patch.Left + at })
                    : (other, patch with { High = patch.Low + level }, patch with { Low = patch.Low + level });
        }

        return best;
    }

    private double MeanMultiplier(Patch patch) =>
        Sum(patch) is var (mass, history) ? TensorPrimitives.Sum<float>(history) / (mass + 1e-30) : 0;

    private (double Mass, float[] History) Sum(Patch patch)
    {
        (double mass, float[] sum) = (0, new float[_histories[0].Length]);
        foreach (int i in Indices(patch))
        {
            mass += _masses[i];
            TensorPrimitives.MultiplyAdd(_histories[i], (float)_masses[i], sum, sum);
        }

        return (mass, sum);
    }

    /// <summary>The place between strips that most reduces the weighted sum of squares, by m₁m₂ / (m₁ + m₂) × |mean₁ − mean₂|².</summary>
    private static (double Gain, int At) BestOf((double Mass, float[] History)[] strips)
    {
        (double Gain, int At) best = default;
        float[] Mean(ArraySegment<(double Mass, float[] History)> part, double mass)
        {
            float[] mean = new float[strips[0].History.Length];
            foreach ((_, float[] history) in part)
            {
                TensorPrimitives.MultiplyAdd(history, (float)(1 / (mass + 1e-30)), mean, mean);
            }

            return mean;
        }

        for (int at = 1; at < strips.Length; at++)
        {
            (double left, double right) = (strips[..at].Sum(strip => strip.Mass), strips[at..].Sum(strip => strip.Mass));
            double distance = TensorPrimitives.Distance(Mean(strips[..at], left), Mean(strips[at..], right)),
                gain = left * right / (left + right) * distance * distance;
            best = gain > best.Gain ? (gain, at) : best;
        }

        return best;
    }

    /// <summary>The nodes from left up to right, and the variance levels from low up to high.</summary>
    private readonly record struct Patch(int Left, int Right, int Low, int High);
}
