using HestonNative.Calibration;

namespace HestonNative.Data;

/// <summary>A chain with one quote a row, each at its strike and with its rates.</summary>
internal static class CleanChain
{
    public static CleanTable Of(
        ChainListing listing,
        IEnumerable<(ListedQuote Quote, string? Reason)> quotes,
        IReadOnlyList<Note> notes
    )
    {
        (ListedQuote? Quote, int Line, string? Reason)[] rows =
        [
            .. quotes.Select(one => ((ListedQuote?)one.Quote, one.Quote.Line, one.Reason)),
            .. listing.Unreadable.Select(unread => ((ListedQuote?)null, unread.Line, (string?)unread.Error.Message)),
        ];
        CleanColumn Numbers(string name, Func<ListedQuote, double?> of) =>
            CleanColumn.Of(name, rows, row => row.Quote is { } quote ? of(quote) : null);
        CleanColumn Texts(string name, Func<ListedQuote, string?> of) =>
            CleanColumn.Of(name, rows, row => row.Quote is { } quote ? of(quote) : null);
        bool hasSpreads = listing.Source == ChainFields.Bid || rows.Any(row => row.Quote?.Spread is not (null or 0)),
            hasWeights = rows.Any(row => row.Quote?.Weight is not (null or 1));
        return new(
            TableKind.Chain,
            [
                Texts("type", quote => Words.Of(quote.Type ?? OutOfTheMoney(quote))),
                Texts("exercise", quote => Words.Of(quote.Exercise)),
                Texts("valuation_date", _ => listing.Today?.Text),
                Texts("expiry", quote => quote.Expiry),
                Numbers(rows.Any(row => row.Quote?.Maturity > Usual.LongestYears) ? "maturity (years)" : "maturity", quote =>
                    quote.Maturity
                ),
                Numbers("spot", quote => quote.Spot),
                Numbers("strike", quote => quote.Strike),
                CleanColumn.OfRates(Field.Rate, rows, row => row.Quote?.Rate),
                CleanColumn.OfRates(Field.Dividend, rows, row => row.Quote?.Dividend),
                Texts("cash_dividends", quote => Text(quote.CashDividends)),
                Numbers("bid", quote => hasSpreads ? quote.Prices?.Bid : null),
                Numbers("ask", quote => hasSpreads ? quote.Prices?.Ask : null),
                Numbers(listing.Source == ChainFields.Last ? "last" : "price", quote => hasSpreads ? null : quote.Prices?.Bid),
                Numbers("implied_vol", quote => quote.Volatility),
                Numbers("weight", quote => hasWeights ? quote.Weight : null),
                Texts("symbol", quote => quote.Symbol),
                CleanColumn.Of("row", rows, row => (double?)row.Line),
                CleanColumn.Of(BookReader.LeftOut, rows, row => row.Reason),
            ],
            notes
        );
    }

    public static string Text(CashDividend[] dividends) =>
        string.Join(' ', dividends.Select(paid => $"{CleanColumn.Text(paid.Time)}:{CleanColumn.Text(paid.Amount)}"));

    /// <summary>The side that a volatility without one stands for.</summary>
    public static OptionType OutOfTheMoney(ListedQuote quote)
    {
        bool hasRates = quote is { Rate: not null, Dividend: not null };
        double forward = hasRates ? quote.Market.NetForward(quote.Maturity) : quote.Forward ?? quote.Spot;
        return quote.Strike < forward ? OptionType.Put : OptionType.Call;
    }
}
