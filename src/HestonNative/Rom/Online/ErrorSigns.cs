namespace HestonNative.Rom;

/// <summary>What is known online that foretells a projected model's error. The error's logarithm is taken to be linear in these.</summary>
internal static class ErrorSigns
{
    public const int Count = 23;

    /// <summary>The weights found on the default box, for a model whose own checks say little. The first is each region's own.</summary>
    public static ReadOnlySpan<double> UsualWeights =>
        [
            0,
            0.33,
            0.14,
            -0.07,
            0.24,
            -0.54,
            0.43,
            0,
            0.63,
            -0.27,
            0.2,
            0.68,
            0.44,
            0.2,
            -0.09,
            0.59,
            -0.54,
            0,
            0.09,
            -0.37,
            0.26,
            -0.35,
            0.74,
        ];

    /// <summary>A further factor on the estimate. Where the variance is very noisy, errors were measured to have much heavier tails.</summary>
    public static double Caution(in ScaledProblem problem) => Math.Clamp(1 + 4 * (problem.Feature(0) - 1.15), 1, 1.6);

    public static void Write(in ScaledProblem problem, double xi, in Answer answer, Span<double> signs)
    {
        // Below the strike, t runs from 0 at the exercise boundary to 1 at the strike, and the signs hold a cubic in it.
        (double t, double below) = (Math.Sqrt(Math.Clamp(answer.Share, 0, 1)), xi < 0 ? 1 : 0);
        (double logW, double noise) = (Math.Log(problem.W), problem.Feature(0));
        double carry = Math.Log(0.02 + Math.Max(problem.Carry(xi), 0));
        ReadOnlySpan<double> all =
        [
            1,
            Math.Log(problem.Deviation),
            Math.Log(answer.Novelty + 1e-3),
            logW,
            logW * logW,
            noise,
            noise * noise,
            Math.Log(1 + Math.Max(problem.Model.Kappa, 0)),
            problem.Model.Rho,
            Math.Log(1.02 - Math.Abs(problem.Model.Rho)),
            Math.Min(Math.Abs(xi), 4),
            below,
            below * 3 * t * (1 - t) * (1 - t),
            below * 3 * t * t * (1 - t),
            below * t * t * t,
            (1 - below) * t,
            below * Math.Max(1 - 10 * t, 0),
            carry,
            below * carry * 4 * t * (1 - t),
            answer.Nearness,
            Math.Log(1 + 1e5 * problem.Deviation * Math.Abs(answer.Pull)),
            answer.OfModes + answer.Pull < 1e-5 ? answer.Nearness : 0,
            problem.Deviation * Math.Sqrt(answer.Novelty),
        ];
        all.CopyTo(signs);
    }
}
