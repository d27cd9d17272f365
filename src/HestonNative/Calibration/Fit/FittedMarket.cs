namespace HestonNative.Calibration;

/// <summary>The one market that a fit's quotes amount to: a spot, and curves through the rate and the forward of each maturity.</summary>
internal static class FittedMarket
{
    // Quotes whose forwards lie further than this share from the market's do not amount to one.
    private const double LargestGap = 1e-3;

    public static Market Of(IReadOnlyList<OptionQuote> quotes)
    {
        double spot = Median(quotes.Select(quote => quote.Market.Spot));
        (double Time, double Rate, double Yield) Pillar(IGrouping<double, OptionQuote> expiry)
        {
            double rate = Median(expiry.Select(quote => quote.Market.Rate.ZeroRate(expiry.Key))),
                yield = Median(
                    expiry.Select(quote =>
                        quote.Market.Dividend.ZeroRate(expiry.Key)
                        + (rate - quote.Market.Rate.ZeroRate(expiry.Key))
                        + Math.Log(spot / quote.Market.Spot) / expiry.Key
                    )
                );
            return (expiry.Key, rate, Math.Clamp(yield, -1, 1));
        }

        (double Time, double Rate, double Yield)[] all =
            [.. quotes.GroupBy(quote => quote.Contract.Maturity).Select(Pillar).Order()],
            pillars = [.. all.Chunk(1 + (all.Length - 1) / RateCurve.MostPillars).Select(run => run[^1])];
        return new(spot)
        {
            Rate = RateCurve.FromZeroRates(pillars.Select(pillar => (pillar.Time, pillar.Rate))),
            Dividend = RateCurve.FromZeroRates(pillars.Select(pillar => (pillar.Time, pillar.Yield))),
            CashDividends = quotes.MaxBy(quote => quote.Contract.Maturity)!.Market.CashDividends,
        };
    }

    /// <summary>A warning if some quotes have another forward than the market gives them.</summary>
    public static string[] Disagreement(Market market, IReadOnlyList<OptionQuote> quotes)
    {
        double Gap(OptionQuote quote) => Math.Abs(market.NetForward(quote.Contract.Maturity) / quote.Forward - 1);
        int count = quotes.Count(quote => Gap(quote) > LargestGap);
        return count == 0
            ? []
            :
            [
                FormattableString.Invariant(
                    $"{count} quotes have a forward up to {quotes.Max(Gap):0.0%} from that of the one market that is stored with the fit"
                ),
            ];
    }

    private static double Median(IEnumerable<double> values) =>
        values.Order().ToArray() is var sorted ? sorted[sorted.Length / 2] : 0;
}
