using System.Globalization;

namespace HestonNative.Data;

/// <summary>A cell that is not blank, with the name that messages give it and how its column writes things.</summary>
internal readonly record struct Cell(string Field, string Text, CellFormat Format)
{
    /// <summary>From here on, a number is a date as spreadsheets count them.</summary>
    public const double FirstDayNumber = 20_000;

    /// <summary>The cell's text. That of a number is made only if it is asked for.</summary>
    public string Text
    {
        get => field ?? Number!.Value.ToString(CultureInfo.InvariantCulture);
        init => (field, Number) = (value, null);
    } = Text;

    /// <summary>Its value, if it is known to be a plain finite number without a unit.</summary>
    public double? Number { get; init; }

    /// <summary>A rate, variance or other ratio, which may be in per cent.</summary>
    public double Ratio =>
        Number
        ?? (NumberText.Parse(Field, Text, Format.Decimal) ?? throw Bad("a number")) / (Text.Contains('%') ? 1 : RatioDivisor);

    /// <summary>A rate or a yield. With a currency's sign it would be a cash amount.</summary>
    public double Yield =>
        Number is null && NumberText.HasCurrency(Text) ? throw Bad("a rate a year, not an amount of money") : Ratio;

    /// <summary>Whether it is in per cent or basis points, by its own sign or its column's name.</summary>
    public bool IsShare => Number is null && (Text.Contains('%') || HeaderName.IsShare(Format.Divisor));

    /// <summary>An amount of money.</summary>
    public double Amount =>
        Number
        ?? (Text.Contains('%') || Format.Divisor != 1 ? throw Bad("an amount, not a percentage") : Ratio * Format.Multiple);

    public int Count => Amount is var value && value == (int)value ? (int)value : throw Bad("a whole number below 2e9");

    public Moment? AsMoment => DateText.Parse(Field, Text, Format.DateOrder, Format.CountsFrom1904);

    public Moment Moment =>
        AsMoment ?? throw (DateText.IsMonth(Text) ? LacksDay() : Bad("a date, such as 2026-12-18 or 2026-12-18 16:00"));

    /// <summary>A number of years or a tenor such as 30d, 2w, 3m or 1y; null for anything else, a date's day number included.</summary>
    public double? Years
    {
        get
        {
            if (Number < FirstDayNumber)
            {
                return Number;
            }

            string text = NumberText.Narrow(Text);
            int letters = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
            string unit = text[letters..].Trim().ToLowerInvariant();
            double? perYear = unit is "" or "." ? Format.Divisor : HeaderName.PerYear(unit);
            return perYear is not null
                && NumberText.Parse(Field, text[..letters], Format.Decimal) is < FirstDayNumber and var count
                    ? count / perYear
                : unit.Length > 0 ? Tenors.Years(text)
                : null;
        }
    }

    private double RatioDivisor =>
        Format.Divisor == 1 || HeaderName.IsShare(Format.Divisor)
            ? Format.Divisor
            : throw Bad("in a column whose name has no unit of time");

    /// <summary>A value as it is typed on the command line.</summary>
    public static Cell Of(string field, string text, DateOrder order = default) => new(field, text, CellFormat.OfFlags(order));

    public static Cell Of(string field, double number) =>
        double.IsFinite(number)
            ? Of(field, null!) with { Number = number }
            : Of(field, number.ToString(CultureInfo.InvariantCulture));

    public InvalidInputException Bad(Phrase allowed, ErrorCode code = ErrorCode.Invalid) =>
        new(code, Field, $"{Field} is '{(Text.Length > 60 ? Text[..60] + "…" : Text)}'; it must be {allowed}");

    public InvalidInputException LacksDay() =>
        Bad(
            $"a date, since a contract's month does not tell the day; say each with {new Remedy("map", $"{Field}:{Text}=YYYY-MM-DD")}",
            ErrorCode.Ambiguous
        );
}
