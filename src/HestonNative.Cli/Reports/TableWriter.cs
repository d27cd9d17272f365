using System.Globalization;

namespace HestonNative.Cli.Reports;

/// <summary>Aligned columns for a person. The first rows set the widths, so that a million of them need not be held.</summary>
internal static class TableWriter
{
    private const int MeasuredRows = 1000,
        WidestPadding = 48;

    /// <summary>Text without the control characters that would move a terminal's cursor.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    /// <summary>A number to so many digits, as text that is still aligned like a number.</summary>
    public static Value Rounded(double? number, int digits) =>
        Math.Abs(number ?? double.NaN) is var size && double.IsFinite(size)
            ? new(
                number!.Value.ToString(
                    size is 0 or (>= 1e-3 and < 1e7)
                        ? $"g{Math.Max(digits, (int)Math.Log10(size + 1) + 1)}"
                        : $"0.{new string('#', digits - 1)}e0",
                    CultureInfo.InvariantCulture
                ),
                number
            )
            : default;

    public static void Write(TextWriter output, IReadOnlyList<string> header, IEnumerable<Value[]> rows)
    {
        static string Shown(Value cell) => Printable((cell.Text is null ? Rounded(cell.Number, 8) : cell).ToString());
        (int Width, bool IsNumeric)[]? columns = null;
        foreach (Value[][] some in rows.Prepend([.. header.Select(name => (Value)name)]).Chunk(1 + MeasuredRows))
        {
            (int, bool) Measure(string _, int i) =>
                (Math.Min(some.Max(row => Shown(row[i]).Length), WidestPadding), some.Any(row => row[i].Number is not null));
            columns ??= [.. header.Select(Measure)];
            string Padded(Value cell, int i) =>
                columns[i].IsNumeric ? Shown(cell).PadLeft(columns[i].Width) : Shown(cell).PadRight(columns[i].Width);
            Array.ForEach(some, row => output.WriteLine(string.Join("  ", row.Select(Padded)).TrimEnd()));
        }
    }
}
