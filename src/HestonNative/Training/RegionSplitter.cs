using HestonNative.Numerics.Dense;
using HestonNative.Pricing.Rom;

namespace HestonNative.Training;

/// <summary>
/// Splits a region into parts whose solutions each need few modes. The region's own model stands in for the full solver, so that
/// thousands of problems can be weighed. The part that is left hardest is always halved next.
/// </summary>
internal sealed class RegionSplitter(ProjectedModel model, DenseAlgebra algebra)
{
    // A part's hardness is what this many of its own modes leave out.
    private const int KeptModes = 10;

    // Hardness is divided by this power of the number of problems: 1 would favour the worst error, and 0 the most common.
    private const double Averaging = 0.3;

    private const int Samples = 6000,
        LeastSamples = 40;

    /// <summary>Splits a leaf into at most some number of leaves.</summary>
    public void Split(Region region, IEnumerable<ScaledProblem> members, int count)
    {
        Sample[] all = [.. members.Take(Samples).Select(SampleOf).Where(sample => double.IsFinite(sample.Amplitudes.Sum()))];
        var open = new PriorityQueue<(Region Region, Sample[] Samples), double>([((region, all), 0)]);
        for (int leaves = 1; leaves < count && open.TryDequeue(out (Region Region, Sample[] Samples) part, out _);)
        {
            if (
                Enumerable
                    .Range(0, ScaledProblem.FeatureCount)
                    .Select(feature => Halve(part.Samples, feature))
                    .MinBy(cut => cut?.Halves.Sum(half => half.Hardness) ?? double.MaxValue) is
                { } best
            )
            {
                (Region below, Region above) = (new(), new());
                (part.Region.Model, part.Region.Split) = (null, (best.Feature, best.Threshold, below, above));
                open.Enqueue((below, best.Halves[0].Samples), -best.Halves[0].Hardness);
                open.Enqueue((above, best.Halves[1].Samples), -best.Halves[1].Hardness);
                leaves++;
            }
        }
    }

    private Sample SampleOf(ScaledProblem problem) =>
        new(
            problem,
            Array.ConvertAll(ProjectedSolver.OfThisThread.Solve(model, problem).ToArray(), amplitude =>
                problem.Deviation * amplitude
            )
        );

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
