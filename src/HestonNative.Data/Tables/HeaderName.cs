using System.Text;

namespace HestonNative.Data;

/// <summary>A column's name without case, spacing or punctuation, and the unit that it states, as in "Rate (%)".</summary>
/// <param name="Key">Lower-case letters and digits.</param>
/// <param name="Unit">What stood in brackets, treated likewise; "%" for per cent.</param>
internal readonly record struct HeaderName(string Key, string Unit)
{
    /// <summary>What a plain number in the column is divided by: per cent, basis points, or parts of a year.</summary>
    public double Divisor =>
        Unit switch
        {
            "%" or "pct" or "percent" => 100,
            "bp" or "bps" => 10_000,
            "d" or "day" or "days" => 365,
            "w" or "week" or "weeks" => 365 / 7.0,
            "month" or "months" => 12,
            _ => 1,
        };

    /// <summary>Whether the name states a unit that it knows.</summary>
    public bool HasUnit => Divisor != 1 || Unit is "y" or "yr" or "yrs" or "year" or "years" || Key == "years";

    public static HeaderName Of(string text)
    {
        int open = text.IndexOfAny(['(', '[']);
        string key = Letters(open > 0 ? text[..open] : text),
            unit = text.Contains('%') ? "%"
            : open > 0 ? Letters(text[open..])
            : "";
        foreach (string suffix in (ReadOnlySpan<string>)["pct", "percent", "days", "months", "years"])
        {
            if (unit.Length == 0 && key.Length > suffix.Length && key.EndsWith(suffix, StringComparison.Ordinal))
            {
                (key, unit) = (key[..^suffix.Length], suffix);
            }
        }

        // "days" and "days to expiry" carry their unit in the name.
        return new(
            key,
            key == "dte" || key.StartsWith("days", StringComparison.Ordinal) ? "days"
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
}
