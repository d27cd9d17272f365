using System.Buffers;
using System.Text.RegularExpressions;

namespace HestonNative.Cli.Reports;

/// <summary>RFC 4180 with line feeds. Text that a spreadsheet would run as a formula gets a leading apostrophe.</summary>
internal sealed partial class CsvWriter : RowWriter
{
    // Semicolons and tabs are quoted too, since a spreadsheet in another locale splits at them.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    private readonly TextWriter _output;

    public CsvWriter(TextWriter output, IReadOnlyList<string> header)
    {
        _output = output;
        Write([.. header.Select(name => (Value)name)]);
    }

    public override void Write(Value[] row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            string text = row[i].ToString();
            text =
                row[i].Number is null && text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !SignedNumber().IsMatch(text)
                    ? $"'{text}"
                    : text;

            _output.Write(
                text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text
            );
            _output.Write(i + 1 < row.Length ? ',' : '\n');
        }
    }

    [GeneratedRegex(@"^[-+][$€£]?[.,]?[0-9][0-9.,' ]*([eE][-+]?[0-9]+)? ?%?$")]
    private static partial Regex SignedNumber();
}
