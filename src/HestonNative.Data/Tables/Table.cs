namespace HestonNative.Data;

/// <summary>The one reader of tables: title rows, a header and the rows below it, from any kind of file.</summary>
internal sealed partial class Table
{
    public const int MostTitleRows = 100,
        MostSampled = 20_000;

    private const int MostTexts = 500;

    private readonly CellGrid _grid;
    private readonly int _header;
    private readonly string[] _headerRow;
    private readonly Dictionary<int, string[]> _texts = [];
    private readonly List<(int Column, CellMap[] Maps)> _maps = [];
    private int _firstRow;
    private int[] _ignored = [];
    private int[]? _kept;
    private string[][]? _sampled;

    private Table(Reading reading, CellGrid grid, int header)
    {
        Reading = reading;
        _grid = grid;
        _header = header;
        _firstRow = header + 1;
        Header = WrittenHeader = _headerRow = grid.Cells(header);
    }

    public Reading Reading { get; }

    public string Name => Reading.Name;

    /// <summary>The columns' names, which are empty for those that the user ignores.</summary>
    public string[] Header { get; private set; }

    public string[] WrittenHeader { get; private set; }

    /// <summary>What a matrix's top left cell says of its rows, and then of its columns, as in "strike/days".</summary>
    public string[] Corner => Header[0].Split('\\', '/');

    /// <summary>The names as keys and units.</summary>
    public HeaderName[] Names => field ??= Array.ConvertAll(Header, HeaderName.Of);

    /// <inheritdoc cref="CellGrid.HasSemicolons"/>
    public bool HasSemicolons => _grid.HasSemicolons;

    /// <summary>Whether its numbers are stored as numbers, and so arrive with a point whatever its text cells use.</summary>
    public bool HasTypedNumbers => _grid.HasTypedNumbers;

    /// <summary>Whether it is a workbook whose day numbers count from 1904.</summary>
    public bool CountsFrom1904 => _grid.CountsFrom1904;

    /// <summary>The rows above the header, and the upper row of a header that has two.</summary>
    public IEnumerable<string[]> Titles => Enumerable.Range(0, _firstRow - 1).Select(_grid.Cells);

    public int Count => _kept?.Length ?? _grid.Count - _firstRow;

    public IEnumerable<int> Rows => Enumerable.Range(0, Count);

    public IEnumerable<int> Columns => Enumerable.Range(0, WrittenHeader.Length);

    /// <summary>Each row that holds data, with its cells.</summary>
    public IEnumerable<(int Row, string[] Cells)> Data =>
        Rows.Select(row => (Row: row, Cells: Row(row))).Where(one => !IsDecoration(one.Cells));

    /// <summary>The rows that hold data, or as many as are sampled of them, spread over the table.</summary>
    public string[][] Sampled =>
        _sampled ??= [
            .. Rows.Where(row => row % (1 + Count / MostSampled) == 0).Select(Row).Where(cells => !IsDecoration(cells)),
        ];

    /// <summary>The header is the first row that scores highest.</summary>
    /// <param name="reading">The file and the user's choices.</param>
    /// <param name="headerScore">How many of a row's cells are column names that the caller knows.</param>
    /// <param name="expected">Some of those names, for the message when there is no header.</param>
    /// <param name="isKnown">Whether a name is one that the caller knows, if the header may take two rows.</param>
    /// <param name="isHeading">Whether a row heads others, and so stays whatever rows the user keeps.</param>
    public static Table Read(
        Reading reading,
        Func<string[], int> headerScore,
        string expected,
        Func<string, bool>? isKnown = null,
        Predicate<string[]>? isHeading = null
    )
    {
        CellGrid grid = TableFile.Read(reading, headerScore);
        if (grid.Count == 0)
        {
            string within = reading.Options.Range is { } range ? $" within {range}" : "";
            throw reading.Refusal($"is empty{within}", ErrorCode.Unreadable);
        }

        (int header, int score) = FindHeader(grid, headerScore);
        if (score == 0)
        {
            reading.SeenHeader = grid.Cells(FindHeader(grid, cells => cells.Count(cell => cell != "" && !IsValue(cell))).Row);
            throw reading.Refusal(
                $"has no header row with columns such as {expected}; name its own with {Remedy.Column("FIELD")}",
                ErrorCode.Missing
            );
        }

        var table = new Table(reading, grid, header);
        reading.SeenHeader = table.WrittenHeader = isKnown is null ? table.Header : table.JoinHeaderRows(isKnown);
        table.KeepWanted(isHeading);
        table.DropIgnored(isKnown);
        return table;
    }

