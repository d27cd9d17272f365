using System.Text;

namespace HestonNative.Data;

/// <summary>A column's name without case, spacing or punctuation, and the unit that it states, as in "Rate (%)".</summary>
/// <param name="Key">Lower-case letters and digits.</param>
/// <param name="Unit">What stood in brackets, treated likewise; "%" for per cent.</param>
internal readonly record struct HeaderName(string Key, string Unit)
{
    /// <summary>The units that a name can state, and what a plain number in each is divided by.</summary>
    private static readonly (string Name, double Divisor, string[] Spellings)[] Units =
    [
        ("per cent", 100, ["%", "pct", "percent", "percentage"]),
        ("basis points", 10_000, ["bp", "bps", "basispoints"]),
        ("hours", 24 * 365, ["h", "hr", "hrs", "hours"]),
        ("days", 365, ["d", "day", "days", "calendardays", "caldays", "天", "日"]),
        ("trading days", 252, ["tradingdays", "businessdays", "workingdays", "busdays", "bdays", "trading", "business"]),
        ("weeks", 365 / 7.0, ["w", "wk", "wks", "week", "weeks"]),
        ("months", 12, ["m", "mo", "mos", "mth", "mths", "month", "months", "个月", "ヶ月"]),
        ("years", 1, ["y", "yr", "yrs", "year", "years", "年"]),
    ];

    /// <summary>What a plain number in the column is divided by: per cent, basis points, or parts of a year.</summary>
    public double Divisor => DivisorOf(Unit) ?? 1;

    /// <summary>Whether the name states a unit that it knows.</summary>
    public bool HasUnit => DivisorOf(Unit) is not null || Key == "years";

    /// <summary>Whether it is a name of any of some fields.</summary>
    public bool IsOf(params Field[] fields) => fields.Any(IsOf);

    public bool IsOf(Field field) => field.Rank(this) >= 0;

    public bool IsOwnNameOf(Field field) => field.Rank(this) == 0;

    public static bool IsUnit(string word) => DivisorOf(word) is not null;

    public static string NameOfUnit(double divisor) => Array.Find(Units, unit => unit.Divisor == divisor).Name;

    /// <summary>How many of a unit of time make a year; null for any other word.</summary>
    public static double? PerYear(string word) => DivisorOf(word) is { } count && !IsShare(count) ? count : null;

    /// <summary>Whether a divisor is that of per cent or basis points, and not of a time.</summary>
    public static bool IsShare(double divisor) => divisor is 100 or 10_000;

    public static HeaderName Of(string text)
    {
        text = NumberText.Narrow(text);
        int open = text.IndexOfAny(['(', '[']);
        string key = Letters(open > 0 ? text[..open] : text),
            unit = text.Contains('%') ? "%"
            : open > 0 ? Letters(text[open..])
            : "";
        foreach (string suffix in (ReadOnlySpan<string>)["pct", "percent", "bps", "basispoints", "days", "months", "years"])
        {
            if (unit.Length == 0 && key.Length > suffix.Length && key.EndsWith(suffix, StringComparison.Ordinal))
            {
                (key, unit) = (key[..^suffix.Length], suffix);
            }
        }

        // "days" and "days to expiry" carry their unit in the name.
        return new(
            key,
            PerYear(unit) is not null ? unit
                : key is "dte" or "剩余天数" or "残存日数" || key.StartsWith("days", StringComparison.Ordinal) ? "days"
                : key == "months" ? key
                : unit
        );
    }

    public static string Letters(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('a', 'z'))
        {
            return text;
        }

        var letters = new StringBuilder(text.Length);
        foreach (char c in NumberText.Narrow(text))
        {
            if (char.IsLetterOrDigit(c) || c == '₀')
            {
                letters.Append(c == '₀' ? '0' : char.ToLowerInvariant(c));
            }
        }

        return letters.ToString();
    }

    /// <summary>Null for a word that is no unit. "In" may stand before it.</summary>
    private static double? DivisorOf(string word)
    {
        string bare = word is ['i', 'n', .. var rest] ? rest : word;
        foreach ((_, double divisor, string[] spellings) in Units)
        {
            if (spellings.Contains(bare))
            {
                return divisor;
            }
        }

        return null;
    }
}
