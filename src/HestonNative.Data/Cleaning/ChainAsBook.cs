using HestonNative.Calibration;

namespace HestonNative.Data;

/// <summary>Reads a file to be priced. If it is a chain that the rules of a book would refuse or misread, each of its quotes becomes a row.</summary>
internal static class ChainAsBook
{
    // A larger book that reads is not read a second time.
    private const int MostCompared = 20_000;

    // The chain is taken if the book has more than this share of its quotes wrong.
    private const double LeastWrongShare = 0.1;

    public static Book Read(byte[] bytes, Reading reading, Fallbacks fallbacks, CancellationToken cancellation)
    {
        Book? book = null;
        try
        {
            book = BookReader.Read(InputFile.Over(bytes), reading, fallbacks, cancellation);
            bool mayBeMisread =
                reading.SeenHeader.Any(ChainFields.IsPerQuote)
                && !reading.Options.IsFrame
                && (
                    book.Requests.Count <= MostCompared
                    || book.Requests.Count(request => request.Contract is null) > LeastWrongShare * book.Requests.Count
                );
            return
                mayBeMisread
                && MayBeChain(reading)
                && List(bytes, reading, fallbacks, cancellation) is var listing
                && IsMisread(book, listing.Quotes(cancellation))
                ? BookOf(listing, reading.Options, fallbacks, cancellation)
                : book;
        }
        catch (InvalidInputException notChain) when (book is not null && notChain.Field != "range")
        {
            return book;
        }
        catch (InvalidInputException notBook) when (book is null && reading.SeenHeader.Length > 0 && MayBeChain(reading))
        {
            try
            {
                return BookOf(List(bytes, reading, fallbacks, cancellation), reading.Options, fallbacks, cancellation);
            }
            catch (InvalidInputException notChain)
                when (notChain.Field != "range"
                    && (
                        notBook.Field is not ("file" or "type" or "strike")
                        || TableKinds.Guess(bytes, reading.Name, reading.Options) != TableKind.Chain
                    )
                )
            {
                throw notBook;
            }
        }
    }

    private static bool MayBeChain(Reading reading) => !reading.SeenHeader.Any(TableKinds.IsOnlyOfBooks);

    /// <summary>A fit's spot and date serve only if the chain cannot do without.</summary>
    private static ChainListing List(byte[] bytes, Reading ofBook, Fallbacks fallbacks, CancellationToken cancellation)
    {
        ReadOptions options = ofBook.Options.Only([.. ChainFields.Given, .. ChainFields.Columns]);
        ChainListing With(IEnumerable<KeyValuePair<string, string>> more) =>
            ChainListing.Read(
                InputFile.Over(bytes),
                ofBook.Name,
                options with
                {
                    Values = options.Values.Concat(more).DistinctBy(value => value.Key).ToDictionary(),
                },
                (_, _) => null,
                cancellation
            );
        try
        {
            return With([]);
        }
        catch (InvalidInputException lack) when (fallbacks.Fitted is { } market)
        {
            Dictionary<string, string> fitted = new()
            {
                [Field.Spot.Name] = CleanColumn.Text(market.Spot),
                [Field.ValuationDate.Name] = fallbacks.FittedOn?.Text ?? "",
            };
            return With(
                fitted.Where(value => value.Value.Length > 0 && lack.Remedies.Any(remedy => remedy.Option == value.Key))
            );
        }
    }

    /// <summary>Maturities count only if they are too long for years, since a book's prices may be no guide to their unit.</summary>
    private static bool IsMisread(Book book, ListedQuote[] quotes)
    {
        Dictionary<int, OptionContract?> byLine = book
            .Requests.Index()
            .ToDictionary(row => book.Line!(row.Index), row => (OptionContract?)row.Item.Contract);
        bool areLong = byLine.Values.Any(contract => contract?.Maturity > Usual.LongestYears);
        return quotes.Count(quote =>
                quote.Maturity > 0
                && (
                    byLine.GetValueOrDefault(quote.Line) is not { } own
                    || own.Strike != quote.Strike
                    || (areLong && own.Maturity > 2 * quote.Maturity)
                )
            )
            > LeastWrongShare * quotes.Length;
    }

    private static Book BookOf(ChainListing listing, ReadOptions options, Fallbacks fallbacks, CancellationToken cancellation)
    {
        ListedQuote WithYield(ListedQuote quote) =>
            quote is { Dividend: null, Forward: { } forward, Maturity: > 0 }
            && (quote.Rate ?? (fallbacks.Curves?.Rate ?? fallbacks.Fitted?.Rate)?.ZeroRate(quote.Maturity) ?? 0) is var rate
                ? quote with
                {
                    Dividend = rate - quote.CarryTo(forward, rate),
                }
                : quote;
        CleanTable clean = CleanChain.Of(
            listing,
            listing.Quotes(cancellation).Select(quote => (WithYield(quote), (string?)null)),
            []
        );
        var reading = new Reading(
            listing.Reading.Name,
            new()
            {
                Values = options.Values.Where(value => !ChainFields.Given.Any(field => field.Name == value.Key)).ToDictionary(),
            },
            [.. BookFields.Given, .. PositionCells.Fields]
        );
        Book book = BookReader.Read(clean.ToCsv(), reading, fallbacks, cancellation);
        book.Line = row => int.Parse(clean.Rows[row][^2], System.Globalization.CultureInfo.InvariantCulture);
        book.Notes =
        [
            new($"{reading.Name} is a chain, and each of its quotes became a row", false),
            .. listing.Reading.Notes,
            .. book.Notes.Where(note => note.IsWarning),
        ];
        return book;
    }
}