    public static (int Row, int Score) FindHeader(CellGrid grid, Func<string[], int> headerScore)
    {
        (int Row, int Score) best = default;
        for (int row = 0; row < Math.Min(grid.Count, MostTitleRows); row++)
        {
            int score = headerScore(grid.Cells(row));
            best = score > best.Score ? (row, score) : best;
        }

        return best;
    }

    /// <summary>Joins a header that is written over two rows, such as "Strike" over "Price", "Calls" over "Bid" or "Rate" over "%".</summary>
    private string[] JoinHeaderRows(Func<string, bool> isKnown)
    {
        static bool IsUnit(string text) => HeaderName.Of($"x ({text})").HasUnit;
        static bool IsWords(string[] cells) => !Array.Exists(cells, IsValue);
        bool goesOn =
            Count > 1
            && IsWords(Row(0))
            && !IsDecoration(Row(0))
            && Row(0).Count(cell => isKnown(cell) || IsUnit(cell)) >= (Array.Exists(Row(0), IsUnit) ? 1 : 2);
        (string[] upper, string[] lower) = goesOn
            ? (Header, Row(0))
            : (_header > 0 && IsWords(_grid.Cells(_header - 1)) ? _grid.Cells(_header - 1) : [], Header);
        string Joined(string above, string own) =>
            own.Length == 0 ? (goesOn || isKnown(above) ? above : own)
            : IsUnit(own) && isKnown(above) ? $"{above} ({own.Trim('(', ')', '[', ']')})"
            : above.Length > 0 && Words.TypeOf(above) is null && isKnown($"{above} {own}") ? $"{above} {own}"
            : own;
        _firstRow += goesOn ? 1 : 0;
        int width = Math.Max(lower.Length, Array.FindLastIndex(upper, cell => isKnown(cell)) + 1);
        return [.. Enumerable.Range(0, width).Select(i => Joined(upper.At(i), lower.At(i)))];
    }

    /// <summary>A row's cells, after the user's maps.</summary>
    public string[] Row(int row)
    {
        string[] cells = WrittenRow(row);
        if (_maps.Count + _ignored.Length == 0 || RepeatsHeader(cells))
        {
            return cells;
        }

        foreach (int column in _ignored.Where(column => column < cells.Length))
        {
            cells[column] = "";
        }

        foreach ((int column, CellMap[] maps) in _maps.Where(map => map.Column < cells.Length))
        {
            cells[column] = Mapped(maps, cells[column]);
        }

        return cells;
    }

    public string[] WrittenRow(int row) => _grid.Cells(GridRow(row));

    public string Cell(int row, int column) => Row(row).At(column);

    public static string Mapped(IEnumerable<CellMap> maps, string cell) =>
        maps.FirstOrDefault(map => Words.AreSame(map.Text, cell))?.Value ?? cell;

    /// <summary>Says which field each of some columns holds, so that the user's maps apply to it from now on.</summary>
    public void Bind(IEnumerable<KeyValuePair<Field, int>> columns)
    {
        foreach ((Field field, int column) in columns.DistinctBy(use => use.Value))
        {
            if (_grid.Unreadable.TryGetValue(Header[column], out string? reason))
            {
                Phrase instead = $"{Phrase.Option("ignore", NameOf(column))} and {field.Named}";
                throw Reading.Conflict(
                    field,
                    $"column '{Header[column]}' cannot be read, since {reason}; save it as text, or if all rows are alike pass {instead}"
                );
            }

            if (Reading.Maps(field).ToArray() is [_, ..] maps)
            {
                _maps.Add((column, maps));
                _sampled = null;
                _texts.Clear();
            }
        }
    }

