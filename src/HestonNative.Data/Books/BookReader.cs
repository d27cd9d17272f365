namespace HestonNative.Data;

/// <summary>Reads a table as a book.</summary>
internal static class BookReader
{
    /// <summary>The column in which the read command says why a row is of no use.</summary>
    public const string LeftOut = "left_out";

    public static Table Open(Reading reading)
    {
        int Score(string[] cells) => cells.Count(cell => (cell.Any(char.IsLetter) && IsName(cell)) || reading.IsNamed(cell));
        return Table.Read(reading, Score, "type, spot and strike", BookColumns.IsKnown);
    }

    /// <summary>A broker's file may have no other known names than those of a quantity and a symbol.</summary>
    public static bool IsName(string cell) =>
        BookColumns.IsKnown(cell) || HeaderName.Of(cell).IsOf(PositionCells.Quantity, ChainFields.Symbol);

    public static Book Read(Reading reading, Fallbacks fallbacks, CancellationToken cancellation) =>
        reading.Explained(() =>
        {
            var columns = new BookColumns(Open(reading), fallbacks);
            RequireColumns(columns, field => columns.Has(field) || fallbacks.Gives(field));
            columns.Explain(fallbacks.Curves);
            Book book = ReadRows(columns, fallbacks, cancellation);
            book.Notes = reading.Notes;
            return book.Requests.Count > 0 ? book : throw reading.Refusal("has a header but no rows");
        });

    /// <summary>Reads the rows, between the two halves of the audit.</summary>
    /// <param name="columns">What each column means.</param>
    /// <param name="fallbacks">What serves where neither a cell nor a flag does.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="shown">Told of each row of the book, once its cells are complete.</param>
    public static Book ReadRows(
        BookColumns columns,
        Fallbacks fallbacks,
        CancellationToken cancellation,
        Action<BookLine>? shown = null
    )
    {
        Table table = columns.Table;
        var audit = new BookAudit(columns, fallbacks);
        audit.CheckColumns();

        List<int> rows = [];
        bool IsNumeric(string name, int column) =>
            columns.Found.Any(use => use.Value == column && BookFields.HoldsNumber(use.Key))
            && columns.Formats[column].Decimal != DecimalMark.Comma;
        var book = new Book(table.WrittenHeader, [.. table.Header.Select(IsNumeric)], row => table.WrittenRow(rows[row]))
        {
            Name = table.Name,
            Line = row => table.Line(rows[row]),
        };
        var line = new BookLine(columns);
        Cell?[] flags = Array.ConvertAll(BookFields.All, table.Reading.Value);
        var reader = new BookRow(line.Of, [.. columns.Found.Keys], field => flags[field.BookIndex], fallbacks)
        {
            NeedsItsRates = table.Reading.Options.IsFrame,
        };
        int leftOut = Array.IndexOf(table.Header, LeftOut),
            lastUsed = columns.Found.Values.DefaultIfEmpty().Max();
        void Add()
        {
            table.RequireAligned(line.Cells);
            if (line.Cells.ElementAtOrDefault(leftOut) is [_, ..] reason && !SkipReasons.IsOfFit(reason))
            {
                throw new InvalidInputException("row", reason);
            }

            line.Complete(columns.Symbols.Length == 0 ? null : table.Reading.Value(Field.Spot)?.Amount ?? fallbacks.Fitted?.Spot);
            if (fallbacks.HasPositions)
            {
                book.Quantities[book.Requests.Count] = line.Quantity();
            }

            int width = line.Cells.Length;
            book.Add(
                reader,
                width <= lastUsed ? $"the row has {width} of {table.Header.Length} cells, and the rest were taken as empty" : null
            );
            if (reader.Note is { } note)
            {
                table.Reading.Settle(note);
            }
        }

        foreach (int row in table.Rows.Where(line.MoveTo))
        {
            cancellation.ThrowIfCancellationRequested();
            rows.Add(row);
            try
            {
                Add();
            }
            catch (InvalidInputException bad)
            {
                // A total without the rows that are in doubt would be of no use.
                book.AddUnread(
                    fallbacks.HasPositions && bad.Code == ErrorCode.Ambiguous ? throw bad.At(table.Place(row)) : bad.Phrase
                );
            }

            shown?.Invoke(line);
        }

        audit.CheckRows(rows.Zip(book.Requests));
        reader.Notes.ToList().ForEach(table.Reading.Tell);
        return book;
    }

    private static void RequireColumns(BookColumns columns, Func<Field, bool> has)
    {
        Reading reading = columns.Table.Reading;
        if (BookFields.Missing(has, reading.Value(Field.Type)) is not [var first, ..] missing)
        {
            return;
        }

        Remedy RemedyFor(Field field) =>
            field.Name switch
            {
                "type" or "strike" => Remedy.Column(field.Name),
                "maturity" when columns.Audit.Dates.Any() => columns.Audit.Offer(Field.Expiry, columns.Audit.Dates.Contains),
                _ => BookFields.Model.Contains(field) ? new("model", "FILE") : field.Option,
            };
        throw new InvalidInputException(
            ErrorCode.Missing,
            first.Name,
            $"{reading.Name} has no column for {string.Join(", ", missing.Select(field => field.Name))}; "
                + $"add each as a column or an option such as {first.Option}, or name its column with {Remedy.Column(first.Name)}"
        )
        {
            Remedies = [.. missing.Select(RemedyFor).Distinct()],
        };
    }
}
