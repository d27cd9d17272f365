using MathNet.Numerics.Statistics;

namespace HestonNative.Data;

/// <summary>Settles the one spot of a chain. A column of the underlying's prices that changes with the expiry may hold forwards.</summary>
internal static class Spots
{
    // Spots that differ by more than this factor belong to several underlyings.
    private const double WidestRange = 1.1;

    public static void Settle(RawChain chain, PriceUnit unit)
    {
        List<RawQuote> quotes = chain.Quotes;
        RawQuote[][] slices = quotes.Where(quote => quote.Years > 0).OrderBy(quote => quote.Years).Groups(quote => quote.Years);
        if (AreForwards(slices, unit))
        {
            chain.Reading.Settle("the underlying's price is each expiry's forward");
            quotes.ForEach(quote => quote.Forward = quote.Spot);
            quotes.ForEach(quote => quote.Spot = chain.Spot);
        }

        if (quotes.Exists(quote => quote.Spot is null) && SpotOfForwards(slices) is { } spot)
        {
            chain.Reading.Settle($"the spot, {spot:G7}, is from the nearest forwards");
            quotes.ForEach(quote => quote.Spot ??= spot);
        }

        if (quotes.Max(quote => quote.Spot) > WidestRange * quotes.Where(quote => quote.Spot > 0).Min(quote => quote.Spot))
        {
            throw chain.Reading.Doubt(
                Field.Spot,
                $"it holds several spots; keep one underlying and one day with {new Remedy("where", "COLUMN=TEXT")}"
            );
        }

        if (chain.Reading.Value(Field.Spot)?.Amount is { } given && quotes.Exists(quote => quote.Spot != given))
        {
            chain.Reading.Warn($"{chain.Reading.Name} has a spot of its own, which {Phrase.Option("spot")} overrides");
            quotes.ForEach(quote => quote.Spot = given);
        }
    }

    private static double Median(RawQuote[] slice, Func<RawQuote, double?> of) => slice.Select(of).Median();

    /// <summary>Prices in coin are quoted against forwards. Otherwise put-call parity must agree with the column far better than with any one spot.</summary>
    private static bool AreForwards(RawQuote[][] slices, PriceUnit unit)
    {
        double[] levels = Array.ConvertAll(slices, slice => Median(slice, quote => quote.Spot));
        if (slices.Any(slice => slice[0].Forward is not null) || levels.Distinct().Count() < 2)
        {
            return false;
        }

        double miss = slices
            .Zip(levels, (slice, level) => Math.Abs(ByParity(slice) - level))
            .Where(double.IsFinite)
            .DefaultIfEmpty(double.NaN)
            .Max();
        return unit == PriceUnit.Underlying || miss < 0.2 * (levels.Max() - levels.Min());
    }

    /// <summary>K + C − P at the strike where a call and a put are nearest in price.</summary>
    private static double ByParity(RawQuote[] slice) =>
        (
            from pair in slice.Where(quote => quote.Mid > 0).GroupBy(quote => quote.Strike)
            let gap = pair.FirstOrDefault(quote => quote.Type == OptionType.Call)?.Mid
                - pair.FirstOrDefault(quote => quote.Type == OptionType.Put)?.Mid
            where gap is not null
            orderby Math.Abs(gap.Value)
            select pair.Key + gap.Value
        ).FirstOrDefault(double.NaN);

    /// <summary>The carry between the first two expiries, taken back to today.</summary>
    private static double? SpotOfForwards(RawQuote[][] slices) =>
        slices
            .Select(slice => (Years: slice[0].Years!.Value, Forward: Median(slice, quote => quote.Forward)))
            .Where(slice => slice.Forward > 0)
            .ToArray() switch
        {
            [var first, var second, ..] => first.Forward
                * Math.Pow(first.Forward / second.Forward, Math.Min(first.Years / (second.Years - first.Years), 3)),
            [var only] => only.Forward,
            _ => null,
        };
}
