using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>Cells that hold several times, or several pairs of a time and a value.</summary>
internal static partial class ListText
{
    private static readonly char[] Separators = [' ', ';', '|', '\u00A0', '\t', '\n', '\r'];

    public static IEnumerable<Cell> Items(Cell list) =>
        DateThenTime()
            .Replace(list.Text.Trim('[', ']'), "T")
            .Split(Separators, StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(item => HasSeparatingCommas(item) ? item.Split(',') : [item])
            .Where(item => item.Trim(',').Length > 0)
            .Select(item => list with { Text = item.Trim(',') });

    /// <summary>The value follows the last colon, since a time of day has colons too.</summary>
    public static IEnumerable<(Cell Time, Cell Value)> Pairs(Cell list, string example) =>
        Items(list)
            .Select(item =>
                item.Text.LastIndexOf(':') is > 0 and var colon && !EndsInAnHour().IsMatch(item.Text.AsSpan(0, colon))
                    ? (
                        item with
                        {
                            Text = item.Text[..colon],
                            Format = item.Format with { Divisor = 1 },
                        },
                        item with
                        {
                            Text = item.Text[(colon + 1)..],
                        }
                    )
                    : throw item.Bad(example)
            );

    /// <summary>Commas separate items where points, or dates, show that they are no decimal marks.</summary>
    private static bool HasSeparatingCommas(string item) =>
        item.Contains(',') && ((item.Contains('.') && item.AsSpan().Count(':') != 1) || CommaThenDate().IsMatch(item));

    /// <summary>The space between a date and its time of day.</summary>
    [GeneratedRegex(@"(?<=[0-9]{1,4}[-/.]\w{1,3}[-/.][0-9]{1,4}) (?=[0-9]{1,2}:[0-9]{2})")]
    private static partial Regex DateThenTime();

    [GeneratedRegex(@"[0-9]T[0-9]{1,2}$")]
    private static partial Regex EndsInAnHour();

    [GeneratedRegex(@",[0-9]{1,4}[-/]\w{1,3}[-/][0-9]")]
    private static partial Regex CommaThenDate();
}
