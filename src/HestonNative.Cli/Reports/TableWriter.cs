using System.Globalization;

namespace HestonNative.Cli.Reports;

/// <summary>Aligned columns for a person. The first rows set the widths, so that a million of them need not be held.</summary>
internal sealed class TableWriter(TextWriter output, IReadOnlyList<string> header) : RowWriter
{
    private const int MeasuredRows = 1000,
        WidestPadding = 48;

    private readonly List<string[]> _waiting =
    [
        [.. header.Select(Printable)],
    ];
    private readonly bool[] _numeric = new bool[header.Count];
    private int[]? _widths;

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

    public override void Write(Value[] row)
    {
        _waiting.Add([.. row.Select(cell => Printable((cell.Text is null ? Rounded(cell.Number, 8) : cell).ToString()))]);
        for (int i = 0; i < row.Length && _widths is null; i++)
        {
            _numeric[i] |= row[i].Number is not null;
        }

        if (_widths is not null || _waiting.Count > MeasuredRows)
        {
            Finish();
        }
    }

    public override void Finish()
    {
        int[] widths = _widths ??= [.. header.Select((_, i) => Math.Min(_waiting.Max(row => row[i].Length), WidestPadding))];
        foreach (string[] row in _waiting)
        {
            output.WriteLine(
                string.Join("  ", row.Select((cell, i) => _numeric[i] ? cell.PadLeft(widths[i]) : cell.PadRight(widths[i])))
                    .TrimEnd()
            );
        }

        _waiting.Clear();
    }
}
