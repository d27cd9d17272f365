namespace HestonNative.Pricing;

/// <summary>
/// The constant volatility at which an American option has a given price, with the market's curves and cash dividends. A constant
/// variance is Heston's model with σ = 0, which the engine solves on a very small basis.
/// </summary>
internal static class AmericanVolatility
{
    private const double Least = 1e-3,
        Most = 5,
        LargestUncertainty = 0.01,
        FirstStep = 0.05;
    private const int MostIterations = 40;

    /// <summary>The result with its American volatility, if that was asked for and it is that of a plain American.</summary>
    public static PriceResult Add(
        PricingRequest request,
        PriceResult result,
        double tolerance,
        Func<PricingRequest, PriceResult> price
    )
    {
        if (
            !result.Given.HasFlag(Sensitivity.AmericanVolatility)
            || result.RiskFound is not { ByV0: > 0 } risk
            || request.Contract is not { Exercise.Style: ExerciseStyle.American, Barrier: null }
        )
        {
            return result;
        }

        double maturity = request.Contract.Maturity,
            guess = Math.Min(
                result.GreeksFound.ImpliedVolatility ?? double.MaxValue,
                1.2 * Math.Sqrt(request.Model.TotalVariance(maturity) / maturity)
            ),
            error = Math.Max(tolerance, result.ErrorEstimate) * request.Contract.Strike;
        double PriceAt(double volatility) =>
            price(request with { Model = new(volatility * volatility, 0, 0, 0, 0) }) is { Status: not PriceStatus.Error } flat
                ? flat.Price
                : double.NaN;
        return result with { RiskFound = risk with { AmericanVolatility = Find(PriceAt, result.Price, error, guess) } };
    }

    /// <summary>Null where the price leaves the volatility uncertain by over a point, as on or next to the exercise boundary.</summary>
    /// <param name="priceAt">The Black-Scholes price at a volatility, which rises with it.</param>
    /// <param name="price">The price to match.</param>
    /// <param name="error">The error of that price, and of each that <paramref name="priceAt"/> gives.</param>
    /// <param name="guess">Where the search starts.</param>
    private static double? Find(Func<double, double> priceAt, double price, double error, double guess)
    {
        // The secant method, kept inside a bracket.
        (double low, double high, double before) = (Least, Most, Math.Clamp(guess, 2 * Least, Most / 2));
        double missBefore = priceAt(before) - price,
            now = before * (missBefore > 0 ? 1 - FirstStep : 1 + FirstStep),
            vega = 0;
        (low, high) = missBefore > 0 ? (low, before) : (before, high);
        for (int iteration = 0; iteration < MostIterations && high - low > 1e-7 && double.IsFinite(missBefore); iteration++)
        {
            double miss = priceAt(now) - price;
            (low, high) = miss > 0 ? (low, now) : (now, high);

            // Prices that differ by little more than their errors say nothing new of the slope.
            vega = Math.Abs(miss - missBefore) > 4 * error || iteration == 0 ? (miss - missBefore) / (now - before) : vega;
            double next = now - miss / vega;
            if (Math.Abs(miss) <= error)
            {
                return vega * LargestUncertainty > error ? Math.Clamp(next, low, high) : null;
            }

            (before, missBefore, now) = (now, miss, next > low && next < high ? next : Math.Sqrt(low * high));
        }

        return null;
    }
}
