using System.Globalization;

namespace HestonNative.Data;

/// <summary>What a file is read as.</summary>
internal enum TableKind
{
    /// <summary>Whichever its header suggests.</summary>
    Auto,

    /// <summary>Contracts to price.</summary>
    Book,

    /// <summary>Quotes to fit.</summary>
    Chain,

    /// <summary>Rates by maturity.</summary>
    Curve,
}

/// <summary>A file as it was understood, in the plain columns and units that read back to the same.</summary>
internal sealed class CleanTable
{
    private readonly bool[] _numeric;

    /// <summary>Columns that are empty in every row are dropped, but for the last, which says why a row was left out.</summary>
    internal CleanTable(TableKind kind, IEnumerable<CleanColumn> columns, IReadOnlyList<Note> notes)
    {
        CleanColumn[] kept =
        [
            .. columns.Where(column => column.Name == BookReader.LeftOut || column.Cells.Any(cell => cell.Length > 0)),
        ];
        Kind = kind;
        Notes = notes;
        Header = Array.ConvertAll(kept, column => column.Name);
        _numeric = Array.ConvertAll(kept, column => column.IsNumeric);
        Rows = [.. Enumerable.Range(0, kept[0].Cells.Length).Select(row => Array.ConvertAll(kept, column => column.Cells[row]))];
    }

    /// <summary>A book, a chain or a curve.</summary>
    public TableKind Kind { get; }

    /// <summary>The columns' names. A book and a chain end with row, the number in the file, and left_out, which is empty for a row that is used.</summary>
    public IReadOnlyList<string> Header { get; }

    /// <summary>The cells, with every digit of each number.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Rows { get; }

    /// <summary>Which column became what, and what was assumed.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>Whether a column is meant to hold numbers.</summary>
    public bool IsNumeric(int column) => _numeric[column];

    internal static CleanTable Of(Curves curves)
    {
        double[] times = [.. (curves.Rate?.Knots ?? []).Union(curves.Dividend?.Knots ?? []).Order().DefaultIfEmpty(1)];
        CleanColumn Rates(Field field) => CleanColumn.OfRates(field, times, time => curves.Of(field)?.ZeroRate(time));
        return new(
            TableKind.Curve,
            [CleanColumn.Of("maturity", times, time => time), Rates(Field.Rate), Rates(Field.Dividend)],
            curves.Notes
        );
    }
}

/// <summary>One column of a clean table.</summary>
internal sealed record CleanColumn(string Name, string[] Cells, bool IsNumeric = false)
{
    public static string Text(double? number) => number?.ToString(CultureInfo.InvariantCulture) ?? "";

    public static CleanColumn Of<T>(string name, T[] rows, Func<T, double?> number) =>
        new(name, Array.ConvertAll(rows, row => Text(number(row))), true);

    /// <summary>Rates that could pass for per cent state their unit.</summary>
    public static CleanColumn OfRates<T>(Field field, T[] rows, Func<T, double?> rate) =>
        Of(
            rows.Any(row => Math.Abs(rate(row) ?? 0) > Usual.LargestRate / 3) ? $"{field.Name} (decimal)" : field.Name,
            rows,
            rate
        );

    public static CleanColumn Of<T>(string name, T[] rows, Func<T, string?> text) =>
        new(name, Array.ConvertAll(rows, row => text(row) ?? ""));
}
