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

    // An outlier stands this far from its neighbours in volatility, and this many times as far as the typical quote.
    private const double LeastOutlier = 0.02,
        OutlierRatio = 9;

    private const int Neighbours = 4,
        LeastForOutliers = 12;

    /// <summary>No smile has a spike: a quote with over twice the volatility of most of its six neighbours is, say, from before a split.</summary>
    public static IEnumerable<CheckedQuote> Spikes(List<CheckedQuote> quotes) =>
        from expiry in quotes.Where(one => one.Listed.Prices is not null).GroupBy(one => one.Listed.Maturity)
        let smile = expiry.OrderBy(one => one.Listed.Strike).ToArray()
        from pair in smile.Index()
        where
            Around(smile, pair.Index, 6).Count(other => pair.Item.Quote.ImpliedVolatility > 2 * other.Quote.ImpliedVolatility) > 3
        select pair.Item;

    /// <summary>Both options of a strike say the same about volatility, so one that is quoted much wider only adds noise.</summary>
    public static IEnumerable<CheckedQuote> WideTwins(List<CheckedQuote> quotes)
    {
        ILookup<(double, double), double> spreads = quotes.ToLookup(one => one.Place, one => one.Listed.Spread);
        return quotes.Where(one => one.Quote.IsInTheMoney && one.Listed.Spread > 1.5 * spreads[one.Place].Min());
    }

    /// <summary>A European in the money is stale if its twin's volatility is further from its own than their spreads allow.</summary>
    public static IEnumerable<CheckedQuote> Disagreeing(List<CheckedQuote> quotes)
    {
        ILookup<(double, double), OptionQuote> twins = quotes
            .Where(one => !one.Quote.IsInTheMoney)
            .ToLookup(one => one.Place, one => one.Quote);
        static bool Disagree(OptionQuote own, OptionQuote twin) =>
            Math.Abs(own.ImpliedVolatility - twin.ImpliedVolatility)
            > WidestParityGap + (own.Spread + twin.Spread) / twin.Vega / 2;
        return quotes.Where(one =>
            one is { Quote.IsInTheMoney: true, Listed: { Exercise: ExerciseStyle.European, Prices: not null } }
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

    /// <summary>
    /// A quick fit takes out the smile's shape. What the model cannot fit, neighbours share, so a quote is an outlier only if its
    /// error stands far from theirs, and beyond its own spread.
    /// </summary>
    public static IEnumerable<CheckedQuote> Outliers(List<CheckedQuote> quotes, CancellationToken cancellation)
    {
        CheckedQuote[] priced = [.. quotes.Where(one => one.Listed.Prices is not null)];
        OptionQuote[] plain = [.. priced.Select(one => one.Quote).Where(quote => !HasPremium(quote))];
        if (plain.Length < LeastForOutliers)
        {
            return [];
        }

        HestonModel rough = new FourierFitter(new(), plain, [], cancellation) { IsRough = true }
            .FitAfresh()
            .Model;
        (CheckedQuote One, double Excess)[] all =
        [
            .. from series in priced
                .Zip(new VolObjective(Array.ConvertAll(priced, one => one.Quote), Models.ParameterLayout.Plain).Evaluate(rough).Errors)
                .GroupBy(pair =>
                    (
                        pair.First.Listed.Maturity,
                        pair.First.Listed.Exercise == ExerciseStyle.American ? pair.First.Listed.Type : null
                    )
                )
            let smile = series.OrderBy(pair => pair.First.Listed.Strike).ToArray()
            where smile.Length > Neighbours
            from own in smile.Index()
            let near = Around(
                smile,
                own.Index,
                NeighboursOf(own.Item.First.Quote, Math.Min(own.Index, smile.Length - 1 - own.Index))
            )
            select (own.Item.First, Math.Abs(own.Item.Second - near.Select(pair => pair.Second).Median())),
        ];
        double limit = Math.Max(LeastOutlier, OutlierRatio * all.Select(pair => pair.Excess).Median());
        return all.Where(pair => pair.Excess > limit && pair.Excess * pair.One.Quote.Vega > pair.One.Listed.Spread)
            .Select(pair => pair.One);
    }

    /// <summary>Whether early exercise, which the quick fit lacks, may add much to a price.</summary>
    private static bool HasPremium(OptionQuote quote) =>
        quote.Contract.Exercise.Style == ExerciseStyle.American
        && (quote.IsInTheMoney || (quote.Contract.Type == OptionType.Call && quote.Market.PaysCashBy(quote.Contract.Maturity)));

    /// <summary>A premium climbs with the strike. Neighbours on both sides alike let such a trend pass.</summary>
    private static int NeighboursOf(OptionQuote quote, int placesFromEnd) =>
        HasPremium(quote) ? Math.Min(Neighbours, 2 * placesFromEnd) : Neighbours;

    /// <summary>An item with some number of its nearest neighbours.</summary>
    private static IEnumerable<T> Around<T>(T[] items, int index, int neighbours) =>
        items.Skip(Math.Min(index - neighbours / 2, items.Length - neighbours - 1)).Take(neighbours + 1);
}
