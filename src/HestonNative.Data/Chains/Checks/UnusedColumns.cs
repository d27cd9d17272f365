namespace HestonNative.Data;

/// <summary>The audit of a chain whose quotes are read: no column that was left may give what a default has stood in for.</summary>
internal static class UnusedColumns
{
    // A forward lies within this many logarithms of the spot.
    private const double NearSpot = 0.5;

    public static void Check(RawChain chain, Moment? today)
    {
        Audit audit = chain.Audit;
        List<RawQuote> quotes = chain.Quotes;
        if (!chain.Has(Field.Exercise))
        {
            audit.RequireNoExercise();
        }

        // A tenor is only the name of a date, and may lie some days from it.
        IEnumerable<RawQuote> counted = quotes.Where(quote => quote is { Expiry: null, Term: not null, Years: > 0 });
        audit.RequireNoOtherExpiry(counted.Select(quote => (quote.Row, quote.Years!.Value)), today, Field.Expiry);

        // Parity gives the rates of prices that have both sides.
        bool hasParity = quotes.Where(quote => quote.Mid > 0 || quote.LastTrade > 0).DistinctBy(quote => quote.Type).Count() > 1;
        if (!hasParity && !quotes.Exists(quote => quote.Forward is not null))
        {
            bool hasRate = quotes.Exists(quote => quote.Rate is not null),
                hasYield = quotes.Exists(quote => quote.Dividend is not null) || chain.Has(BookFields.CashDividends);
            audit.RequireNoRate(hasRate, hasYield, quotes.DistinctBy(quote => quote.Years).Count());
            audit.RequireNone(ChainFields.Forward, column => !(hasRate && hasYield) && AreForwards(chain, column));
        }
    }

    /// <summary>Whether a column has one number near the spot for each expiry, and not the same for all.</summary>
    private static bool AreForwards(RawChain chain, int column)
    {
        double[] levels = chain.Table.Numbers(column);
        return levels.Length > 1
            && levels.Length == chain.Quotes.DistinctBy(quote => quote.Years).Count()
            && levels.All(level => Math.Abs(Math.Log(level / chain.Quotes[0].Level)) < NearSpot)
            && chain.Quotes.DistinctBy(quote => (quote.Years, chain.Text(quote, column))).Count() == levels.Length;
    }
}
