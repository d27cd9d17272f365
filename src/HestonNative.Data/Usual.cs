namespace HestonNative.Data;

/// <summary>The sizes beyond which a book's or a chain's number is probably in another unit.</summary>
internal static class Usual
{
    /// <summary>A larger rate or yield may be in per cent.</summary>
    public const double LargestRate = 0.3;

    /// <summary>Rates near zero that are in per cent look like large decimals, so a table of them is doubted from here on.</summary>
    public const double LargestPlainRate = 0.15;

    /// <summary>A longer maturity may count days.</summary>
    public const double LongestYears = 10;

    /// <summary>So may a curve's pillar beyond this.</summary>
    public const double LongestCurveYears = 50;

    /// <summary>A yield far below zero is the carry of a future, but no interest rate is.</summary>
    public static bool IsUnusualRate(Field field, double value) =>
        Math.Abs(value) > LargestRate || (field.Name != Field.Dividend.Name && value < -LargestRate / 3);

    /// <summary>The warning for a rate or a yield that a flag gave, if it is unusual.</summary>
    public static Phrase? WarningOfFlag(Field field, double value) =>
        IsUnusualRate(field, value)
            ? (Phrase)$"{field.Named} was read as {100 * value:0.##}% a year; if it is in per cent, write {value}%"
            : null;

    /// <summary>The same for one of a column.</summary>
    public static string WarningOfColumn(Field field) =>
        $"a column was read as a {field.Name} of over {100 * LargestRate}% a year or far below zero; if it is in per cent, add (%) to its name";
}
