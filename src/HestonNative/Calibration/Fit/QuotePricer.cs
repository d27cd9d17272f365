namespace HestonNative.Calibration;

/// <summary>Prices a fit's quotes in as few batches as it can, so that those of one market share a solve.</summary>
internal static class QuotePricer
{
    // Where a loose tolerance is worth more volatility than the first, as far out of the money, it is divided by the second.
    private const double MostVolatilityError = 2.5e-3,
        WingFactor = 4;

    /// <exception cref="InvalidInputException">A quote has no price.</exception>
    public static PriceResult[] Price(
        IEnumerable<OptionQuote> quotes,
        HestonModel model,
        PricerOptions options,
        CancellationToken cancellation
    )
    {
        OptionQuote[] all = [.. quotes];
        var prices = new PriceResult[all.Length];
        foreach (
            IGrouping<Accuracy?, int> batch in Enumerable.Range(0, all.Length).GroupBy(i => AccuracyOf(all[i], options.Accuracy))
        )
        {
            PricingRequest[] requests = [.. batch.Select(i => new PricingRequest(all[i].Contract, all[i].Market, model))];
            PriceResult[] found = new HestonPricer(options with { Accuracy = batch.Key }).PriceAll(requests, null, cancellation);
            foreach ((int place, PriceResult price) in batch.Zip(found))
            {
                prices[place] = price;
            }
        }

        return Array.FindIndex(prices, price => price.Status == PriceStatus.Error) is >= 0 and var failed
            ? throw new InvalidInputException("quotes", $"quote {failed + 1} could not be priced: {prices[failed].Message}")
            : prices;
    }

    private static Accuracy? AccuracyOf(OptionQuote quote, Accuracy? asked)
    {
        double usual = Accuracy.Default.Tolerance,
            tolerance = asked?.Tolerance ?? usual;
        bool isWing = tolerance * quote.Contract.Strike > MostVolatilityError * quote.Vega;
        return tolerance > usual && isWing ? new Accuracy(Math.Max(tolerance / WingFactor, usual)) : asked;
    }
}
