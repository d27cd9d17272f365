namespace HestonNative.Data;

/// <summary>Warns of a book's or a curve's numbers that are allowed, but are more likely to be in another unit.</summary>
internal static class UnusualSizes
{
    /// <summary>A sample of a column in the unit that it is read in; empty unless it holds only numbers.</summary>
    public static double[] Numbers(Table table, int column)
    {
        (string[] cells, double divisor) = (table.Sample(column), HeaderName.Of(table.Header[column]).Divisor);
        return Array.TrueForAll(cells, NumberText.IsNumber)
            ? Array.ConvertAll(cells, cell => (NumberText.Lenient(cell) ?? 0) / (cell.Contains('%') ? 1 : divisor))
            : [];
    }

    public static void WarnOfRates(Table table, IEnumerable<KeyValuePair<Field, int>> columns)
    {
        foreach ((Field field, int column) in columns)
        {
            if (Numbers(table, column).Any(value => Math.Abs(value) is > Usual.LargestRate and <= 1))
            {
                table.Reading.Warn(
                    $"{table.Name}: column '{table.Header[column]}' was read as a {field.Name} of over {100 * Usual.LargestRate}% a year; if it is in per cent, add (%) to its name"
                );
            }
        }
    }

    public static void WarnOfDays(Table table, int column, double longestYears, string remedy)
    {
        if (
            !HeaderName.Of(table.Header[column]).HasUnit
            && Numbers(table, column) is [_, ..] terms
            && terms.All(double.IsInteger)
            && terms.Max() > longestYears
            && terms.Max() < Cell.FirstDayNumber
        )
        {
            table.Reading.Warn(
                $"{table.Name}: column '{table.Header[column]}' was read as years, up to {terms.Max()}; if it holds days, {remedy}"
            );
        }
    }
}
