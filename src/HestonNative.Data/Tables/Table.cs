namespace HestonNative.Data;

/// <summary>What a user can say about a table where the file leaves it open.</summary>
internal sealed record TableOptions(Action<string> Warn)
{
    public string? Encoding { get; init; }

    public string? Sheet { get; init; }

    public DecimalMark Decimal { get; init; }

    public DateOrder DateOrder { get; init; }
}

/// <summary>The one reader of tables: title rows, a header and the rows below it, from delimited text or a workbook.</summary>
internal sealed class Table
{
    public const int MostTitleRows = 100;

    private readonly CellGrid _grid;
    private readonly int _header;

    private Table(string name, CellGrid grid, int header, TableOptions options) =>
        (Name, _grid, _header, Options, Header) = (name, grid, header, options, grid.Cells(header));

    public string Name { get; }

    public TableOptions Options { get; }

    public string[] Header { get; }

    public bool IsWorkbook { get; private init; }

    /// <summary>The rows above the header.</summary>
    public IEnumerable<string[]> Titles => Enumerable.Range(0, _header).Select(_grid.Cells);

    public int Count => _grid.Count - _header - 1;

    /// <summary>Reads a file, or standard input for "-". The header is the first row that scores highest.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">The user's choices.</param>
    /// <param name="headerScore">How many of a row's cells are column names that the caller knows.</param>
    /// <param name="expected">Some of those names, for the message when there is no header.</param>
    public static Table Read(string path, TableOptions options, Func<string[], int> headerScore, string expected)
    {
        string name = path == "-" ? "standard input" : path;
        byte[] bytes = InputFile.Read(path, CellGrid.MostBytes);
        bool workbook = WorkbookReader.IsWorkbook(bytes);
        CellGrid grid = workbook
            ? WorkbookReader.Read(name, bytes, options.Sheet, headerScore)
            : ReadText(name, bytes, options, headerScore);
        (int header, int score) = FindHeader(grid, headerScore);
        return score > 0
            ? new Table(name, grid, header, options) { IsWorkbook = workbook }
            : throw new InvalidInputException(
                "file",
                grid.Count == 0 ? $"{name} is empty" : $"{name} has no header row with columns such as {expected}"
            );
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

    public string[] Row(int row) => _grid.Cells(_header + 1 + row);

    /// <summary>The file and the row's number in it, for messages.</summary>
    public string Place(int row) => $"{Name}, row {_grid.Line(_header + 1 + row)}";

    /// <summary>Whether a row holds no data: the header again, a comment, or the rule under a typed header.</summary>
    public bool IsDecoration(string[] cells) =>
        cells.AsSpan().SequenceEqual(Header)
        || (cells[0].StartsWith('#') && cells.Count(cell => cell.Length > 0) <= Header.Length / 2)
        || Array.TrueForAll(cells, cell => cell.Length == 0 || (cell.Length > 2 && !cell.AsSpan().ContainsAnyExcept("-=:+`")));

    /// <summary>Throws if a row has text beyond the header's last column, which means that its cells have shifted.</summary>
    public void RequireAligned(string[] cells)
    {
        if (Array.FindLastIndex(cells, cell => cell.Length > 0) >= Header.Length)
        {
            throw new InvalidInputException(
                "row",
                $"it has {cells.Length} cells but the header has {Header.Length}; put quotes around a cell that contains the separator"
            );
        }
    }

    private static CellGrid ReadText(string name, byte[] bytes, TableOptions options, Func<string[], int> headerScore)
    {
        (System.Text.Encoding encoding, int skip) = TextDecoder.Detect(name, bytes, options.Encoding, options.Warn);
        return DelimitedReader.Read(name, new ArraySegment<byte>(bytes, skip, bytes.Length - skip), encoding, headerScore);
    }
}
