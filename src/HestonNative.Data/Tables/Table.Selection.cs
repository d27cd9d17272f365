namespace HestonNative.Data;

// The rows that the user keeps, and the columns that they name or ignore.
internal sealed partial class Table
{
    /// <summary>How the user would name a column: by its header if no other has that, and else by its number.</summary>
    public string NameOf(int column) =>
        WrittenHeader[column] is [_, ..] name && !name.Contains('=') && ColumnsCalled(name, WrittenHeader).Length == 1
            ? name
            : $"{column + 1}";

    public Remedy Where(int column, string text) => new("where", $"{NameOf(column)}={text}");

    public Remedy As(string field, int column) => Remedy.Column(field, NameOf(column));

    public Remedy Ignore(int column) => new("ignore", NameOf(column));

    /// <summary>The column that the user named for a field, if any. It need not be the only one of that name.</summary>
    public int[]? NamedColumn(Field field)
    {
        if (Reading.ColumnFor(field) is not { } name)
        {
            return null;
        }

        bool isOptional = Reading.Options.OptionalColumns.Contains(field.Name);
        int[] columns = ColumnsCalled(name, Header, mayBeNumber: !isOptional);
        return columns.Length > 0 ? columns
            : isOptional ? null
            : throw new InvalidInputException(ErrorCode.Unknown, "column", $"{Name} has no column '{name}' for {field.Name}");
    }

    /// <summary>The columns with a name as it is written, or else with its letters, or else with its number from 1.</summary>
    private int[] ColumnsCalled(string name, string[] header, bool mayBeNumber = true)
    {
        Func<int, bool>[] tests =
        [
            column => header[column] == name,
            column => header[column].Length > 0 && HeaderName.Letters(header[column]) == HeaderName.Letters(name),
            column => mayBeNumber && name == $"{column + 1}",
        ];
        return tests.Select(test => Columns.Where(test).ToArray()).FirstOrDefault(found => found.Length > 0, []);
    }

    /// <summary>An ignored column looks empty to every reader. A curve keeps its own rates when those of its chain are ignored.</summary>
    private void DropIgnored(Func<string, bool>? isKnown)
    {
        bool IsMeant(string name) => !Reading.Options.IsSideTable || isKnown?.Invoke(name) != true;
        _ignored = [.. Reading.Options.Ignore.Where(IsMeant).SelectMany(name => Selected("ignore", name))];
        Header = [.. WrittenHeader.Select((name, column) => _ignored.Contains(column) ? "" : name)];
    }

    /// <summary>A row stays if, in each column that has filters, it matches one of them.</summary>
    private void KeepWanted(Predicate<string[]>? isHeading)
    {
        foreach (IGrouping<string, RowFilter> filters in Reading.Options.Where.GroupBy(filter => filter.Column))
        {
            if (Selected("where", filters.Key) is not [var column, ..])
            {
                continue;
            }

            bool isTicker =
                Underlyings.IsNamed(WrittenHeader[column]) || Rows.Any(row => OptionSymbol.Parse(Cell(row, column)) is not null);
            bool IsWanted(int row) =>
                WrittenRow(row).ElementAtOrDefault(column) is { } cell
                && filters.Any(filter =>
                    Words.AreSame(filter.Text, cell) || Words.AreSame(filter.Text, Underlyings.In(cell, isTicker))
                );
            if (!Rows.Any(IsWanted))
            {
                string others = string.Join(", ", Rows.Select(row => Cell(row, column)).Distinct().Take(12));
                throw new InvalidInputException(
                    "where",
                    $"{Name}: no row has '{filters.First().Text}' in column '{filters.Key}', which holds {others}"
                );
            }

            int before = Count;
            _kept = [.. Rows.Where(row => IsWanted(row) || isHeading?.Invoke(WrittenRow(row)) == true).Select(GridRow)];
            Reading.Settle($"{Count} of {before} rows were kept by their {WrittenHeader[column]}");
        }
    }

    /// <summary>None if the name may be that of another file's column.</summary>
    private int[] Selected(string option, string name)
    {
        ReadOptions options = Reading.Options;
        int[] columns = ColumnsCalled(name, WrittenHeader, mayBeNumber: !options.IsSideTable);
        if (columns.Length > 0)
        {
            options.FoundColumns?.Add(name);
        }

        return columns.Length > 0 || options.FoundColumns is not null
            ? columns
            : throw new InvalidInputException(ErrorCode.Unknown, option, $"{Name} has no column '{name}'");
    }
}
