namespace HestonNative.Data;

/// <summary>Warns of a book whose rows are on different things, if one spot or one model serves them all.</summary>
internal static class SeveralUnderlyings
{
    private const int SampleRows = 5000;

    // No one underlying has strikes that span this factor.
    private const double WidestStrikes = 50;

    public static void Warn(Table table, Dictionary<Field, int> found, IEnumerable<int> unused)
    {
        string shared = string.Join(
            " and ",
            (
                (string?[])[found.ContainsKey(Field.Spot) ? null : "spot", found.ContainsKey(BookFields.V0) ? null : "model"]
            ).OfType<string>()
        );
        if (shared.Length == 0)
        {
            return;
        }

        foreach (int column in unused.Take(100))
        {
            bool isNamed = Mixtures.Ticker.Rank(HeaderName.Of(table.Header[column])) >= 0;
            if (
                (isNamed || table.Sample(column, 5).Any(cell => UnderlyingIn(cell, false) is not null))
                && table
                    .Sample(column, SampleRows)
                    .Select(cell => UnderlyingIn(cell, isNamed))
                    .OfType<string>()
                    .Distinct()
                    .OrderBy(name => name.Length)
                    .ToArray()
                    is [var first, ..] names
                && Array.Find(names, name => !name.StartsWith(first, StringComparison.Ordinal)) is { } other
            )
            {
                table.Reading.Warn(
                    $"{table.Name}: column '{table.Header[column]}' names several underlyings, such as {first} and {other}, but all rows get one {shared}; give each its own in columns, or price them apart"
                );
                return;
            }
        }

        if (
            // A forward start's strike is a ratio.
            (found.ContainsKey(Field.Spot) || !found.ContainsKey(StructureFields.StrikeTime))
            && found.TryGetValue(found.ContainsKey(Field.Spot) ? Field.Spot : Field.Strike, out int levels)
            && UnusualSizes.Numbers(table, levels).Where(level => level > 0).ToArray() is [_, ..] sizes
            && sizes.Max() > WidestStrikes * sizes.Min()
        )
        {
            table.Reading.Warn(
                $"{table.Name}: column '{table.Header[levels]}' runs from {sizes.Min()} to {sizes.Max()}, as if for several underlyings, but all rows get one {shared}"
            );
        }
    }

    /// <summary>An option's symbol and a currency pair are known by their form, and any other text only under a fitting name.</summary>
    private static string? UnderlyingIn(string cell, bool isNamed) =>
        OptionSymbol.Parse(cell)?.Root
        ?? (
            Currencies.IsPair(cell) || (isNamed && !NumberText.IsNumber(cell))
                ? HeaderName.Letters(cell).ToUpperInvariant()
                : null
        );
}
