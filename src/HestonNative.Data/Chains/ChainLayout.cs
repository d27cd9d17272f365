namespace HestonNative.Data;

/// <summary>The columns of one quote in a row. A side-by-side table has two, each with its type.</summary>
internal sealed record QuoteColumns(OptionType? Type, Dictionary<Field, int> Columns);

/// <summary>Works out which column of a chain means what.</summary>
internal static class ChainLayout
{
    /// <param name="table">The chain.</param>
    /// <param name="named">The user's own choice of column, by name or number, for some fields.</param>
    public static QuoteColumns[] Of(Table table, IReadOnlyDictionary<Field, string> named)
    {
        (int Column, OptionType? Side, HeaderName Name)[] names =
        [
            .. table.Header.Select(
                (text, column) =>
                    ChainFields.WithoutSide(HeaderName.Of(text)) is var (side, name) ? (column, side, name) : default
            ),
        ];
        int Find(Field field, Func<int, bool> within) =>
            named.TryGetValue(field, out string? name)
                ? Named(table, field, name, within)
                : field.Find(table, names.Where(entry => within(entry.Column)).Select(entry => (entry.Column, entry.Name)));
        Dictionary<Field, int> Columns(IEnumerable<Field> fields, Func<int, bool> within) =>
            fields.Select(field => (field, column: Find(field, within))).Where(found => found.column >= 0).ToDictionary();

        // Side-by-side tables may repeat the strike or the expiry; the first one serves both sides.
        bool IsFirst(int column) => Array.FindIndex(names, entry => entry.Name == names[column].Name) == column;
        bool Repeats(Field field) =>
            names.Any(entry => entry.Side is null && field.Rank(entry.Name) >= 0 && !IsFirst(entry.Column))
            || names.Any(entry => entry.Name.Key == field.Name + "1" || entry.Name.Key == field.Name + "y");
        bool labelled = names.Any(entry => entry.Side is not null && entry.Name.Key.Length > 0);
        bool twoSided = labelled || Array.Exists(ChainFields.PerSide, Repeats);
        Dictionary<Field, int> shared = Columns(ChainFields.All.Except(ChainFields.PerSide), column =>
            !twoSided || IsFirst(column)
        );
        if (
            shared.TryGetValue(ChainFields.Spot, out int spot)
            && !Enumerable.Range(0, table.Count).Any(row => NumberText.IsNumber(table.Row(row).ElementAtOrDefault(spot) ?? ""))
        )
        {
            // "Underlying" as often holds a ticker as a price.
            shared.Remove(ChainFields.Spot);
        }

        QuoteColumns Side(OptionType? type, Func<int, bool> within) =>
            new(type, shared.Concat(Preferred(Columns(ChainFields.PerSide, within), named)).ToDictionary());
        if (
            labelled
            || (
                !twoSided
                && !shared.ContainsKey(Field.Type)
                && names.Count(entry => entry.Side is not null) == 2
                && Columns(ChainFields.PerSide, _ => true).Count == 0
            )
        )
        {
            // A column named just "call" or "put" holds prices.
            names = labelled
                ? names
                : [.. names.Select(entry => entry.Side is null ? entry : entry with { Name = HeaderName.Of("price") })];
            return
            [
                .. names
                    .Select(entry => entry.Side)
                    .OfType<OptionType>()
                    .Distinct()
                    .Select(type => Side(type, column => names[column].Side == type)),
            ];
        }

        if (!twoSided)
        {
            return [Side(null, _ => true)];
        }

        // The second side starts at the first repeat, or after the strike if that lies between them.
        int first = names.First(entry => Array.Exists(ChainFields.PerSide, field => field.Rank(entry.Name) >= 0)).Column;
        int repeat = names
            .FirstOrDefault(entry =>
                entry.Column > first
                && Array.Exists(ChainFields.PerSide, field => field.Rank(entry.Name) >= 0)
                && !IsFirst(entry.Column)
            )
            .Column;
        int split =
            shared.TryGetValue(Field.Strike, out int strike) && strike > first && (repeat == 0 || strike < repeat)
                ? strike
                : repeat;
        IEnumerable<OptionType?> labels = names
            .Select(entry => entry.Side)
            .Concat(table.Titles.TakeLast(1).SelectMany(row => row).Select(Words.TypeOf));
        bool putsFirst = labels.FirstOrDefault(label => label is not null) == OptionType.Put && labels.Contains(OptionType.Call);
        return
        [
            Side(putsFirst ? OptionType.Put : OptionType.Call, column => column < split),
            Side(putsFirst ? OptionType.Call : OptionType.Put, column => column >= split),
        ];
    }

    private static int Named(Table table, Field field, string name, Func<int, bool> within)
    {
        int[] matches =
        [
            .. Enumerable
                .Range(0, table.Header.Length)
                .Where(column => HeaderName.Letters(table.Header[column]) == HeaderName.Letters(name)),
        ];
        return matches.Length > 0 ? matches.FirstOrDefault(within, -1)
            : int.TryParse(name, out int number) && number >= 1 && number <= table.Header.Length ? number - 1
            : throw new InvalidInputException(
                "column",
                $"{table.Name} has no column '{name}' for {field.Name}; its columns are {string.Join(", ", table.Header)}"
            );
    }

    /// <summary>One source of quotes: what the user named, else bid and ask, a price, implied volatility, and last of all the last trade.</summary>
    private static IEnumerable<KeyValuePair<Field, int>> Preferred(
        Dictionary<Field, int> found,
        IReadOnlyDictionary<Field, string> named
    )
    {
        Field[][] sources =
        [
            [ChainFields.Bid, ChainFields.Ask],
            [ChainFields.Price],
            [ChainFields.Volatility],
            [ChainFields.Last],
        ];
        Field[] best = sources
            .Where(source => Array.TrueForAll(source, found.ContainsKey))
            .OrderBy(source => !source.Any(named.ContainsKey))
            .FirstOrDefault()
            ?? [];
        return found.Where(pair => best.Contains(pair.Key));
    }
}
