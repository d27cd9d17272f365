namespace HestonNative.Simulation;

/// <summary>Whether the spot has a finite variance, without which a standard error means nothing (Andersen and Piterbarg, 2007).</summary>
internal static class MomentExplosion
{
    private const int Steps = 2000;

    /// <summary>
    /// E S² grows as exp(B v), where B′ = L² + (2ρσL − κ) B + σ²B²/2 backwards from the maturity, with the L of the highest spots.
    /// </summary>
    public static bool HasInfiniteVariance(HestonModel model, double maturity)
    {
        double length = maturity / Steps;
        double b = 0;
        for (int step = Steps; step > 0; step--)
        {
            double time = (step - 0.5) * length;
            HestonPiece piece = model.PieceAt(time);
            double leverage = model.Leverage?.At(time, double.MaxValue) ?? 1;

            // The terms in B are taken at the step's end, so that an explosion shows as a divisor that reaches 0.
            double divisor = 1 - length * (piece.Sigma * (2 * piece.Rho * leverage + piece.Sigma * b / 2) - piece.Kappa);
            if (divisor <= 0)
            {
                return true;
            }

            b = (b + length * leverage * leverage) / divisor;
        }

        return false;
    }
}
