using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Pricing.Rom;

namespace HestonNative.Training;

/// <summary>A point of a problem, and the full solver's excess there.</summary>
internal readonly record struct Check(ScaledProblem Problem, double Xi, double Excess);

/// <summary>
/// Fits a model's error estimate on problems that the model was not fitted to. The error's standard deviation is regressed on its
/// signs by maximum likelihood, and the estimate is several such deviations, and more than any error seen.
/// </summary>
internal static class ErrorFit
{
    // Errors have heavier tails than normal ones, and a sample misses the worst.
    private const double Deviations = 5.5,
        Margin = 1.3;

    // The usual weights count as this many checks.
    private const double Prior = 20;

    // No error counts as less than this share of the tolerance, so that the fit follows the large errors, which matter.
    private const double LeastError = 0.05;

    private const int Iterations = 25;

    /// <summary>Returns the share of the checks whose estimate then exceeds the tolerance.</summary>
    public static double Fit(ProjectedModel model, IReadOnlyList<Check> checks, double tolerance)
    {
        (double[] Signs, double Error)[] seen =
        [
            .. checks
                .Select(check => Measure(model, check, LeastError * tolerance))
                .Where(one => double.IsFinite(one.Error + one.Signs.Sum())),
        ];
        double[] weights = model.ErrorWeights;
        if (seen.Length == 0)
        {
            return 1;
        }

        double[] means = [.. Enumerable.Range(0, weights.Length).Select(k => k == 0 ? 0 : seen.Average(one => one.Signs[k]))];
        Array.ForEach(seen, one => TensorPrimitives.Subtract(one.Signs, means, one.Signs));
        Regress(seen, weights);
        weights[0] += Math.Log(Math.Max(Deviations, Margin * seen.Max(one => Ratio(one, weights))));
        int covered = seen.Count(one => Math.Exp(TensorPrimitives.Dot<double>(one.Signs, weights)) <= tolerance);
        weights[0] -= TensorPrimitives.Dot<double>(means, weights);
        return 1 - (double)covered / checks.Count;
    }

    private static (double[] Signs, double Error) Measure(ProjectedModel model, Check check, double least)
    {
        double[] signs = new double[ErrorSigns.Count];
        double excess = model.Solve(check.Problem, check.Xi, signs);
        excess = model.Patches.Count > 0 ? Math.Max(excess, 0) : excess;
        return (signs, double.Hypot(check.Problem.Deviation * (excess - check.Excess), least));
    }

    private static double Ratio((double[] Signs, double Error) one, double[] weights) =>
        one.Error / Math.Exp(TensorPrimitives.Dot<double>(one.Signs, weights));

    /// <summary>Fisher's scoring for normal errors with a log-linear deviation, from the mean of the logarithms.</summary>
    private static void Regress((double[] Signs, double Error)[] seen, double[] weights)
    {
        int n = weights.Length;
        (double[] all, double[] information, double[] slope, double[] step) = (
            [.. seen.SelectMany(one => one.Signs)],
            new double[n * n],
            new double[n],
            new double[n]
        );
        SmallKernels.Multiply(all, all, information, n, seen.Length, transposeB: true);
        SmallMatrix.AddToDiagonal(information, n, Prior);
        SmallMatrix.TryInvert(information, n);
        ErrorSigns.UsualWeights.CopyTo(weights);
        weights[0] = seen.Average(one => Math.Log(Ratio(one, weights)));
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            SmallKernels.Combine(Prior, ErrorSigns.UsualWeights, -Prior, weights, slope);
            slope[0] = 0;
            SmallKernels.AddProduct(
                all,
                Array.ConvertAll(seen, one => Math.Min(Math.Pow(Ratio(one, weights), 2) - 1, 30) / 2),
                slope
            );
            SmallKernels.Product(information, slope, step);
            SmallKernels.Combine(1, weights, 0.5, step, weights);
        }
    }
}
