using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>The spot, as the rows above a chain's table give it.</summary>
internal static partial class ChainTitles
{
    /// <summary>A labelled number, a number under its label, or Cboe's older "NAME (Company), spot, change".</summary>
    public static double? Spot(Table table, DecimalMark mark)
    {
        string[][] rows = [.. table.Titles, []];
        IEnumerable<string?> Candidates(int row, int column)
        {
            (string[] cells, Match label) = (rows[row], SpotLabel().Match(rows[row][column]));
            bool isNamed = column == 0 && cells[0].EndsWith(')') && NumberText.IsNumber(cells.At(2));
            return label.Groups["number"].Success ? [label.Groups["number"].Value]
                : label.Success ? [cells.ElementAtOrDefault(column + 1), rows[row + 1].ElementAtOrDefault(column)]
                : isNamed ? [cells[1]]
                : [];
        }

        return (
            from row in Enumerable.Range(0, rows.Length)
            from column in Enumerable.Range(0, rows[row].Length)
            from text in Candidates(row, column).OfType<string>()
            select NumberText.Parse("the spot above the table", text, mark)
        ).FirstOrDefault(spot => spot > 0);
    }

    [GeneratedRegex(
        @"\b(?:last|spot|underlying|close)(?: price| ref)?\s*[:=]?\s*\$?(?<number>[0-9][0-9.,]*[0-9])?(?:\s*$|(?<=[0-9])\s)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SpotLabel();
}
