using System.Buffers;
using System.Text.RegularExpressions;

namespace HestonNative.Cli.Reports;

/// <summary>RFC 4180 with line feeds. Text that a spreadsheet would run as a formula gets a leading apostrophe.</summary>
internal static partial class CsvWriter
{
    // Semicolons and tabs are quoted too, since a spreadsheet in another locale splits at them.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    public static void Write(TextWriter output, IReadOnlyList<string> header, IEnumerable<Value[]> rows)
    {
        foreach (Value[] row in rows.Prepend([.. header.Select(name => (Value)name)]))
        {
            for (int i = 0; i < row.Length; i++)
            {
                output.Write(Escaped(row[i]));
                output.Write(i + 1 < row.Length ? ',' : '\n');
            }
        }
    }

    private static string Escaped(Value cell)
    {
        string text = cell.ToString();
        bool isFormula =
            cell.Number is null && text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !SignedNumber().IsMatch(text);
        text = isFormula ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    [GeneratedRegex(@"^[-+][$€£]?[.,]?[0-9][0-9.,' ]*([eE][-+]?[0-9]+)? ?%?$")]
    private static partial Regex SignedNumber();
}
