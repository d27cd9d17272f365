using System.Globalization;
using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>Which comes first in a date such as 01/02/2026.</summary>
[Flags]
public enum DateOrder
{
    /// <summary>Whichever the file's cells show.</summary>
    Auto = 0,

    /// <summary>The day.</summary>
    Dmy = 1,

    /// <summary>The month.</summary>
    Mdy = 2,
}

/// <summary>Dates as people and programs write them, with their times of day.</summary>
internal static partial class DateText
{
    private static readonly string[] Months = "jan feb mar apr may jun jul aug sep oct nov dec".Split(' ');

    /// <summary>The order that a cell proves, or Auto.</summary>
    public static DateOrder Evidence(string text)
    {
        (bool dayFirst, bool monthFirst) = (Read(text, true) is not null, Read(text, false) is not null);
        return dayFirst == monthFirst ? DateOrder.Auto
            : dayFirst ? DateOrder.Dmy
            : DateOrder.Mdy;
    }

    /// <summary>Whether a date is written out in a text, in either order.</summary>
    public static bool IsDate(string text) => Lenient(text) is not null;

    /// <summary>Whether a cell is a date and little else, which may be eight digits such as 20260116.</summary>
    public static bool IsDateOrDigits(string text) =>
        text is ['1' or '2', _, _, _, _, _, _, _] && text.All(char.IsAsciiDigit)
            ? IsDate($"{text[..4]}-{text[4..6]}-{text[6..]}")
            : IsDate(text) && OptionSymbol.Parse(text) is null;

    /// <summary>Whether a cell names a month and no day, as 202603, 2026-03 and Mar 26 do.</summary>
    public static bool IsMonth(string text) => Month().IsMatch(text);

    /// <summary>The date with the day first if that reads, and else with the month. It serves to tell cells apart, not to use them.</summary>
    public static Moment? Lenient(string text) => Read(text, true) ?? Read(text, false);

    /// <summary>The date that a cell holds, or null. A bare number is yyyymmdd, a spreadsheet's day number or Unix time.</summary>
    /// <exception cref="InvalidInputException">It has two readings, and <paramref name="order"/> does not choose one.</exception>
    public static Moment? Parse(string field, string text, DateOrder order, bool countsFrom1904 = false)
    {
        if (DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly iso))
        {
            return new Moment(iso);
        }

        return double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double number)
            ? number switch
            {
                >= 20_000 and < 110_000 => Moment.Of(
                    (countsFrom1904 ? new DateTime(1904, 1, 1) : new DateTime(1899, 12, 30)).AddSeconds(
                        Math.Round(86_400 * number)
                    ),
                    ""
                ),
                >= 1900_0101 and < 2200_0101 => Find(field, $"{(int)number:0000-00-00}", order),
                >= 5e8 and < 5e9 => Moment.Of(DateTime.UnixEpoch.AddSeconds(number), "UTC"),
                >= 5e11 and < 5e12 => Moment.Of(DateTime.UnixEpoch.AddMilliseconds(number), "UTC"),
                _ => null,
            }
            : Find(field, text, order);
    }

    /// <summary>The first date that is written out anywhere in a text.</summary>
    public static Moment? Find(string field, string text, DateOrder order)
    {
        (Moment? dayFirst, Moment? monthFirst) = (Read(text, true), Read(text, false));
        if (order is DateOrder.Dmy or DateOrder.Mdy)
        {
            return order == DateOrder.Dmy ? dayFirst : monthFirst;
        }

        return dayFirst is { } one && monthFirst is { } other && one != other
            ? throw new InvalidInputException(
                ErrorCode.Ambiguous,
                field,
                $"{field} is '{text}', which could be {one.Date:yyyy-MM-dd} or {other.Date:yyyy-MM-dd}; say which with {new Remedy("date_order")} dmy or mdy"
            )
            : dayFirst ?? monthFirst;
    }

    /// <summary>Takes the first date out of a text, with the month first if it has two readings.</summary>
    public static (DateOnly Date, string Others)? Split(string text) =>
        Pattern().Match(text) is { Success: true } match && (DateOf(match, false) ?? DateOf(match, true)) is { } date
            ? (date, text.Remove(match.Index, match.Length))
            : null;

    private static Moment? Read(string text, bool dayFirst) =>
        text.Length <= 300 && Pattern().Match(text) is { Success: true } match && DateOf(match, dayFirst) is { } date
            ? Moment.At(date, $"{text[(match.Index + match.Length)..]} ; {text[..match.Index]}")
            : null;

    private static DateOnly? DateOf(Match match, bool dayFirst)
    {
        int Number(string group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        int year = Number("year") is < 100 and var brief ? 2000 + brief : Number("year");
        if (match.Groups["name"].Success)
        {
            return Valid(year, 1 + Array.IndexOf(Months, match.Groups["name"].Value.ToLowerInvariant()), Number("day"));
        }

        // Dates with points are day first wherever they are used.
        return !match.Groups["first"].Success ? Valid(year, Number("month"), Number("day"))
            : dayFirst || match.Groups["mark"].Value == "." ? Valid(year, Number("second"), Number("first"))
            : Valid(year, Number("first"), Number("second"));
    }

    private static DateOnly? Valid(int year, int month, int day) =>
        year is >= 1900 and < 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new(year, month, day)
            : null;

    [GeneratedRegex(
        """
            (?<![0-9]) (?:
                (?<year>[0-9]{4}) [-/.年\ ]\ ? (?: (?<month>[0-9]{1,2}) | (?<name>jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* )
                    [-/.月\ ]\ ? (?<day>[0-9]{1,2})
              | (?<year>(?:19|20|21)[0-9]{2}) (?<month>[0-9]{2}) (?<day>[0-9]{2}) (?=[T\ -][0-9]{2}:?[0-9]{2})
              | (?<first>[0-9]{1,2}) (?<mark>[-/.])\ ? (?<second>[0-9]{1,2}) \k<mark>\ ? (?<year>[0-9]{4}|[0-9]{2})
              | (?<day>[0-9]{1,2}) (?:st|nd|rd|th)? [-/.\ ]* (?<name>jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* [-/.,'\ ]*
                    (?<year>[0-9]{4}|[0-9]{2})
              | (?<![a-z]) (?<name>jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* [-/.\ ]* (?<day>[0-9]{1,2}) (?:st|nd|rd|th)? [-/,'\ ]+
                    (?<year>[0-9]{4}|[0-9]{2})
            ) (?![0-9:])
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex Pattern();

    [GeneratedRegex(
        @"^(?:20[0-9]{2}(?:0[1-9]|1[0-2])(?:\.0|[WF][0-9])?|20[0-9]{2}[-/年](?:0?[1-9]|1[0-2])月?|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ']?(?:20)?[0-9]{2})$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Month();
}
