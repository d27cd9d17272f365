namespace HestonNative.Data;

/// <summary>The columns that turn a book's option into a position, each of which is also a flag.</summary>
internal static class PositionCells
{
    public static Field Quantity { get; } =
        new("quantity", "how many options are held; negative if they were sold (default 1)", "qty position contracts lots units");

    public static Field Notional { get; } = new("notional", "the same as quantity, for a row that has none", "nominal");

    public static Field Side { get; } = new("side", "buy (default) or sell, or long or short", "buysell longshort bs direction");

    public static Field Multiplier { get; } =
        new(
            "multiplier",
            "the options in one unit of quantity, such as 100 (default 1)",
            "contractsize lotsize contractmultiplier"
        );

    public static Field[] Fields { get; } = [Quantity, Notional, Side, Multiplier];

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
                    ? throw new InvalidInputException(
                        fields[0].Name,
                        $"{fields[0].Name} is missing; fill it in, or give {fields[0].Flag} for such rows"
                    )
                    : null
            );

        (Cell? amount, Cell? side) = (Need(Quantity, Notional), cells(Side) ?? reading.Value(Side));
        double quantity = Models.Require.Between(
            "quantity",
            amount?.Amount ?? 1,
            -Models.Require.LargestAmount,
            Models.Require.LargestAmount
        );
        if (amount is null && columns.Count > 0)
        {
            reading.Warn(
                $"{reading.Name} has no quantity or notional, so each row counts once; name such a column with --column quantity=NAME"
            );
        }

        if (cells(Quantity) is not null && cells(Notional) is not null)
        {
            reading.Warn($"{reading.Name} has rows with both a quantity and a notional, for which the quantity was used");
        }

        side ??= quantity > 0 ? Need(Side) : null;
        bool isSold = side is { } word ? IsSold(word) : quantity < 0;
        return quantity < 0 && !isSold
            ? throw side!.Value.Bad("sell or short, since the quantity is negative")
            : (isSold ? -1 : 1) * Math.Abs(quantity) * Models.Require.Positive("multiplier", Need(Multiplier)?.Amount ?? 1);
    }

    private static bool IsSold(Cell cell) =>
        (NumberText.Lenient(cell.Text), HeaderName.Letters(cell.Text)) switch
        {
            (1, _) or (null, "buy" or "b" or "bought" or "long" or "l") => false,
            (-1, _) or (null, "sell" or "s" or "sold" or "short") => true,
            _ => throw cell.Bad("buy or sell, or long or short"),
        };
}
