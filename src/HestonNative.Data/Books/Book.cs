namespace HestonNative.Data;

/// <summary>The rows to price, each either a request or the reason why it is none, with its cells as they were written.</summary>
internal sealed class Book
{
    private readonly Func<int, string[]> _cells;
    private readonly Dictionary<int, string> _notes = [];

    private Book(string[] header, bool[] numeric, Func<int, string[]> cells) =>
        (Header, IsNumeric, _cells) = (header, numeric, cells);

    public string[] Header { get; }

    /// <summary>For each column, whether it is one of ours that holds numbers with a decimal point.</summary>
    public bool[] IsNumeric { get; }

    /// <summary>One for each row; the default value where the row could not be read.</summary>
    public List<PricingRequest> Requests { get; } = [];

    /// <summary>The file and row that a row came from, for messages.</summary>
    public Func<int, string>? Place { get; private set; }

    /// <summary>One row made of flags.</summary>
    public static Book FromFlags(IReadOnlyDictionary<Field, Cell> flags, Curves curves)
    {
        Field[] given = Array.FindAll(BookFields.All, flags.ContainsKey);
        var book = new Book([.. given.Select(field => field.Name)], [.. given.Select(HoldsNumber)], _ =>
            [.. given.Select(field => flags[field].Text)]
        );
        book.Add(new BookRow(Lookup(flags), _ => null, curves));
        return book;
    }

    public static Book Read(
        string path,
        TableOptions options,
        IReadOnlyDictionary<Field, Cell> flags,
        Curves curves,
        CancellationToken cancellation
    )
    {
        Table table = Table.Read(
            path,
            options,
            cells => cells.Select(HeaderName.Of).Count(name => Array.Exists(BookFields.All, field => field.Rank(name) >= 0)),
            "type, spot and strike"
        );
        Dictionary<Field, int> columns = BookFields
            .All.Select(field => (field, column: field.Find(table)))
            .Where(found => found.column >= 0)
            .ToDictionary();
        CheckColumns(table, columns, flags, curves);
        CellFormat[] formats = CellFormat.Infer(table, columns.Values);

        List<int> rows = [];
        string[] cells = [];
        bool[] numeric =
        [
            .. table.Header.Select(
                (_, index) =>
                    columns.Any(found => found.Value == index && HoldsNumber(found.Key))
                    && formats[index].Decimal != DecimalMark.Comma
            ),
        ];
        var book = new Book(table.Header, numeric, row => table.Row(rows[row])) { Place = row => table.Place(rows[row]) };
        var reader = new BookRow(
            field =>
                columns.TryGetValue(field, out int i) && i < cells.Length && cells[i].Length > 0
                    ? new Cell(field.Name, cells[i], formats[i])
                    : null,
            Lookup(flags),
            curves
        );
        int last = columns.Values.Max();
        for (int row = 0; row < table.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (table.IsDecoration(cells = table.Row(row)))
            {
                continue;
            }

            rows.Add(row);
            try
            {
                table.RequireAligned(cells);
                book.Add(
                    reader,
                    cells.Length <= last
                        ? $"the row has {cells.Length} of {table.Header.Length} cells, and the rest were taken as empty"
                        : null
                );
            }
            catch (InvalidInputException bad)
            {
                book.Requests.Add(default);
                book._notes[rows.Count - 1] = bad.Message;
            }
        }

        return rows.Count > 0 ? book : throw new InvalidInputException("file", $"{table.Name} has a header but no rows");
    }

    /// <summary>A row's cells, one for each column. Any beyond the header are kept in the last.</summary>
    public string[] Cells(int row)
    {
        string[] cells = _cells(row);
        int width = Header.Length;
        return cells.Length == width ? cells
            : cells.Length < width ? [.. cells, .. Enumerable.Repeat("", width - cells.Length)]
            : [.. cells[..(width - 1)], string.Join(',', cells[(width - 1)..]).TrimEnd(',')];
    }

    /// <summary>The pricer's result for a row, with what reading it turned up.</summary>
    public PriceResult Annotate(int row, PriceResult result)
    {
        string? note = _notes.GetValueOrDefault(row);
        string? message =
            Requests[row].Contract is null || result.Message is null ? note
            : note is null ? result.Message
            : $"{result.Message}; {note}";
        return result with
        {
            Message = result.Status == PriceStatus.Error && Place is not null ? $"{Place(row)}: {message}" : message,
        };
    }

    private void Add(BookRow reader, string? note = null)
    {
        Requests.Add(reader.Read());
        if ((note is null || reader.Note is null ? note ?? reader.Note : $"{note}; {reader.Note}") is { } both)
        {
            _notes[Requests.Count - 1] = both;
        }
    }

    private static bool HoldsNumber(Field field) =>
        field != Field.Expiry
        && field != Field.ValuationDate
        && field != BookFields.ExerciseTimes
        && field != BookFields.BarrierTimes;

    private static Func<Field, Cell?> Lookup(IReadOnlyDictionary<Field, Cell> flags) =>
        field => flags.TryGetValue(field, out Cell cell) ? cell : null;

    /// <summary>Refuses a book that no row of can be priced, and warns of columns that would otherwise be ignored in silence.</summary>
    private static void CheckColumns(
        Table table,
        Dictionary<Field, int> columns,
        IReadOnlyDictionary<Field, Cell> flags,
        Curves curves
    )
    {
        bool Has(Field field) => columns.ContainsKey(field) || flags.ContainsKey(field);
        Field[] needed =
        [
            Field.Type,
            Field.Spot,
            Field.Strike,
            Has(Field.Expiry) ? Field.Expiry : Field.Maturity,
            .. BookFields.Model,
        ];
        needed = Has(Field.Maturity) ? needed : [.. needed, .. Has(Field.Expiry) ? [Field.ValuationDate] : Array.Empty<Field>()];

        // A book of touches needs no strike.
        bool hasBarrier = Has(BookFields.LowerBarrier) || Has(BookFields.UpperBarrier);
        if (Array.FindAll(needed, field => !Has(field) && !(field == Field.Strike && hasBarrier)) is [var first, ..] missing)
        {
            throw new InvalidInputException(
                first.Name,
                $"{table.Name} has no column for {string.Join(", ", missing.Select(field => field.Name))}; add each as a column or a flag such as {first.Flag}"
            );
        }

        foreach (string name in table.Header.Where((_, index) => !columns.ContainsValue(index)))
        {
            if (HeaderName.Of(name).Key is "barrier" or "barrierlevel" && !hasBarrier)
            {
                throw new InvalidInputException(
                    "lower_barrier",
                    $"{table.Name}: column '{name}' must be named lower_barrier or upper_barrier"
                );
            }

            if (
                Array.Find(BookFields.All, field =>
                    !Has(field) && field != Field.Expiry && field.Resembles(HeaderName.Of(name))
                ) is
                { } meant
            )
            {
                table.Options.Warn($"{table.Name}: column '{name}' is not used; if it gives {meant.Name}, rename it");
            }
        }

        if (
            (curves.Rate is not null && columns.ContainsKey(Field.Rate))
            || (curves.Dividend is not null && columns.ContainsKey(Field.Dividend))
        )
        {
            table.Options.Warn($"{table.Name} has its own rates; the curve applies only where their cells are empty");
        }
    }
}
