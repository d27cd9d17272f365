namespace HestonNative.Data;

/// <summary>Reads a table as a book.</summary>
internal static class BookReader
{
    /// <summary>The column in which the read command says why a row is of no use.</summary>
    public const string LeftOut = "left_out";

    public static Table Open(Stream stream, Reading reading)
    {
        Table table = Table.Read(
            stream,
            reading,
            cells => cells.Count(cell => BookColumns.IsKnown(cell) || reading.IsNamed(cell)),
            "type, spot and strike"
        );
        table.JoinHeaderRows(BookColumns.IsKnown);
        return table;
    }

    public static Book Read(Stream stream, Reading reading, Fallbacks fallbacks, CancellationToken cancellation) =>
        reading.Explained(() =>
        {
            var columns = new BookColumns(Open(stream, reading), fallbacks);
            RequireColumns(reading, field => columns.Has(field) || fallbacks.Gives(field));
            columns.Explain(fallbacks.Curves);
            Book book = ReadRows(columns, fallbacks, cancellation);
            book.Notes = reading.Notes;
            return book.Requests.Count > 0
                ? book
                : throw new InvalidInputException("file", $"{reading.Name} has a header but no rows");
        });

    public static Book ReadRows(BookColumns columns, Fallbacks fallbacks, CancellationToken cancellation)
    {
        (Table table, Dictionary<Field, int> found, CellFormat[] formats) = (columns.Table, columns.Found, columns.Formats);
        (List<int> rows, string[] cells, int leftOut) = ([], [], Array.IndexOf(table.Header, LeftOut));
        bool[] numeric =
        [
            .. table.Header.Select(
                (_, index) =>
                    found.Any(pair => pair.Value == index && BookFields.HoldsNumber(pair.Key))
                    && formats[index].Decimal != DecimalMark.Comma
            ),
        ];
        var book = new Book(table.Header, numeric, row => table.WrittenRow(rows[row]))
        {
            Name = table.Name,
            Line = row => table.Line(rows[row]),
        };
        Cell?[] flags = Array.ConvertAll(BookFields.All, table.Reading.Value);
        int[] places = Array.ConvertAll(BookFields.All, field => found.GetValueOrDefault(field, int.MaxValue));
        Cell? At(Field field, int i) =>
            i < cells.Length && cells[i].Length > 0 ? new Cell(field.Name, cells[i], formats[i]) : null;
        var reader = new BookRow(
            field => At(field, places[field.BookIndex]),
            [.. found.Keys],
            field => flags[field.BookIndex],
            fallbacks
        )
        {
            NeedsItsRates = table.Reading.Options.IsFrame,
        };
        for (int row = 0, last = found.Values.DefaultIfEmpty().Max(); row < table.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (table.IsDecoration(cells = table.Row(row)) && !table.Reading.Options.IsFrame)
            {
                continue;
            }

            rows.Add(row);
            try
            {
                table.RequireAligned(cells);
                if (fallbacks.HasPositions)
                {
                    book.Quantities[rows.Count - 1] = PositionCells.Read(
                        field => At(field, found.GetValueOrDefault(field, int.MaxValue)),
                        found.Keys,
                        table.Reading
                    );
                }

                book.Add(
                    leftOut >= 0 && leftOut < cells.Length && cells[leftOut].Length > 0 && !SkipReasons.IsOfFit(cells[leftOut])
                        ? throw new InvalidInputException("row", cells[leftOut])
                        : reader,
                    cells.Length <= last
                        ? $"the row has {cells.Length} of {table.Header.Length} cells, and the rest were taken as empty"
                        : null
                );
                if (reader.Note is { } note)
                {
                    table.Reading.Settle(note);
                }
            }
            catch (InvalidInputException bad)
            {
                book.AddUnread(bad.Phrase);
            }
        }

        reader.Warnings.ToList().ForEach(table.Reading.Warn);
        return book;
    }

    private static void RequireColumns(Reading reading, Func<Field, bool> has)
    {
        if (BookFields.Missing(has, reading.Value(Field.Type)) is [var first, ..] missing)
        {
            throw new InvalidInputException(
                first.Name,
                $"{reading.Name} has no column for {string.Join(", ", missing.Select(field => field.Name))}; add each as a column or a flag such as {first.Flag}, or name its column with --column {first.Name}=NAME"
            )
            {
                Remedies = [.. missing.Select(RemedyFor).Distinct()],
            };
        }
    }

    private static Remedy RemedyFor(Field missing) =>
        BookFields.Model.Contains(missing) ? new("model", "FILE")
        : missing == Field.Strike ? Remedy.Column(missing.Name)
        : Remedies.In(missing.Flag)!;
}
