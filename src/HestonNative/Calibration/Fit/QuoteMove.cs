namespace HestonNative.Calibration;

/// <summary>A move of the market under a fit, in which each quote keeps its strike.</summary>
/// <param name="SpotChange">As a share of the spot.</param>
/// <param name="VolChange">The change of a quote's volatility, given its maturity and its strike over the unmoved spot.</param>
internal sealed record QuoteMove(double SpotChange, Func<double, double, double>? VolChange = null)
{
    // A volatility that is already below this may be moved to next to nothing.
    private const double LowVolatility = 0.01;

    public static QuoteMove None { get; } = new(0);

    public bool IsNone => this == None;

    public Market Apply(Market market) => market with { Spot = market.Spot * (1 + SpotChange) };

    public OptionQuote Apply(OptionQuote quote) =>
        OptionQuote.FromImpliedVolatility(
            quote.Contract,
            Apply(quote.Market),
            InRange(quote.ImpliedVolatility + ChangeOf(quote.Contract, quote.Market))
        ) with
        {
            Weight = quote.Weight,
        };

    /// <summary>The volatility of an option in the unmoved market, once it has moved.</summary>
    /// <exception cref="InvalidInputException">It would fall below zero.</exception>
    public double Apply(OptionContract contract, Market market, double volatility)
    {
        double change = ChangeOf(contract, market);
        return volatility + change > 0 || volatility < LowVolatility
            ? InRange(volatility + change)
            : throw new InvalidInputException(
                "vol_change",
                FormattableString.Invariant(
                    $"vol_change is {change:G6}, but a quote's volatility is only {volatility:G3}; 0.01 is one point"
                )
            );
    }

    private double ChangeOf(OptionContract contract, Market market) =>
        VolChange?.Invoke(contract.Maturity, contract.Strike / market.Spot) ?? 0;

    private static double InRange(double volatility) =>
        Math.Clamp(volatility, FitInputs.LeastVolatility, FitInputs.MostVolatility);
}
