using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Rom.Training;

/// <summary>
/// Fits error estimates on problems that the models were not fitted to. The error's standard deviation is regressed on its signs
/// by maximum likelihood, with a level for each region and slopes that all share. The estimate is several such deviations.
/// </summary>
internal static class ErrorFit
{
    // The estimate is this many deviations, or the margin times what this share of the checks stay within, if that is more.
    private const double Deviations = 4.7,
        Margin = 1.25,
        CoveredShare = 0.999;

    // The usual weights count as this many checks.
    private const double Prior = 20;

    // No error counts as less than this share of the tolerance, so that the fit follows the large errors, which matter.
    private const double LeastError = 0.04;

    // The boundary model usually takes this share off the error where it counts.
    private const double BoundaryGain = 0.4;

    private const int Iterations = 25;

    /// <summary>Sets the error weights of finished models.</summary>
    public static void Fit(IReadOnlyList<(ProjectedModel Model, Check[] Checks)> regions, double tolerance)
    {
        Seen[] seen = [.. regions.SelectMany((region, index) => Measure(region.Model, region.Checks, index, tolerance, gain: 0))];
        foreach (((ProjectedModel model, _), double[] weights) in regions.Zip(Weights(seen, regions.Count)))
        {
            weights.CopyTo(model.ErrorWeights, 0);
        }
    }

    /// <summary>
    /// Sets the error weights of one model that has no boundary model yet. Returns the share of the checks that it is likely to leave
    /// to the full solver once it has.
    /// </summary>
    public static double FitAlone(ProjectedModel model, Check[] checks, double tolerance)
    {
        Seen[] seen = [.. Measure(model, checks, 0, tolerance, BoundaryGain)];
        double[] weights = Weights(seen, 1)[0];
        weights.CopyTo(model.ErrorWeights, 0);
        return 1 - (double)seen.Count(one => one.Deviation(weights) <= tolerance) / Math.Max(checks.Length, 1);
    }

    private static IEnumerable<Seen> Measure(ProjectedModel model, Check[] checks, int region, double tolerance, double gain)
    {
        foreach ((ScaledProblem problem, double xi, double truth) in checks)
        {
            (Answer answer, double[] signs) = (model.Answer(problem, xi), new double[ErrorSigns.Count]);
            ErrorSigns.Write(problem, xi, answer, signs);
            double error = problem.Deviation * (model.Excess(answer) - truth) * (1 - gain * answer.Nearness);
            if (double.IsFinite(error + signs.Sum()))
            {
                yield return new(region, signs, Math.Min(double.Hypot(error, LeastError * tolerance), 1));
            }
        }
    }

    /// <summary>Each region's weights. One without checks, or whose fit fails, gets an estimate of 1, so that it answers nothing.</summary>
    private static double[][] Weights(Seen[] seen, int regions)
    {
        ILookup<int, Seen> byRegion = seen.ToLookup(one => one.Region);
        double[][] weights = [.. Enumerable.Range(0, regions).Select(_ => new double[ErrorSigns.Count])];
        if (seen.Length > 0)
        {
            Regress(seen, byRegion, weights);
            double[] ratios = [.. seen.Select(one => one.Ratio(weights[one.Region])).Order()];
            double factor = Math.Max(Deviations, Margin * ratios[(int)(CoveredShare * ratios.Length)]);
            foreach (IGrouping<int, Seen> region in byRegion)
            {
                weights[region.Key][0] += Math.Log(factor);
            }
        }

        return Array.ConvertAll(weights, own => double.IsFinite(own.Sum()) ? own : new double[own.Length]);
    }

    /// <summary>Fisher's scoring for normal errors. The signs are taken from their region's mean, which parts slopes from levels.</summary>
    private static void Regress(Seen[] seen, ILookup<int, Seen> byRegion, double[][] weights)
    {
        const int n = ErrorSigns.Count;
        Dictionary<int, double[]> means = byRegion.ToDictionary(
            region => region.Key,
            region => Enumerable.Range(0, n).Select(k => region.Average(one => one.Signs[k])).ToArray()
        );
        double[] centred = [.. seen.SelectMany(one => one.Signs.Zip(means[one.Region], (sign, mean) => sign - mean))],
            information = new double[n * n],
            slopes = [.. ErrorSigns.UsualWeights],
            pull = new double[n];
        SmallKernels.Multiply(centred, centred, information, n, seen.Length, transposeB: true);
        SmallMatrix.AddToDiagonal(information, n, Prior);
        SmallMatrix.TryInvert(information, n);
        Dictionary<int, double> levels = byRegion.ToDictionary(
            region => region.Key,
            region => region.Average(one => Math.Log(one.Error))
        );
        for (int iteration = 0; iteration <= Iterations; iteration++)
        {
            foreach (IGrouping<int, Seen> region in byRegion)
            {
                double[] own = weights[region.Key];
                slopes.CopyTo(own, 0);
                own[0] = levels[region.Key] - TensorPrimitives.Dot<double>(slopes, means[region.Key]);
                levels[region.Key] += 0.5 * region.Average(one => one.Score(own));
            }

            SmallKernels.Combine(0.5 * Prior, ErrorSigns.UsualWeights, -0.5 * Prior, slopes, pull);
            SmallKernels.AddProduct(centred, Array.ConvertAll(seen, one => 0.5 * one.Score(weights[one.Region])), pull);
            SmallKernels.AddProduct(information, pull, slopes);
        }
    }

    private sealed record Seen(int Region, double[] Signs, double Error)
    {
        public double Deviation(double[] weights) => Math.Exp(TensorPrimitives.Dot<double>(Signs, weights));

        public double Ratio(double[] weights) => Error / Deviation(weights);

        /// <summary>The change of the log-deviation that this check asks for. It is capped, so that no outlier upsets a step.</summary>
        public double Score(double[] weights) => Math.Min(Ratio(weights) is var ratio ? ratio * ratio - 1 : 0, 30) / 2;
    }
}
