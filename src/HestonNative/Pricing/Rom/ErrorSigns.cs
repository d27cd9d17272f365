using System.Numerics.Tensors;

namespace HestonNative.Pricing.Rom;

/// <summary>What is known online that foretells a projected model's error. The error's logarithm is taken to be linear in these.</summary>
internal static class ErrorSigns
{
    public const int Count = 18;

    // The size of this last share of the modes shows how much the truncation leaves out.
    private const double TailShare = 0.4;

    /// <summary>Typical weights, for a region whose own checks say little.</summary>
    public static ReadOnlySpan<double> UsualWeights => [0, 0.8, 0.3, 0.3, 0.2, 0.2, -0.3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    /// <param name="problem">The problem.</param>
    /// <param name="xi">The point.</param>
    /// <param name="share">Its excess over that at the strike, which falls to 0 at the exercise boundary and far out of the money.</param>
    /// <param name="amplitudes">The solution.</param>
    /// <param name="signs">Where to write.</param>
    public static void Write(
        in ScaledProblem problem,
        double xi,
        double share,
        ReadOnlySpan<float> amplitudes,
        Span<double> signs
    )
    {
        (double s, double tail) = (problem.Deviation, TensorPrimitives.Norm(amplitudes[^(int)(TailShare * amplitudes.Length)..]));
        (double t, double below) = (Math.Sqrt(Math.Clamp(share, 0, 1)), xi < 0 ? 1 : 0);
        double carry = Math.Log(0.02 + Math.Max(problem.Rate - problem.Dividend * Math.Exp(s * xi), 0) / s);
        ReadOnlySpan<double> all =
        [
            1,
            Math.Log(s),
            Math.Log(tail + 1e-7),
            Math.Log(problem.W),
            Math.Log(0.3 + problem.Model.Sigma),
            Math.Log(1 + Math.Max(problem.Model.Kappa, 0)),
            problem.Model.Rho,
            below,
            below * 3 * t * (1 - t) * (1 - t),
            below * 3 * t * t * (1 - t),
            below * t * t * t,
            (1 - below) * t,
            (1 - below) * 4 * t * (1 - t),
            below * Math.Max(1 - 10 * t, 0),
            carry,
            below * carry * (1 - t),
            below * carry * 4 * t * (1 - t),
            Math.Log(1 + problem.Model.Inflow),
        ];
        all.CopyTo(signs);
    }
}
