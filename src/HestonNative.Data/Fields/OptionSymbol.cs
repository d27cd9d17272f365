using System.Globalization;
using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>What the symbol of a listed option says. A short symbol's strike may be scaled as its file's strikes are.</summary>
internal readonly partial record struct OptionSymbol(string Root, DateOnly Expiry, OptionType Type, double Strike)
{
    /// <summary>Whether it has the form of America's clearing house, whose contracts are for 100 options.</summary>
    public bool IsOcc { get; init; }

    /// <summary>
    /// Reads ACME260213C03400000, .ACME260213C3400, ACME_021326P3400, ACME US 2/13/26 C3400 Equity, ACME Feb 13 '26 $3400 Call and
    /// BTC-13FEB26-45000-C, in which a strike of 1d6 is 1.6.
    /// </summary>
    public static OptionSymbol? Parse(string text) =>
        text.Length is < 9 or > 60 || !text.AsSpan().ContainsAny("CPcp") ? null : Coded(text) ?? Described(text);

    /// <summary>
    /// The expiry in a cell beside the symbol, which settles a month's day and a date such as 01/02/2026. Older symbols name the
    /// Saturday after the last trading day.
    /// </summary>
    public Moment ExpiryIn(Cell? given)
    {
        int day = Expiry.DayNumber;
        if (given is not { } cell || DateText.IsMonth(cell.Text))
        {
            return new(Expiry);
        }

        Moment?[] readings =
        [
            DateText.Parse(cell.Field, cell.Text, DateOrder.Mdy),
            DateText.Parse(cell.Field, cell.Text, DateOrder.Dmy),
        ];
        return Array.Find(readings, moment => Math.Abs((moment?.Date.DayNumber ?? 0) - day) <= 3)
            ?? throw cell.Bad($"the date in its symbol, {Expiry:yyyy-MM-dd}");
    }

    /// <summary>The columns that hold such symbols.</summary>
    public static int[] Columns(Table table) =>
        [.. table.Columns.Where(column => table.Texts(column).Any(text => Parse(text) is not null))];

    private static OptionSymbol? Coded(string text)
    {
        if (Pattern().Match(text) is not { Success: true } match)
        {
            return null;
        }

        string date = match.Groups["date"].Value,
            strike = match.Groups["strike"].Value.Replace('d', '.');
        string[] formats = match.Groups["monthFirst"].Success
            ? ["MMddyy"]
            : ["yyMMdd", "yyyyMMdd", "M/d/yy", "M/d/yyyy", "dMMMyy", "ddMMMyy"];
        return DateOnly.TryParseExact(date, formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly expiry)
            ? new(
                match.Groups["root"].Value,
                expiry.Year < 1990 ? expiry.AddYears(100) : expiry,
                Words.TypeOf(match.Groups["type"].Value)!.Value,
                double.Parse(strike, CultureInfo.InvariantCulture) / (strike.Length == 8 && !strike.Contains('.') ? 1000 : 1)
            )
            {
                IsOcc = Occ().IsMatch(text),
            }
            : null;
    }

    /// <summary>A ticker, and then a date, a strike and a side with nothing else.</summary>
    private static OptionSymbol? Described(string text) =>
        text.Contains(' ')
        && DateText.Split(text) is var (expiry, others)
        && Description().Match(others) is { Success: true } match
            ? new(
                match.Groups["root"].Value,
                expiry,
                Words.TypeOf(match.Groups["type"].Value)!.Value,
                double.Parse(match.Groups["strike"].ValueSpan, CultureInfo.InvariantCulture)
            )
            : null;

    [GeneratedRegex(@"^(?:O:|[.\-+])?[A-Z]{1,6}[ _]*[0-9]{6}[CP][0-9.]+$")]
    private static partial Regex Occ();

    [GeneratedRegex(
        """
            ^(?<root>[A-Z][A-Z0-9.]{0,7}) \ +
            (?: \$?(?<strike>[0-9]{1,9}(?:\.[0-9]+)?) \ * (?<type>(?i:call|put)|[CP]) | (?<type>(?i:call|put)) \ + \$?(?<strike>[0-9]{1,9}(?:\.[0-9]+)?) ) \ *$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Description();

    [GeneratedRegex(
        """
            ^(?:O:|[.\-+])? (?<root>[A-Z][A-Z0-9.]{0,7}?) (?:[-_\ ][A-Z]{2,4})? (?: (?<monthFirst>_) | [-\ ]* )
            (?<date> [0-9]{6} | (?<=[-\ ])20[0-9]{6} | [0-9]{1,2}/[0-9]{1,2}/[0-9]{2,4} | (?<![0-9])[0-9]{1,2}[A-Za-z]{3}[0-9]{2} ) [-\ ]?
            (?: (?<type>[CP]) [-\ ]? (?<strike>[0-9]{1,9}(?:\.[0-9]+)?) | (?<=[-\ ]) (?<strike>[0-9]{1,9}(?:[.d][0-9]+)?) [-\ ]? (?<type>[CP]) )
            (?:[-\ ][A-Za-z]+)?$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Pattern();
}
