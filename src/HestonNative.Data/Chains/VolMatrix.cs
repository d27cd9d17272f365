namespace HestonNative.Data;

/// <summary>A table of implied volatilities with strikes along one edge and maturities along the other.</summary>
internal static class VolMatrix
{
    /// <summary>Whether a row is a corner and then strikes, tenors or dates.</summary>
    public static bool IsHeader(string[] cells) =>
        cells.Count(cell => cell.Length > 0) >= 3
        && !NumberText.IsNumber(cells[0])
        && cells
            .Skip(1)
            .All(text =>
                text.Length == 0
                || new Cell("", text, Lenient).Years is not null
                || NumberText.IsNumber(text)
                || DateText.Find("", text, DateOrder.Dmy) is not null
                || DateText.Find("", text, DateOrder.Mdy) is not null
            );

    private static CellFormat Lenient => new(DecimalMark.Point, DateOrder.Auto, 1);

    /// <summary>Each filled cell with its row's number, its strike and its maturity.</summary>
    public static IEnumerable<(int Row, Cell Strike, Cell Maturity, Cell Volatility)> Entries(
        Table table,
        CellFormat[] formats,
        double spot
    )
    {
        int[] rows = [.. Enumerable.Range(0, table.Count).Where(row => !table.IsDecoration(table.Row(row)))];
        string[] across = [.. table.Header.Skip(1).Where(text => text.Length > 0)],
            down = [.. rows.Select(row => table.Row(row)[0])];

        // Strikes are the edge whose middle value is nearer the spot, unless the other is plainly tenors or dates.
        double Distance(string[] edge) =>
            edge.Select(text =>
                    text.Contains('%') ? 0
                    : NumberText.Parse("", text, DecimalMark.Point) is > 0 and var value ? Math.Abs(Math.Log(value / spot))
                    : double.MaxValue
                )
                .Order()
                .ElementAtOrDefault(edge.Length / 2);
        (double first, double second) = (Distance(across), Distance(down));
        if (Math.Min(first, second) > 0.7 || Math.Max(first, second) < 0.7)
        {
            string corner = HeaderName.Letters(table.Header[0].Split('\\', '/')[0]);
            bool strikesDown = Field.Strike.Rank(new HeaderName(corner, "")) >= 0;
            (first, second) =
                Math.Min(first, second) <= 0.7 && (strikesDown || Field.Maturity.Rank(HeaderName.Of(corner)) >= 0)
                    ? strikesDown
                        ? (1, 0)
                        : (0, 1)
                    : throw new InvalidInputException(
                        "strike",
                        $"{table.Name} looks like a volatility matrix, but it is not clear which edge holds the strikes; "
                            + "write strikes near the spot or as 90%, and maturities as dates or as tenors such as 3m"
                    );
        }

        double timeUnit = HeaderName.Of(table.Header[0].Split('\\', '/')[first < second ? 0 : ^1]).Divisor
            is var divisor
                and not 100
            ? divisor
            : 1;
        foreach (int row in rows)
        {
            string[] cells = table.Row(row);
            table.RequireAligned(cells);
            for (int column = 1; column < cells.Length && column < table.Header.Length; column++)
            {
                CellFormat format = formats[column] with { Divisor = 1 };
                (string strike, string maturity) =
                    first < second ? (table.Header[column], cells[0]) : (cells[0], table.Header[column]);
                if (cells[column].Length > 0)
                {
                    yield return (
                        row,
                        new("strike", strike, format),
                        new("maturity", maturity, format with { Divisor = timeUnit }),
                        new("implied_vol", cells[column], format)
                    );
                }
            }
        }
    }
}
