using MathNet.Numerics.Statistics;

namespace HestonNative.Data;

/// <summary>What prices are counted in.</summary>
internal enum PriceUnit
{
    Cash,

    /// <summary>Units of the underlying, as crypto exchanges quote.</summary>
    Underlying,
}

/// <summary>Settles the unit of prices. An option in the money is worth at least about its exercise, and none more than the spot or strike.</summary>
internal static class PriceUnits
{
    // A quote counts as in the money from this share of the spot.
    private const double LeastIntrinsic = 0.02;

    // The price of such a quote is at least about this share of its exercise, whatever the rates.
    private const double LeastShare = 0.5;

    // No option next to the money is worth less than this share of the spot.
    private const double LeastAtTheMoney = 1e-4;

    public static PriceUnit Settle(RawChain chain)
    {
        RawQuote[] priced = [.. chain.Quotes.Where(quote => quote is { Mid: > 0, Strike: > 0, Level: > 0 })];
        PriceUnit unit = chain.Reading.Choice<PriceUnit>(ChainFields.PriceUnit) ?? Shown(chain, priced);
        if (unit == PriceUnit.Underlying)
        {
            chain.Quotes.ForEach(quote =>
                quote.Prices = quote.Prices is var (bid, ask) ? (quote.Level * bid, quote.Level * ask) : null
            );
        }

        return unit;
    }

    private static PriceUnit Shown(RawChain chain, RawQuote[] priced)
    {
        IEnumerable<RawQuote> inTheMoney = priced.Where(quote => quote.Intrinsic > LeastIntrinsic * quote.Level);
        IEnumerable<RawQuote> atTheMoney = priced.Where(quote => Math.Abs(quote.Strike / quote.Level - 1) < LeastIntrinsic);
        bool Fits(Func<RawQuote, double> price) =>
            priced.Count(quote => price(quote) > Math.Max(quote.Level, quote.Strike)) <= priced.Length / 5
            && !(inTheMoney.Select(quote => price(quote) / quote.Intrinsic).Median() < LeastShare)
            && !(atTheMoney.Select(quote => price(quote) / quote.Level).Median() < LeastAtTheMoney);
        if (Fits(quote => quote.Mid))
        {
            return PriceUnit.Cash;
        }

        if (!Fits(quote => quote.Mid * quote.Level))
        {
            throw chain.Reading.Doubt(
                ChainFields.PriceUnit,
                $"its prices do not fit its strikes and a spot of {priced[0].Level:G6}, in cash or in units of the underlying; check the spot, or pass {ChainFields.PriceUnit.Named}"
            );
        }

        chain.Reading.Settle("the prices are in units of the underlying, since in cash they would be below their exercise value");
        return PriceUnit.Underlying;
    }
}
