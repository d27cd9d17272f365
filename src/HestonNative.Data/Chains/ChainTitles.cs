using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>What the rows around a chain's table say: the spot and date above it, and the type and expiry of each section.</summary>
internal sealed partial class ChainTitles
{
    private readonly CellFormat _format;

    public ChainTitles(Table table, CellFormat format, bool wantsDate)
    {
        _format = format;
        foreach (string[] row in table.Titles)
        {
            Spot ??= SpotIn(row);
            if (!ReadSection(row) && wantsDate)
            {
                Date ??= DateText.Find(
                    "the date above the table",
                    string.Join(", ", row.Where(cell => cell.Length > 0)),
                    format.DateOrder
                );
            }
        }
    }

    public double? Spot { get; }

    public Moment? Date { get; }

    public OptionType? SectionType { get; private set; }

    public Moment? SectionExpiry { get; private set; }

    /// <summary>Takes in a row such as "Puts" or "Calls for December 18, 2026", and says whether it was one.</summary>
    public bool ReadSection(string[] row)
    {
        string[] filled = Array.FindAll(row, cell => cell.Length > 0);
        string text = string.Join(", ", filled);
        if (
            filled.Length > 2
            || (!SectionWord().IsMatch(text) && !(filled.Length == 1 && BareDate().IsMatch(text) && SectionExpiry is not null))
        )
        {
            return false;
        }

        OptionType[] types =
        [
            .. SectionWord().Matches(text).Select(word => Words.TypeOf(word.Value)).OfType<OptionType>().Distinct(),
        ];
        SectionType = types is [var only] ? only : SectionType;
        if (!AsOf().IsMatch(text))
        {
            SectionExpiry = DateText.Find("expiry", text, _format.DateOrder) ?? SectionExpiry;
        }

        return !AsOf().IsMatch(text);
    }

    [GeneratedRegex(@"\b(calls?|puts?|expir\w*)\b", RegexOptions.IgnoreCase)]
    private static partial Regex SectionWord();

    [GeneratedRegex(@"\b(as of|quote date|valuation)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AsOf();

    [GeneratedRegex(@"^[\w ,./-]{6,30}$")]
    private static partial Regex BareDate();

    [GeneratedRegex(
        @"\b(?:last|spot|underlying|close)(?: price)?\s*[:=]?\s*\$?(?<number>[0-9][0-9.,]*[0-9])?(?:\s|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SpotLabel();

    /// <summary>A labelled number, or Cboe's older "NAME (Company), spot, change".</summary>
    private double? SpotIn(string[] row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            Match label = SpotLabel().Match(row[i]);
            string? text =
                label.Groups["number"].Success ? label.Groups["number"].Value
                : label.Success || (i == 0 && row[i].EndsWith(')') && NumberText.IsNumber(row.ElementAtOrDefault(2) ?? ""))
                    ? row.ElementAtOrDefault(i + 1)
                : null;
            if (text is not null && NumberText.Parse("the spot above the table", text, _format.Decimal) is > 0 and var spot)
            {
                return spot;
            }
        }

        return null;
    }
}
