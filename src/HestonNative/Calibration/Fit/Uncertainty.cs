using HestonNative.Numerics.Dense;
using static System.FormattableString;

namespace HestonNative.Calibration;

/// <summary>Standard errors from the covariance s² (JᵀJ)⁻¹, and warnings about parameters that the quotes leave loose.</summary>
internal static class Uncertainty
{
    // However well clean quotes fit, a parameter is loose if noise of a twentieth of a vol point would move it far.
    private const double LeastNoise = 5e-4;

    public static Dictionary<int, double>[] StandardErrors(LeastSquaresFit fit, int quotes, List<string> warnings)
    {
        (SearchSpace space, HestonModel model, int n) = (fit.Space, fit.Model, fit.Space.Free.Count);
        double[] covariance = [.. fit.Curvature],
            values = Parameters.Of(model);
        SmallMatrix.AddToDiagonal(covariance, n, 1e-14 * covariance.DefaultIfEmpty().Max() + 1e-30);
        bool invertible = SmallMatrix.TryInvert(covariance, n);
        double noise = Math.Sqrt(fit.Cost / Math.Max(quotes - n, 1));
        double[][] directions = [.. Enumerable.Range(0, n).Select(k => space.Direction(model, k))];
        Dictionary<int, double>[] errors = [.. model.Pieces.Select(_ => new Dictionary<int, double>())];
        for (int p = 0; p < values.Length; p++)
        {
            if (Array.TrueForAll(directions, direction => direction[p] == 0))
            {
                continue;
            }

            (int kind, int piece) = (Parameters.Kind(p, values.Length), Parameters.PieceOf(p, values.Length));
            double spread = Math.Sqrt(
                Enumerable.Range(0, n * n).Sum(k => directions[k % n][p] * covariance[k] * directions[k / n][p])
            );
            double looseness = invertible
                ? Math.Max(noise, LeastNoise) * spread / (Parameters.IsSigned(kind) ? 0.5 : values[p])
                : double.PositiveInfinity;
            if (looseness < 100)
            {
                errors[piece][kind] = noise * spread;
            }

            if (Enumerable.Range(0, n).Any(k => space.Free[k] == p && fit.IsOnBound(k)))
            {
                warnings.Add(
                    Invariant(
                        $"{Name(model, kind, piece)} is on its bound, {values[p]:G4}, so the quotes do not determine it; consider fixing it"
                    )
                );
            }
            else if (!(looseness < 0.5))
            {
                warnings.Add($"the quotes do not determine {Name(model, kind, piece)}; add maturities or strikes, or fix it");
            }
        }

        return errors;
    }

    private static string Name(HestonModel model, int kind, int piece) =>
        Parameters.AllNames[kind]
        + (
            kind is 0 or >= Parameters.Count || model.LaterPieces.Count == 0
                ? ""
                : Invariant($" from {model.Pieces.ElementAt(piece).Start:G4} years")
        );
}
