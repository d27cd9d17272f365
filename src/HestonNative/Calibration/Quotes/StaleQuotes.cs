using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>A usable quote with what its file listed.</summary>
internal sealed record CheckedQuote(OptionQuote Quote, ListedQuote Listed)
{
    public (double Strike, double Maturity) Place => (Listed.Strike, Listed.Maturity);
}

/// <summary>Finds the prices that the rest of their chain contradicts. Each method returns those to set aside.</summary>
internal static class StaleQuotes
{
    // In volatility: calls and puts of one strike that typically differ by more than this are not of one moment.
    private const double WidestParityGap = 0.002;

    /// <summary>No smile has a spike: a quote with over twice the volatility of most of its six neighbours is, say, from before a split.</summary>
    public static IEnumerable<CheckedQuote> Spikes(List<CheckedQuote> quotes) =>
        from expiry in quotes.Where(one => one.Listed.Prices is not null).GroupBy(one => one.Listed.Maturity)
        let smile = expiry.OrderBy(one => one.Listed.Strike).ToArray()
        from pair in smile.Index()
        where
            Outliers
                .Around(smile, pair.Index, 6)
                .Count(other => pair.Item.Quote.ImpliedVolatility > 2 * other.Quote.ImpliedVolatility) > 3
        select pair.Item;

    /// <summary>Both options of a strike say the same about volatility, so one that is quoted much wider only adds noise.</summary>
    public static IEnumerable<CheckedQuote> WideTwins(List<CheckedQuote> quotes)
    {
        ILookup<(double, double), double> spreads = quotes.ToLookup(one => one.Place, one => one.Listed.Spread);
        return quotes.Where(one => one.Quote.IsInTheMoney && one.Listed.Spread > 1.5 * spreads[one.Place].Min());
    }

    /// <summary>A European or a volatility in the money is stale if its twin's volatility is further from its own than their spreads allow.</summary>
    public static IEnumerable<CheckedQuote> Disagreeing(List<CheckedQuote> quotes)
    {
        ILookup<(double, double), OptionQuote> twins = quotes
            .Where(one => !one.Quote.IsInTheMoney)
            .ToLookup(one => one.Place, one => one.Quote);
        static bool Disagree(OptionQuote own, OptionQuote twin) =>
            Math.Abs(own.ImpliedVolatility - twin.ImpliedVolatility)
            > WidestParityGap + (own.Spread + twin.Spread) / twin.Vega / 2;
        return quotes.Where(one =>
            one is { Quote.IsInTheMoney: true, Listed: { Exercise: ExerciseStyle.European } or { Prices: null } }
            && twins[one.Place].Any(twin => Disagree(one.Quote, twin))
        );
    }

    /// <summary>
    /// Options in the money trade seldom, and their last price holds an old spot. Where single prices are last trades, or disagree
    /// with their twins, each such option is set aside if the file lists its twin.
    /// </summary>
    public static IEnumerable<CheckedQuote> InTheMoney(List<CheckedQuote> quotes, IEnumerable<ListedQuote> listed)
    {
        CheckedQuote[] single = [.. quotes.Where(one => one.Listed is { Prices: not null, Spread: 0 })];
        double gap = (
            from twins in single.Where(one => one.Listed.Exercise == ExerciseStyle.European).GroupBy(one => one.Place)
            where twins.Count() > 1
            select twins.Max(one => one.Quote.ImpliedVolatility) - twins.Min(one => one.Quote.ImpliedVolatility)
        ).Quantile(0.75);
        ILookup<(double, double), OptionType?> sides = listed.ToLookup(
            quote => (quote.Strike, quote.Maturity),
            quote => quote.Type
        );
        return single.Where(one =>
            (one.Listed.IsLastTrade || gap > WidestParityGap)
            && one.Quote.IsInTheMoney
            && sides[one.Place].Any(side => side != one.Listed.Type)
        );
    }
}
