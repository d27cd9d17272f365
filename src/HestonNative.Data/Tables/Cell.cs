namespace HestonNative.Data;

/// <summary>A cell that is not blank, with the name that messages give it and how its column writes things.</summary>
internal readonly record struct Cell(string Field, string Text, CellFormat Format)
{
    /// <summary>A rate, variance or other ratio, which may be in per cent.</summary>
    public double Ratio =>
        (NumberText.Parse(Field, Text, Format.Decimal) ?? throw Bad("a number")) / (Text.Contains('%') ? 1 : Format.Divisor);

    /// <summary>An amount of money.</summary>
    public double Amount => Text.Contains('%') || Format.Divisor != 1 ? throw Bad("an amount, not a percentage") : Ratio;

    public int Count => Amount is var value && value == (int)value ? (int)value : throw Bad("a whole number below 2e9");

    public Moment? AsMoment => DateText.Parse(Field, Text, Format.DateOrder);

    public Moment Moment => AsMoment ?? throw Bad("a date, such as 2026-12-18 or 2026-12-18 16:00");

    /// <summary>A number of years or a tenor such as 30d, 2w, 3m or 1y; null for anything else, a date's day number included.</summary>
    public double? Years
    {
        get
        {
            string text = NumberText.Narrow(Text);
            int letters = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
            double? perYear = text[letters..].Trim().ToLowerInvariant() switch
            {
                "" or "." => Format.Divisor,
                "d" or "day" or "days" => 365,
                "w" or "wk" or "week" or "weeks" => 365 / 7.0,
                "m" or "mo" or "month" or "months" => 12,
                "y" or "yr" or "year" or "years" => 1,
                _ => null,
            };
            return perYear is null ? null
                : NumberText.Parse(Field, text[..letters], Format.Decimal) is < 20_000 and var count ? count / perYear
                : null;
        }
    }

    public InvalidInputException Bad(string allowed) =>
        new(Field, $"{Field} is '{(Text.Length > 60 ? Text[..60] + "…" : Text)}'; it must be {allowed}");
}
