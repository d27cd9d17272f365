using System.Buffers;
using System.Text;

namespace HestonNative.Data;

/// <summary>The non-empty rows of a file. Cells are packed as UTF-8, since a string for each would take five times the memory.</summary>
internal sealed class CellGrid(Reading reading, int expectedBytes)
{
    public const int MostRows = 5_000_000,
        MostColumns = 2000,
        MostBytes = 512 << 20;

    private const byte CellEnd = 0xFF; // never part of UTF-8

    private readonly ArrayBufferWriter<byte> _text = new(expectedBytes + 16);
    private readonly List<(int End, int Line)> _rows = [];

    public bool KeepsBlankRows { get; init; }

    /// <summary>Whether its numbers are stored as numbers, and so arrive with a point whatever its text cells use.</summary>
    public bool HasTypedNumbers { get; init; }

    /// <summary>Whether it is a workbook whose day numbers count from 1904.</summary>
    public bool CountsFrom1904 { get; init; }

    /// <summary>Whether semicolons separate its cells, as they do where points may group thousands.</summary>
    public bool HasSemicolons { get; init; }

    /// <summary>Why some columns, by their names, could not be read. That matters only if they are used.</summary>
    public Dictionary<string, string> Unreadable { get; } = [];

    /// <summary>What messages add to a row's number. Records are counted without the row of their names.</summary>
    public int LineShift { get; init; }

    public int Count => _rows.Count;

    /// <summary>The row's number in its file, counting from 1.</summary>
    public int Line(int row) => _rows[row].Line;

    public string[] Cells(int row)
    {
        ReadOnlySpan<byte> text = _text.WrittenSpan[(row > 0 ? _rows[row - 1].End : 0).._rows[row].End];
        string[] cells = new string[text.Count(CellEnd)];
        for (int i = 0; i < cells.Length; i++)
        {
            int end = text.IndexOf(CellEnd);
            cells[i] = Encoding.UTF8.GetString(text[..end]);
            text = text[(end + 1)..];
        }

        return cells;
    }

    /// <summary>Adds a row, unless it lies outside the user's range or all its cells are blank.</summary>
    public void Add(IReadOnlyList<string> cells, int line)
    {
        Rectangle range = reading.Range;
        cells = range.Left > 0 || range.Right + 1 < cells.Count ? [.. cells.Take(range.Left..(range.Right + 1))] : cells;
        if (
            line < range.Top
            || line > range.Bottom
            || cells.Count == 0
            || (!KeepsBlankRows && cells.All(cell => cell.Length == 0))
        )
        {
            return;
        }

        foreach (string cell in cells)
        {
            Encoding.UTF8.GetBytes(cell, _text);
            _text.Write([CellEnd]);
        }

        _rows.Add((_text.WrittenCount, line));
        if (cells.Count > MostColumns || _rows.Count > MostRows || _text.WrittenCount > MostBytes)
        {
            throw TooLarge(reading.Name);
        }
    }

    public static InvalidInputException TooLarge(string name) =>
        new(
            ErrorCode.Unsupported,
            "file",
            $"{name} is too large: the limits are {MostBytes >> 20} MB, {MostRows:N0} rows and {MostColumns:N0} columns"
        );

    /// <summary>Without surrounding spaces of any kind, invisible marks or an end-of-file character.</summary>
    public static string Clean(ReadOnlySpan<char> cell) => cell.Trim().Trim("\uFEFF\u200B\u200E\u200F\u001A\0").Trim().ToString();
}