    /// <summary>The rectangle of some rows, where −1 is the header, and of the columns up to one.</summary>
    public Rectangle RangeOf(int firstRow, int lastRow, int lastColumn) =>
        new(
            _grid.Line(firstRow < 0 ? _header : GridRow(firstRow)),
            Reading.Range.Left,
            _grid.Line(GridRow(lastRow)),
            Reading.Range.Left + lastColumn
        );

    /// <summary>A column's cells that are not empty, in the sampled rows.</summary>
    public string[] Sample(int column) =>
        [.. Sampled.Where(cells => column < cells.Length && cells[column].Length > 0).Select(cells => cells[column])];

    /// <summary>The first few hundred different ones of those, without the marks of a missing value.</summary>
    public string[] Texts(int column) =>
        _texts.TryGetValue(column, out string[]? known)
            ? known
            : _texts[column] = [.. Sample(column).Distinct().Where(cell => !Words.IsBlank(cell)).Take(MostTexts)];

    public bool Holds(int column, Func<string, bool> test) => Texts(column) is [_, ..] texts && texts.All(test);

    /// <summary>Those texts in the unit that their column states; empty unless all are numbers.</summary>
    public double[] Numbers(int column)
    {
        double divisor = Names[column].Divisor;
        double Value(string cell) => NumberText.Lenient(cell)!.Value / (cell.Contains('%') ? 1 : divisor);
        return Holds(column, NumberText.IsNumber) ? Array.ConvertAll(Texts(column), Value) : [];
    }

    /// <summary>The file and the row's number in it, for messages.</summary>
    public string Place(int row) => $"{Name}, row {Line(row)}";

    public int Line(int row) => _grid.Line(GridRow(row)) + _grid.LineShift;

    public bool RepeatsHeader(string[] cells) => cells.AsSpan().SequenceEqual(_headerRow);

    /// <summary>Whether a row holds no data: the header again, a comment, or the rule under a typed header.</summary>
    public bool IsDecoration(string[] cells) =>
        RepeatsHeader(cells)
        || (cells[0].StartsWith('#') && IsComment(cells))
        || Array.TrueForAll(cells, cell => cell.Length == 0 || (cell.Length > 2 && !cell.AsSpan().ContainsAnyExcept("-=:+`")));

    /// <summary>Throws if a row has text beyond the header's last column, which means that its cells have shifted.</summary>
    public string[] RequireAligned(string[] cells) =>
        Array.FindLastIndex(cells, cell => cell.Length > 0) < Header.Length
            ? cells
            : throw new InvalidInputException(
                "row",
                $"it has {cells.Length} cells but the header has {Header.Length}; put quotes around a cell that contains the separator"
            );

    public static bool IsValue(string cell) => NumberText.IsNumber(cell) || DateText.IsDate(cell);

    private int GridRow(int row) => _kept?[row] ?? _firstRow + row;

    /// <summary>A row that starts with # and goes on like data has an id such as #17, and is no comment.</summary>
    private bool IsComment(string[] cells) =>
        cells.Length == Header.Length
            ? cells.Skip(1).All(cell => cell.Length == 0) || (cells[0] is "#" or [_, ' ', ..] && !cells.Skip(1).Any(IsValue))
            : cells[0] is "#" or [_, ' ' or '#', ..] || !cells.Skip(1).Any(IsValue);
}

internal static class RowCells
{
    /// <summary>A row may be short, and a column that was not found is −1. Both give an empty cell.</summary>
    public static string At(this string[] cells, int column) => (uint)column < cells.Length ? cells[column] : "";
}
