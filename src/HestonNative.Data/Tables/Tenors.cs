using System.Globalization;
using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>The tenors that are more than a number and a unit.</summary>
internal static partial class Tenors
{
    /// <summary>The years of a money market's name such as ON or SW, or of a sum such as 1Y6M; null for anything else.</summary>
    public static double? Years(string text) =>
        text.Length > 20
            ? null
            : HeaderName.Letters(text) switch
            {
                "on" or "overnight" => 1 / 365.0,
                "tn" or "tomnext" => 2 / 365.0,
                "sn" or "spotnext" => 3 / 365.0,
                "sw" or "spotweek" => 7 / 365.0,
                _ => Sum().Match(text) is { Success: true } parts
                    ? parts
                        .Groups["count"]
                        .Captures.Zip(parts.Groups["unit"].Captures, (count, unit) =>
                            int.Parse(count.ValueSpan, CultureInfo.InvariantCulture)
                            / HeaderName.PerYear(unit.Value.ToLowerInvariant())!.Value
                        )
                        .Sum()
                    : null,
            };

    /// <summary>The count of a tenor that is a whole number of months or years, up to a century; null for anything else.</summary>
    public static int? Months(Cell cell)
    {
        string unit = string.Concat(cell.Text.Where(char.IsLetter)).ToLowerInvariant();
        double? perYear =
            unit.Length == 0 ? (cell.Format.Divisor == 12 ? 12 : null)
            : unit is "ym" or "pym" or "py" or "pm" ? 12
            : HeaderName.PerYear(unit);
        return
            perYear is 12 or 1
            && 12 * cell.Years is >= 0 and <= 1200 and { } months
            && Math.Abs(months - Math.Round(months)) < 1e-9
            ? (int)Math.Round(months)
            : null;
    }

    [GeneratedRegex("^P?(?: ?(?<count>[0-9]{1,3}) ?(?<unit>[ymwd]))+$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Sum();
}
