using HestonNative.Numerics;
using HestonNative.Numerics.Dense;

namespace HestonNative.Rom.Training;

/// <summary>
/// Splits a region into parts whose solutions each need few modes. The region's own model stands in for the full solver, so that
/// thousands of problems can be weighed. The parts are halved level by level, the hardest first.
/// </summary>
internal sealed class RegionSplitter(ProjectedModel model, DenseAlgebra algebra, int threads)
{
    // A part's hardness is what this many of its own modes leave out.
    private const int KeptModes = 10;

    // Hardness is divided by this power of the number of problems: 1 would favour the worst error, and 0 the most common.
    private const double Averaging = 0.3;

    // In deviations: a spot a little in the money, where errors are largest.
    private const double TellingXi = -0.5;

    private const int LeastSamples = 40;

    /// <summary>Splits a leaf into at most some number of leaves.</summary>
    public void Split(Region region, IEnumerable<ScaledProblem> members, int count)
    {
        Sample[] all =
        [
            .. Workers.Map([.. members], threads, SampleOf).Where(sample => double.IsFinite(sample.Amplitudes.Sum())),
        ];
        var open = new PriorityQueue<(Region Region, Sample[] Samples), (int Depth, double Ease)>([((region, all), (0, 0))]);
        int leaves = 1;
        while (leaves < count && open.TryDequeue(out (Region Region, Sample[] Samples) part, out (int Depth, double) rank))
        {
            if (BestCut(part.Samples) is { } best)
            {
                (Region below, Region above) = (new(), new());
                (part.Region.Model, part.Region.Split) = (null, (best.Feature, best.Threshold, below, above));
                open.Enqueue((below, best.Halves[0].Samples), (rank.Depth + 1, -best.Halves[0].Hardness));
                open.Enqueue((above, best.Halves[1].Samples), (rank.Depth + 1, -best.Halves[1].Hardness));
                leaves++;
            }
        }
    }

    /// <summary>A problem weighs as its squared error estimate, so that the parts are small where the model is poor.</summary>
    private Sample SampleOf(ScaledProblem problem)
    {
        double weight = problem.Deviation * Math.Pow(model.Solve(problem, TellingXi).Error / Accuracy.Default.Tolerance, 2);
        return new(
            problem,
            Array.ConvertAll(ProjectedSolver.OfThisThread.Solve(model, problem).ToArray(), amplitude => weight * amplitude)
        );
    }

    private Cut? BestCut(Sample[] samples) =>
        Workers
            .Map([.. Enumerable.Range(0, ScaledProblem.FeatureCount)], threads, feature => Halve(samples, feature))
            .MinBy(cut => cut?.Halves.Sum(half => half.Hardness) ?? double.MaxValue);

    private Cut? Halve(Sample[] samples, int feature)
    {
        double threshold = samples
            .Select(sample => sample.Problem.Feature(feature))
            .Order()
            .ElementAtOrDefault(samples.Length / 2);
        ILookup<bool, Sample> below = samples.ToLookup(sample => sample.Problem.Feature(feature) < threshold);
        Sample[][] halves =
        [
            [.. below[true]],
            [.. below[false]],
        ];
        return halves.Min(half => half.Length) < LeastSamples
            ? null
            : new Cut(feature, threshold, Array.ConvertAll(halves, half => (half, Hardness(half))));
    }

    private double Hardness(Sample[] samples)
    {
        var amplitudes = new DenseMatrix(model.Modes, samples.Length, [.. samples.SelectMany(sample => sample.Amplitudes)]);
        return algebra.SymmetricEigen(algebra.Multiply(amplitudes, amplitudes, transposeB: true)).Values[..^KeptModes].Sum()
            / Math.Pow(samples.Length, Averaging);
    }

    private sealed record Sample(ScaledProblem Problem, double[] Amplitudes);

    private sealed record Cut(int Feature, double Threshold, (Sample[] Samples, double Hardness)[] Halves);
}
