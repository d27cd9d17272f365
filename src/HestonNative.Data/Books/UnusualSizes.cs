namespace HestonNative.Data;

/// <summary>Warns of a book's or a chain's rates that are allowed, but are more likely to be in another unit.</summary>
internal static class UnusualSizes
{
    /// <summary>The warning for a rate or a yield that a flag gave, if it is unusual.</summary>
    public static Phrase? OfFlag(Field field, double value) =>
        Usual.IsUnusualRate(field, value)
            ? (Phrase)$"{Phrase.Option(field.Name)} was read as {100 * value:0.##}% a year; if it is in per cent, write {value}%"
            : null;

    /// <summary>The same for one of a column.</summary>
    public static string OfColumn(Field field) =>
        $"a column was read as a {field.Name} of over {100 * Usual.LargestRate}% a year or far below zero; if it is in per cent, add (%) to its name";
}
