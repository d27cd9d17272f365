using System.Globalization;
using System.Text;

namespace HestonNative.Data;

/// <summary>The character that separates a number's decimals.</summary>
[Flags]
public enum DecimalMark
{
    /// <summary>Whichever the file's cells show.</summary>
    Auto = 0,

    /// <summary>As in 1,234.5.</summary>
    Point = 1,

    /// <summary>As in 1.234,5.</summary>
    Comma = 2,
}

/// <summary>Numbers as people write them: either decimal mark, grouped digits, currency signs, per cent and accounting negatives.</summary>
internal static class NumberText
{
    private const string Currencies = "$€£¥₹";

    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>The mark that a cell proves, or Auto if it has none or could be read either way, as 1,234 can.</summary>
    public static DecimalMark Evidence(string text)
    {
        if (!text.AsSpan().ContainsAny('.', ','))
        {
            return DecimalMark.Auto;
        }

        (bool point, bool comma) = (Read(text, '.') is not null, Read(text, ',') is not null);
        return point == comma ? DecimalMark.Auto
            : point ? DecimalMark.Point
            : DecimalMark.Comma;
    }

    /// <summary>The value, or null if the text is no number.</summary>
    /// <exception cref="InvalidInputException">It has two readings, and <paramref name="mark"/> does not choose one.</exception>
    public static double? Parse(string field, string text, DecimalMark mark)
    {
        double? point = Read(text, '.');
        if (point is not null && mark == DecimalMark.Point)
        {
            return point;
        }

        double? comma = Read(text, ',');
        if (point is null || comma is null || point == comma || mark == DecimalMark.Comma)
        {
            return comma ?? point;
        }

        // With no evidence at all, 1.200 is 1.2. It is doubted in a file that looks as if its points could group thousands.
        return mark == DecimalMark.Auto && !text.Contains(',')
            ? point
            : throw new InvalidInputException(
                ErrorCode.Ambiguous,
                field,
                $"{field} is '{text}', which could be {point} or {comma}; say with {new Remedy("decimal", text.Contains(',') ? null : "comma")} whether its decimal mark is a comma or a point"
            );
    }

    /// <summary>The value with a decimal point if that reads, and else with a comma. It serves to tell what a cell is, not to use it.</summary>
    public static double? Lenient(string text) => Read(text, '.') ?? Read(text, ',');

    public static bool IsNumber(string text) => Lenient(text) is not null;

    public static bool HasCurrency(string text) => Narrow(text).AsSpan().ContainsAny(Currencies);

    /// <summary>Text with the full-width letters, digits and signs of East Asian keyboards as their ASCII forms.</summary>
    public static string Narrow(string text) =>
        text.AsSpan().ContainsAnyInRange('\uFF01', '\uFF5E')
            ? string.Concat(text.Select(c => c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - 0xFEE0) : c))
            : text;

    private static double? Read(string text, char mark)
    {
        if (mark == '.' && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out double plain))
        {
            return double.IsFinite(plain) ? plain : null;
        }

        ReadOnlySpan<char> rest = Narrow(text).AsSpan().TrimStart('\'');
        bool negative = rest is ['(', .., ')'] or [_, .., '-'];
        rest =
            rest is ['(', .. var inner, ')'] ? inner
            : negative ? rest[..^1]
            : rest;
        bool percent = rest is [.., '%'] or ['%', ..];
        rest = (
            rest is [.., '%'] ? rest[..^1]
            : percent ? rest[1..]
            : rest
        ).Trim();
        if (rest is ['-' or '\u2212' or '\u2013' or '+', ..] && !negative)
        {
            negative = rest[0] != '+';
            rest = rest[1..];
        }

        return
            WithoutGroups(rest.Trim(Currencies + " \u00A0\u202F"), mark) is { } digits
            && double.TryParse(digits, Plain, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            && !(negative && value < 0)
            ? (negative ? -1 : 1) * (percent ? Hundredth(digits, value) : value)
            : null;
    }

    /// <summary>Moves the exponent, so that 4.1% is the same double as 0.041.</summary>
    private static double Hundredth(string digits, double value) =>
        double.TryParse(digits + "e-2", Plain, CultureInfo.InvariantCulture, out double exact) ? exact : value / 100;

    /// <summary>The number with a decimal point and no grouping, or null unless its groups have three digits and one separator.</summary>
    private static string? WithoutGroups(ReadOnlySpan<char> text, char mark)
    {
        var digits = new StringBuilder(text.Length);
        int end = text.IndexOfAny(mark, 'e', 'E') is >= 0 and var at ? at : text.Length;
        char? separator = null;
        for (int i = 0; i < text.Length; i++)
        {
            bool groups = text[i] != mark && text[i] is '.' or ',' or ' ' or '\'' or '\u2019' or '\u00A0' or '\u202F' or '\u2009';
            if (!groups)
            {
                digits.Append(
                    text[i] == mark ? '.'
                    : text[i] == '\u2212' ? '-'
                    : text[i]
                );
            }
            else if (
                i == 0
                || text[i] != (separator ??= text[i])
                || i >= end
                || (end - i) % 4 != 0
                || text[0] == '0'
                || (digits.Length == i && i > 3)
                || !char.IsAsciiDigit(text[i - 1])
            )
            {
                return null;
            }
        }

        return digits.ToString();
    }
}
