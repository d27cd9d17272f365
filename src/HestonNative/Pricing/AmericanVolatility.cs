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
        FirstStep = 0.05,
        RoughTolerance = 1e-4;

    // A miss of this many errors is closed along the slope, without another price.
    private const double LastStep = 3;
    private const int MostIterations = 40;

    /// <summary>The result with its American volatility, if that was asked for and it is that of a plain American.</summary>
    public static PriceResult Add(
        PricingRequest request,
        PriceResult result,
        double tolerance,
        Func<PricingRequest, double, PriceResult> price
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
            );
        Root? Search(double within, Root start) =>
            Find(
                volatility =>
                    price(request with { Model = new(volatility * volatility, 0, 0, 0, 0) }, within)
                        is { Status: not PriceStatus.Error } flat
                        ? flat.Price - result.Price
                        : double.NaN,
                Math.Max(within, result.ErrorEstimate) * request.Contract.Strike,
                start
            );

        // Rough prices find the way, so that most rows need one price at the tolerance.
        Root first = new(guess, Vega: 0);
        Root? found = Search(tolerance, (tolerance < RoughTolerance ? Search(RoughTolerance, first) : null) ?? first);
        return result with { RiskFound = risk with { AmericanVolatility = found?.Volatility } };
    }

    /// <summary>Null where the price leaves the volatility uncertain by over a point, as on or next to the exercise boundary.</summary>
    /// <param name="missAt">The Black-Scholes price at a volatility less the one to match. It rises with the volatility.</param>
    /// <param name="error">The error of both prices.</param>
    /// <param name="start">Where the search starts, with a vega of 0 unless that is known.</param>
    public static Root? Find(Func<double, double> missAt, double error, Root start)
    {
        // The secant method, kept inside a bracket.
        (double low, double high, double now, double vega) = (
            Least,
            Most,
            Math.Clamp(start.Volatility, 2 * Least, Most / 2),
            start.Vega
        );
        (double before, double missBefore) = (now, 0);
        for (int iteration = 0; iteration < MostIterations && high - low > 1e-7 && double.IsFinite(missBefore); iteration++)
        {
            double miss = missAt(now);
            (low, high) = miss > 0 ? (low, now) : (now, high);

            // Prices that differ by little more than their errors say nothing new of the slope.
            bool isTelling = iteration > 0 && (vega == 0 || Math.Abs(miss - missBefore) > 4 * error);
            vega = isTelling ? (miss - missBefore) / (now - before) : vega;
            bool hasSlope = iteration > 0 || vega > 0;
            double next = hasSlope ? now - miss / vega : now * (miss > 0 ? 1 - FirstStep : 1 + FirstStep);
            if (hasSlope && Math.Abs(miss) <= LastStep * error)
            {
                return vega * LargestUncertainty > error ? new(Math.Clamp(next, low, high), vega) : null;
            }

            (before, missBefore, now) = (now, miss, next > low && next < high ? next : Math.Sqrt(low * high));
        }

        return null;
    }

    /// <summary>A volatility, and the price's derivative in it.</summary>
    public readonly record struct Root(double Volatility, double Vega);
}
