namespace HestonNative.Data;

/// <summary>The rows of a book, each either a request or the reason why it is none, with its cells as they were written.</summary>
public sealed partial class Book
{
    private readonly Func<int, string[]> _cells;
    private readonly bool[] _numeric;
    private readonly List<PricingRequest> _requests = [];
    private readonly Dictionary<int, Phrase> _messages = [];

    internal Book(string[] header, bool[] numeric, Func<int, string[]> cells) =>
        (Header, _numeric, _cells) = (header, numeric, cells);

    /// <summary>What a column can state, or a value in place of it.</summary>
    internal static IReadOnlyList<Field> Fields { get; } = [.. BookFields.Given, .. ChainFields.Conventions];

    /// <summary>The names of all the file's columns.</summary>
    public IReadOnlyList<string> Header { get; }

    /// <summary>One for each row. A row that could not be read has the default value, which a pricer answers with an error.</summary>
    public IReadOnlyList<PricingRequest> Requests => _requests;

    /// <summary>Which column became what, and what was assumed.</summary>
    public IReadOnlyList<Note> Notes { get; internal set; } = [];

    /// <summary>What may be said of a file to be priced, which may be a chain.</summary>
    internal static Field[] Readable { get; } = [.. Fields, .. ChainFields.Columns, .. PositionCells.Columns, CurveFields.Unit];

    /// <summary>The signed quantity of each row that was read as a position.</summary>
    internal Dictionary<int, double> Quantities { get; } = [];

    /// <summary>The dates that each rule gave, as a list. They are kept only for a book that is read to be shown.</summary>
    internal Dictionary<(int Row, Field Field), string> DatesOfRules { get; } = [];

    /// <summary>Its file's name, for messages.</summary>
    internal string Name { get; init; } = "";

    /// <summary>The number in that file of each row; null if there is no file.</summary>
    internal Func<int, int>? Line { get; set; }

    /// <summary>A row's cells, one for each column. Any beyond the header are kept in the last.</summary>
    public IReadOnlyList<string> Cells(int row)
    {
        string[] cells = _cells(row);
        int width = Header.Count;
        return cells.Length == width ? cells
            : cells.Length < width ? [.. cells, .. Enumerable.Repeat("", width - cells.Length)]
            : [.. cells[..(width - 1)], string.Join(',', cells[(width - 1)..]).TrimEnd(',')];
    }

    /// <summary>The header beside some further columns. A name that is among those, or empty, or repeated, is changed so that all differ.</summary>
    public string[] HeaderBeside(IEnumerable<string> added)
    {
        HashSet<string> taken = new(added, StringComparer.OrdinalIgnoreCase);
        string Distinct(string name) => taken.Add(name) ? name : Distinct($"input_{name}");
        return [.. Header.Select((name, i) => Distinct(name.Length > 0 ? name : $"column_{i + 1}"))];
    }

    /// <summary>Whether a column is one of the fields, and holds numbers with a decimal point.</summary>
    public bool IsNumeric(int column) => _numeric[column];

    /// <summary>The pricer's result for a row, with what reading that row turned up in its message.</summary>
    public PriceResult Annotate(int row, PriceResult result) => Annotate(row, result, Phrase.Plain);

    internal PriceResult Annotate(int row, PriceResult result, Dialect dialect)
    {
        result = Remark(row, result, dialect);
        bool needsPlace = result.Status == PriceStatus.Error && Line is not null;
        return needsPlace ? result with { Message = $"{Name}, row {Line!(row)}: {result.Message}" } : result;
    }

    /// <summary>The same without the row's place in the file.</summary>
    internal PriceResult Remark(int row, PriceResult result, Dialect dialect) =>
        Annotated(Requests[row], result, _messages.GetValueOrDefault(row)?.In(dialect));

    /// <summary>The reason why a row was not read takes the place of the pricer's complaint about it.</summary>
    internal static PriceResult Annotated(PricingRequest request, PriceResult result, string? message) =>
        result with
        {
            Message = Joined(request.Contract is null ? null : result.Message, message),
        };

    /// <summary>One row made of values alone.</summary>
    internal static Book FromValues(ReadOptions options, Fallbacks fallbacks)
    {
        var reading = new Reading(new("", () => []), options, Readable);
        RequireGiven(field => reading.Value(field) is not null || fallbacks.Gives(field), reading.Value(Field.Type));
        Field[] given = Array.FindAll(BookFields.All, field => reading.Value(field) is not null);
        var book = new Book(
            [.. given.Select(field => field.Name)],
            [.. given.Select(BookFields.HoldsNumber)],
            _ => [.. given.Select(field => reading.Value(field)!.Value.Text)]
        );
        var reader = new BookRow(
            field => field == BookFields.Leverage || field == Field.Rate || field == Field.Dividend ? null : reading.Value(field),
            given,
            field => field == Field.Rate || field == Field.Dividend ? reading.Value(field) : null,
            fallbacks with { KeepsExpired = false }
        );
        book.Add(reader);
        if (fallbacks.HasPositions)
        {
            book.Quantities[0] = PositionCells.Read(_ => null, [], reading);
        }

        book.Notes = [.. book._messages.Values.Select(text => new Note(text, false)), .. reader.Notes];
        return book;
    }

    /// <summary>Asks at once for all that is missing where there is no file.</summary>
    internal static void RequireGiven(Func<Field, bool> has, Cell? type)
    {
        if (BookFields.Missing(has, type) is [var first, ..] missing)
        {
            throw first.Missing(
                $"{string.Join(", ", missing.Select(field => field.Name))} {(missing.Length > 1 ? "are" : "is")} missing; give {Phrase.Join(", ", missing.Select(field => field.Named))}, or a book"
            );
        }
    }

    private static string? Joined(string? first, string? second) =>
        first is null || second is null ? first ?? second : $"{first}; {second}";

    /// <summary>Null for a row that was read.</summary>
    internal string? WhyUnread(int row) => _requests[row].Contract is null ? _messages[row].ToString() : null;

    internal void AddUnread(Phrase reason)
    {
        _messages[_requests.Count] = reason;
        _requests.Add(default);
    }

    internal void Add(BookRow reader, string? note = null)
    {
        _requests.Add(reader.Read());
        foreach ((Field field, string dates) in reader.DatesOfRules)
        {
            DatesOfRules[(_requests.Count - 1, field)] = dates;
        }

        if (Joined(note, reader.Note) is { } both)
        {
            _messages[_requests.Count - 1] = both;
        }
    }
}
