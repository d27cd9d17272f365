namespace HestonNative.Data;

/// <summary>What a user can say about a file where the file leaves it open.</summary>
public sealed record ReadOptions
{
    /// <summary>
    /// What the file lacks, named and written as the command line's flags are, such as "spot" = "100", "rate" = "3%" or
    /// "valuation_date" = "2026-01-16". A value fills in where a column is missing or a cell is empty.
    /// </summary>
    public IReadOnlyDictionary<string, string> Values { get; init; } = new Dictionary<string, string>();

    /// <summary>The column, by its name or its number from 1, that gives a field, such as "strike" = "Basispreis".</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>Texts of some fields' cells that stand for other values, such as the type "CAL" for "call".</summary>
    public IReadOnlyList<CellMap> Maps { get; init; } = [];

    /// <summary>The only rows to read. A row must match one filter of each column that has any.</summary>
    public IReadOnlyList<RowFilter> Where { get; init; } = [];

    /// <summary>The columns, by name or by number from 1, that do not matter. They are neither read nor asked about.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>The only cells to read, such as "A3:K40". In a text file the rows are its lines.</summary>
    public string? Range { get; init; }

    /// <summary>Whether a chain is used even if most of it, or all of one side, cannot be read.</summary>
    public bool SkipsUnreadable { get; init; }

    /// <summary>The encoding of a text file that is not UTF-8 and has no byte-order mark.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook, or the file of a zip archive, if there are several.</summary>
    public string? Sheet { get; init; }

    /// <summary>The decimal mark, where the file's own cells do not show it.</summary>
    public DecimalMark DecimalMark { get; init; }

    /// <summary>How to read a date such as 01/02/2026.</summary>
    public DateOrder DateOrder { get; init; }

    /// <summary>Whether the text was written from a data frame. Its numbers then have points, and a book keeps every row.</summary>
    internal bool IsFrame { get; init; }

    /// <summary>The fields whose named columns may be in another file instead.</summary>
    internal string[] OptionalColumns { get; init; } = [];

    /// <summary>Where several tables share the filters and the ignored columns, the names that any of them has had.</summary>
    internal HashSet<string>? FoundColumns { get; init; }

    /// <summary>Whether it is read beside a book or a chain.</summary>
    internal bool IsSideTable { get; init; }

    /// <summary>The same with a date and a spot, which serve unless the user gave them.</summary>
    internal ReadOptions OrMarket(Moment? today, double? spot)
    {
        Dictionary<string, string> values = new(Values);
        if (today is { } date)
        {
            values.TryAdd(Field.ValuationDate.Name, date.Text);
        }

        if (spot is { } level)
        {
            values.TryAdd(Field.Spot.Name, Cell.Of(Field.Spot.Name, level).Text);
        }

        return this with { Values = values };
    }

    /// <summary>The same without what is said of other fields.</summary>
    internal ReadOptions Only(Field[] fields)
    {
        bool IsAmong(string name) => Field.Called(name, fields) is not null;
        return this with
        {
            Values = Values.Where(value => IsAmong(value.Key)).ToDictionary(),
            Columns = Columns.Where(column => IsAmong(column.Key)).ToDictionary(),
            Maps = [.. Maps.Where(map => IsAmong(map.Field))],
        };
    }
}

/// <summary>A text that stands for another in the cells of a field. Case does not matter.</summary>
/// <param name="Field">Such as "type".</param>
/// <param name="Text">What the file has.</param>
/// <param name="Value">What it means.</param>
public sealed record CellMap(string Field, string Text, string Value);

/// <summary>Keeps the rows that have a text in a column. Case does not matter, and an option's symbol also matches its underlying.</summary>
/// <param name="Column">Its name, or its number from 1.</param>
/// <param name="Text">What the rows must have.</param>
public sealed record RowFilter(string Column, string Text);
