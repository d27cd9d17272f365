using HestonNative.Calibration;

namespace HestonNative.Data;

/// <summary>Reads a file to be priced. If it is a chain that the rules of a book would refuse or misread, each of its quotes becomes a row.</summary>
internal static class ChainAsBook
{
    // A larger book that reads is not read a second time.
    private const int MostCompared = 20_000;

    // The chain is taken if the book has more than this share of its quotes wrong.
    private const double LeastWrongShare = 0.1;

    public static Book Read(Reading reading, Fallbacks fallbacks, CancellationToken cancellation)
    {
        bool IsChain() => !fallbacks.HasPositions && TableKinds.IsChain(reading);
        Book book;
        try
        {
            book = BookReader.Read(reading, fallbacks, cancellation);
        }
        catch (InvalidInputException notBook) when (notBook.Code is ErrorCode.Missing or ErrorCode.Ambiguous && IsChain())
        {
            return BookOf(List(reading, fallbacks, cancellation), reading, fallbacks, cancellation);
        }

        bool isSound = book.Requests.Count(request => request.Contract is null) <= LeastWrongShare * book.Requests.Count;
        if (
            reading.Options.IsFrame
            || !reading.SeenHeader.Any(ChainFields.IsPerQuote)
            || (isSound && book.Requests.Count > MostCompared)
            || !IsChain()
        )
        {
            return book;
        }

        try
        {
            ChainListing listing = List(reading, fallbacks, cancellation);
            return IsMisread(book, listing.Quotes) ? BookOf(listing, reading, fallbacks, cancellation) : book;
        }
        catch (InvalidInputException notChain) when (notChain.Field != "range")
        {
            return book;
        }
    }

    /// <summary>A fit's spot and date serve only if the chain cannot do without.</summary>
    private static ChainListing List(Reading ofBook, Fallbacks fallbacks, CancellationToken cancellation)
    {
        ReadOptions options = ofBook.Options.Only([.. ChainFields.Given, .. ChainFields.Columns]);
        ChainListing With(ReadOptions given) => ChainListing.Read(ofBook.File, given, null, cancellation);
        try
        {
            return With(options);
        }
        catch (InvalidInputException lack) when (fallbacks.Fitted is { } market)
        {
            bool Lacks(Field field) => lack.Remedies.Any(remedy => remedy.Option == field.Name);
            Moment? today = Lacks(Field.ValuationDate) ? fallbacks.FittedOn : null;
            return With(options.OrMarket(today, Lacks(Field.Spot) ? market.Spot : null));
        }
    }

    /// <summary>Maturities count only if they are too long for years, since a book's prices may be no guide to their unit.</summary>
    private static bool IsMisread(Book book, ListedQuote[] quotes)
    {
        Dictionary<int, OptionContract?> byLine = book
            .Requests.Index()
            .ToDictionary(row => book.Line!(row.Index), row => (OptionContract?)row.Item.Contract);
        bool areLong = byLine.Values.Any(contract => contract?.Maturity > Usual.LongestYears);
        bool IsWrong(ListedQuote quote) =>
            byLine.GetValueOrDefault(quote.Line) is not { } own
            || own.Strike != quote.Strike
            || own.Type != (quote.Type ?? own.Type)
            || (areLong && own.Maturity > 2 * quote.Maturity);
        return quotes.Count(quote => quote.Maturity > 0 && IsWrong(quote)) > LeastWrongShare * quotes.Length;
    }

    /// <summary>The clean table is only what the book shows. Its requests are made from the quotes themselves.</summary>
    private static Book BookOf(ChainListing listing, Reading ofBook, Fallbacks fallbacks, CancellationToken cancellation)
    {
        ListedQuote[] quotes = Array.ConvertAll(
            MarketStrangles.Resolve(listing.Quotes, listing.Reading.Warn, cancellation),
            quote => WithYield(quote, fallbacks)
        );
        CleanTable shown = CleanChain.Of(listing, quotes.Select(quote => (quote, (string?)null)), []);
        int[] lines = [.. quotes.Select(quote => quote.Line), .. listing.Unreadable.Select(quote => quote.Line)];
        bool[] numeric = [.. shown.Header.Select((name, column) => shown.IsNumeric(column) && BookColumns.IsKnown(name))];
        var book = new Book([.. shown.Header], numeric, row => [.. shown.Rows[row]])
        {
            Name = ofBook.Name,
            Line = row => lines[row],
        };
        int current = 0;
        var reader = new BookRow(
            field => CellOf(quotes[current], field, listing.Today),
            [Field.Type, Field.Exercise, Field.Strike, Field.Maturity, .. BookFields.Market],
            field => Array.Exists(ChainFields.Given, own => own.Name == field.Name) ? null : ofBook.Value(field),
            fallbacks
        );
        for (; current < quotes.Length; current++)
        {
            try
            {
                book.Add(reader);
            }
            catch (InvalidInputException bad)
            {
                book.AddUnread(bad.Phrase);
            }
        }

        listing.Unreadable.ToList().ForEach(quote => book.AddUnread(quote.Error.Phrase));
        book.Notes =
        [
            new($"{ofBook.Name} is a chain, and each of its quotes became a row", false),
            .. listing.Reading.Notes,
            .. reader.Notes,
        ];
        return book;
    }

    /// <summary>A forward stands for the yield.</summary>
    private static ListedQuote WithYield(ListedQuote quote, Fallbacks fallbacks)
    {
        if (quote is not { Dividend: null, Forward: { } forward, Maturity: > 0 })
        {
            return quote;
        }

        double rate = quote.Rate ?? (fallbacks.Curves?.Rate ?? fallbacks.Fitted?.Rate)?.ZeroRate(quote.Maturity) ?? 0;
        return quote with { Dividend = rate - quote.CarryTo(forward, rate) };
    }

    private static Cell? CellOf(ListedQuote quote, Field field, Moment? today)
    {
        Cell? Number(double? value) => value is { } number ? Cell.Of(field.Name, number) : null;
        Cell? Word(string? text) => text is [_, ..] ? Cell.Of(field.Name, text) : null;
        return field.Name switch
        {
            "type" => Word(Words.Of(quote.Type ?? CleanChain.OutOfTheMoney(quote))),
            "exercise" => Word(Words.Of(quote.Exercise)),
            "valuation_date" => Word(today?.Text),
            "cash_dividends" => Word(CleanChain.Text(quote.CashDividends)),
            "spot" => Number(quote.Spot),
            "strike" => Number(quote.Strike),
            "maturity" => Number(quote.Maturity),
            "rate" => Number(quote.Rate),
            "dividend" => Number(quote.Dividend),
            _ => null,
        };
    }
}
