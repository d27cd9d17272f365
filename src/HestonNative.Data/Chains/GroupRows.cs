using System.Globalization;
using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>
/// The rows that head a group of quotes, such as "Puts" or "13 Feb 26 (28)", and the date above the table. Several labels in a row
/// go with the blocks below them in order.
/// </summary>
internal sealed partial class GroupRows
{
    private readonly int _blocks;
    private readonly DateOrder _order;
    private OptionType[] _sides = [];
    private Moment[] _expiries = [];
    private Moment? _written,
        _counted;

    /// <param name="table">The chain.</param>
    /// <param name="blocks">How many quotes a row has.</param>
    /// <param name="format">It has the order of day and month that the columns show.</param>
    /// <param name="hasExpiries">Whether the expiries are known without these rows.</param>
    /// <param name="wantsDate">Whether the date of the quotes is not.</param>
    public GroupRows(Table table, int blocks, CellFormat format, bool hasExpiries, bool wantsDate)
    {
        string[][] titles = [.. table.Titles],
            inner = [.. table.Rows.Select(table.Row).Where(IsGroupRow)];
        _blocks = blocks;
        _order = format.OrShownBy(titles.Concat(inner).SelectMany(row => row)).DateOrder;
        bool hasDatedGroups = !hasExpiries || inner.Any(row => row.Any(DateText.IsDate));
        int lastDated = Array.FindLastIndex(titles, row => row.Any(DateText.IsDate));
        foreach ((int index, string[] row) in titles.Index())
        {
            string text = Joined(row);
            bool isLastDate = hasDatedGroups && index == lastDated && IsGroupRow(row);
            if (!AsOf().IsMatch(text) && (GroupWord().IsMatch(text) || DaysLeft().IsMatch(text) || isLastDate))
            {
                Take(row);
            }
            else if (wantsDate)
            {
                _written ??= DateText.Find("the date above the table", text, _order);
            }
        }

        // Cboe names the columns of its symbols after their sides.
        Take(Array.FindAll(table.Header, name => ChainFields.NameOf(name) is (not null, { Key: "" })));
    }

    /// <summary>The date of the quotes: as written, or from an expiry and the days left to it.</summary>
    public Moment? Today => _written ?? _counted;

    /// <summary>Whether a row has a date or a side, and too few numbers to be a quote.</summary>
    public static bool IsGroupRow(string[] row) =>
        row.Count(NumberText.IsNumber) < 2 && row.Count(cell => cell.Length > 0 && !IsLabel(cell)) < 2 && row.Any(IsLabel);

    public OptionType? SideOf(int block) =>
        ChainLayout.Share(block, _blocks, _sides.Length) is { } index
        && (_sides.Length > 1 || _blocks == 1 || _expiries.Length == _blocks)
            ? _sides[index]
            : null;

    public Moment? ExpiryOf(int block) =>
        ChainLayout.Share(block, _blocks, _expiries.Length) is { } index ? _expiries[index] : null;

    public void Take(string[] row)
    {
        if (AsOf().IsMatch(Joined(row)))
        {
            return;
        }

        OptionType[] sides = [.. WithoutRepeats(row.Select(SideIn).OfType<OptionType>())];
        string[] dated = row.Any(DateText.IsDate) ? row : [Joined(row)];
        Moment[] expiries = [.. WithoutRepeats(dated.Select(cell => DateText.Find("expiry", cell, _order)).OfType<Moment>())];
        _sides = sides.Length > 0 ? sides : _sides;
        _expiries = expiries.Length > 0 ? expiries : _expiries;
        if (expiries.Length > 0 && DaysLeft().Match(Joined(row)) is { Success: true } days)
        {
            _counted ??= new Moment(expiries[0].Date.AddDays(-int.Parse(days.Groups[1].ValueSpan, CultureInfo.InvariantCulture)));
        }
    }

    private static bool IsLabel(string cell) => GroupWord().IsMatch(cell) || DateText.IsDate(cell);

    /// <summary>A date such as "January 2, 2026" may have been split at its comma.</summary>
    private static string Joined(string[] row) => string.Join(", ", row.Where(cell => cell.Length > 0));

    private static OptionType? SideIn(string cell) =>
        GroupWord().Matches(cell).Select(word => Words.TypeOf(word.Value)).OfType<OptionType>().Distinct().ToArray() is [var only]
            ? only
            : null;

    private static IEnumerable<T> WithoutRepeats<T>(IEnumerable<T> labels) =>
        labels.ToArray() is var all ? all.Where((label, i) => i == 0 || !Equals(label, all[i - 1])) : [];

    [GeneratedRegex(@"\b(calls?|puts?|expir\w*)\b|到期日|満期日|认购|认沽|看涨|看跌|コール|プット", RegexOptions.IgnoreCase)]
    private static partial Regex GroupWord();

    [GeneratedRegex(@"\b(as of|quote date|valuation)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AsOf();

    [GeneratedRegex(@"(?<=[0-9]\s*)\((?<1>[0-9]{1,4}) ?(?:d|days?|dte)?\)|剩余(?<1>[0-9]{1,4})天", RegexOptions.IgnoreCase)]
    private static partial Regex DaysLeft();
}
