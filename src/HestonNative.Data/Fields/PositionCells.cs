namespace HestonNative.Data;

/// <summary>The columns that turn a book's option into a position, each of which is also a flag.</summary>
internal static class PositionCells
{
    public static Field Quantity { get; } =
        new(
            "quantity",
            "how many options are held; negative if they were sold",
            "qty position pos contracts lots units holding netquantity netqty netposition"
        );

    public static Field Notional { get; } = new("notional", "the same as quantity, for a row that has none", "nominal");

    /// <summary>A clearing house lists what is held and what is sold apart. These are columns, and no flags.</summary>
    public static Field Long { get; } = new("long_quantity", "", "longqty longposition longpos long buyquantity buyqty");

    /// <inheritdoc cref="Long"/>
    public static Field Short { get; } = new("short_quantity", "", "shortqty shortposition shortpos short sellquantity sellqty");

    public static Field Side { get; } =
        new("side", "buy (default) or sell, or long or short", "buysell longshort bs ls direction");

    public static Field Multiplier { get; } =
        new(
            "multiplier",
            "the options in one unit of quantity, such as 100 (default 1, or 100 for an OCC symbol)",
            "contractsize lotsize contractmultiplier mult"
        );

    public static Field[] Amounts { get; } = [Quantity, Notional, Long, Short];

    public static Field[] Fields { get; } = [Quantity, Notional, Side, Multiplier];

    public static Field[] Columns { get; } = [.. Fields, Long, Short];

    /// <summary>The signed number of options of a row.</summary>
    /// <param name="cells">The row's cell for a field, if it has one.</param>
    /// <param name="columns">The fields that have a column.</param>
    /// <param name="reading">The flags, and the place for warnings.</param>
    public static double Read(Func<Field, Cell?> cells, IReadOnlyCollection<Field> columns, Reading reading)
    {
        // In a column of these, an empty cell is no reason to take the default.
        Cell? Need(params Field[] fields) =>
            fields.Select(cells).Concat(fields.Select(reading.Value)).FirstOrDefault(cell => cell is not null)
            ?? (
                fields.Any(columns.Contains)
                    ? throw fields[0].Missing(
                        $"{fields[0].Name} is missing; fill it in, or give {fields[0].Option} for such rows"
                    )
                    : null
            );

        Cell? amount = Need(Amounts),
            side = cells(Side) ?? reading.Value(Side);
        double quantity = Models.Require.Between(
            "quantity",
            amount?.Amount ?? 1,
            -Models.Require.LargestAmount,
            Models.Require.LargestAmount
        );
        if (cells(Quantity) is not null && cells(Notional) is not null)
        {
            reading.Warn($"{reading.Name} has rows with both a quantity and a notional, for which the quantity was used");
        }

        side ??= quantity > 0 ? Need(Side) : null;
        bool isSold = side is { } word ? IsSold(word.Text) ?? throw word.Bad("buy or sell, or long or short") : quantity < 0;
        return quantity < 0 && !isSold
            ? throw side!.Value.Bad("sell or short, since the quantity is negative")
            : (isSold ? -1 : 1) * Math.Abs(quantity) * Models.Require.Positive("multiplier", Need(Multiplier)?.Amount ?? 1);
    }

    /// <summary>Null for a text that names neither side, or both. A broker writes such as "Sell to Open" or "YOU BOUGHT".</summary>
    public static bool? IsSold(string text)
    {
        bool sells =
                text is "S" or "s"
                || NumberText.Lenient(text) == -1
                || Words.Says(text, "sell|sold|sld|sto|stc|written|short(?! term| dated)"),
            buys =
                text is "B" or "b" or "L" or "l" || NumberText.Lenient(text) == 1 || Words.Says(text, "buy|bought|bot|bto|long");
        return sells == buys ? null : sells;
    }
}
