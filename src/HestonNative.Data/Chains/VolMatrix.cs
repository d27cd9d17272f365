namespace HestonNative.Data;

/// <summary>A table of volatilities with strikes, shares of the spot or deltas along one edge, and maturities along the other.</summary>
internal static class VolMatrix
{
    // Strikes lie within this many logarithms of the spot.
    private const double NearSpot = 0.7;

    /// <summary>The fields that can run along an edge.</summary>
    public static Field[] Edges { get; } = [Field.Maturity, Field.Expiry, Field.Strike, ChainFields.Delta];

    /// <summary>How many strikes, tenors, dates or deltas a row has beside its corner; 0 if it has no corner, or too few.</summary>
    public static int Labels(string[] cells) =>
        cells.Count(IsLabel) is >= 2 and var count
        && IsEdge(cells)
        && (!IsLabel(cells[0]) || cells.Any(cell => HeaderName.Of(cell).IsOf(Edges)))
            ? count
            : 0;

    /// <summary>One tenor before plain numbers, which no edge of a matrix has.</summary>
    public static bool IsRowOfQuotes(string[] cells) =>
        Array.FindAll(cells, IsLabel) is [var first, .. var rest]
        && IsTenor(first)
        && SmilePoint.Labelled(first) is null
        && rest.All(NumberText.IsNumber);

    /// <summary>A row of labels after the user's maps.</summary>
    public static string[] Mapped(string[] labels, Reading reading) =>
        Array.ConvertAll(labels, label => Table.Mapped(Edges.SelectMany(reading.Maps), label));

    /// <summary>A block for each labelled column, or null if the table is no matrix. Its labels may stand over a row of bids and asks.</summary>
    public static QuoteBlock[]? Blocks(Table table, ChainLayout layout, double? spot)
    {
        string[] header = Mapped(table.Header, table.Reading),
            labels = Labels(header) > 0 ? header : Spread(Mapped(table.Titles.LastOrDefault() ?? [""], table.Reading), header);
        if (
            Labels(labels) == 0
            || IsUnderHeader(table)
            || (layout.HasPoints && layout.Source is not null && layout.Find(layout.Source) is not [0])
        )
        {
            return null;
        }

        int width = MatrixColumns.Width(table, labels);
        Dictionary<Field, int> named = ChainFields
            .Shared.Select(field => (field, Column: layout.Find(field).FirstOrDefault(-1)))
            .Where(pair => pair.Column > 0 && pair.Column < width)
            .ToDictionary();
        int[] columns = [.. MatrixColumns.OfQuotes(table, labels[..width]).Except(named.Values)];
        Field? first = Array.Find(ChainFields.Shared, field => layout.Find(field) is [0, ..]);
        bool namesPoints = named.ContainsKey(Field.Strike) || named.ContainsKey(ChainFields.Delta),
            startsWithEdge = !namesPoints && !IsLabel(labels[0]) && StartsWithEdge(table, first, named),
            isSmileAcross = startsWithEdge
                ? IsSmileAcross(table, first, [.. columns.Select(at => labels[at])], spot)
                : !namesPoints,
            isDelta =
                named.ContainsKey(ChainFields.Delta) || table.Header[0].Contains("delta", StringComparison.OrdinalIgnoreCase);
        Field points = isDelta ? ChainFields.Delta : Field.Strike;
        if (startsWithEdge)
        {
            named[isSmileAcross ? (named.ContainsKey(Field.Expiry) ? Field.Maturity : Field.Expiry) : points] = 0;
        }
        else if (first is not null && !Edges.Contains(first))
        {
            named[first] = 0;
        }
        else if (!IsLabel(labels[0]) && table.Sample(0).Distinct().ToArray() is [var only] && DateText.IsDate(only))
        {
            named.TryAdd(ChainFields.Date, 0);
        }

        var format = new CellFormat(table.Reading.Options.DecimalMark, table.Reading.Options.DateOrder, 1);
        format = format.OrShownBy(labels);
        CellFormat ofTimes = format with { Divisor = TimeUnit(table.Corner[^1]) };
        return
        [
            .. columns.Select(column => new QuoteBlock(new(named) { [ChainFields.Volatility] = column })
            {
                Point = isSmileAcross ? new Cell(points.Name, labels[column], format) : null,
                Time = isSmileAcross ? null : new Cell("maturity", labels[column], ofTimes),
            }),
        ];
    }

    /// <summary>How many of the unit of time that a name states make a year; 1 if it states none.</summary>
    public static double TimeUnit(string name) => HeaderName.PerYear(HeaderName.Of(name).Unit) ?? 1;

    public static bool IsLabel(string text) =>
        NumberText.IsNumber(text) || IsTenor(text) || DateText.IsDate(text) || SmilePoint.Labelled(text) is not null;

    public static bool IsTenor(string text) =>
        text is [.., not (>= '0' and <= '9' or '%' or '.')]
        && new Cell("", text, new(DecimalMark.Point, DateOrder.Auto, 1)).Years is not null;

    /// <summary>A row of a book or a curve has numbers too, but beside a date or a side.</summary>
    private static bool IsEdge(string[] cells)
    {
        bool IsTerm(string cell) => DateText.IsDate(cell) || Words.TypeOf(cell) is not null;
        return !cells.Any(NumberText.IsNumber) || !cells.Skip(1).Any(IsTerm);
    }

    /// <summary>Whether the row above has a different word over each cell, and so is the header that was not understood.</summary>
    private static bool IsUnderHeader(Table table) =>
        table.Titles.LastOrDefault() is { } above
        && !above.Any(IsLabel)
        && above.Where(cell => cell.Length > 0).Distinct().Count() >= table.Header.Count(cell => cell.Length > 0);

    /// <summary>Before a column of times, the first may hold a ticker, a row's number, the spot or the date of the quotes.</summary>
    private static bool StartsWithEdge(Table table, Field? first, Dictionary<Field, int> named)
    {
        int times = named.GetValueOrDefault(Field.Expiry, named.GetValueOrDefault(Field.Maturity));
        if (times == 0 || Edges.Contains(first))
        {
            return true;
        }

        string[] cells = table.Sample(0);
        return first is null
            ? cells.Any(IsLabel) && cells.Distinct().Count() > 1 && !AreRowNumbers(table.Header[0], cells)
            : first == ChainFields.Date && !named.ContainsKey(Field.Expiry) && AreOneToOne(cells, table.Sample(times));
    }

    private static bool AreRowNumbers(string name, string[] cells) =>
        cells.All(cell => int.TryParse(cell, out _))
        && (name.Length == 0 || NumberText.Lenient(cells[^1]) - NumberText.Lenient(cells[0]) == cells.Length - 1);

    /// <summary>Each tenor has its own date of expiry, whereas one date of quotes has many tenors.</summary>
    private static bool AreOneToOne(string[] dates, string[] tenors) =>
        dates.Zip(tenors).Distinct().Count() is > 1 and var pairs
        && pairs == dates.Distinct().Count()
        && pairs == tenors.Distinct().Count();

    /// <summary>Each label of an upper row, repeated over the columns below it that hold quotes.</summary>
    private static string[] Spread(string[] upper, string[] header)
    {
        string last = "";
        return
        [
            .. header.Select(
                (name, column) =>
                    (last = upper.ElementAtOrDefault(column) is [_, ..] own ? own : last) is var label
                    && ChainFields.IsPerQuote(name)
                        ? label
                        : ""
            ),
        ];
    }

    /// <summary>How plainly an edge is a smile (above 0) or times (below 0). "25d" could be either, but is more often days.</summary>
    private static int Lean(string[] edge) =>
        edge.Any(text => text.Contains('%') || (SmilePoint.Labelled(text) is not null && !IsTenor(text))) ? 2
        : edge.Any(text => DateText.IsDate(text) || (IsTenor(text) && SmilePoint.Labelled(text) is null)) ? -2
        : edge.Any(IsTenor) ? -1
        : 0;

    /// <summary>Of two edges of plain numbers, the strikes are those near the spot, or else what the corner names.</summary>
    private static bool IsSmileAcross(Table table, Field? first, string[] across, double? spot)
    {
        if (first is not null && table.NamedColumn(first) is not null)
        {
            return first == Field.Maturity || first == Field.Expiry;
        }

        string corner = table.Corner[0];
        string[] down = table.Sample(0);
        if (Lean(across) != Lean(down) || spot is null)
        {
            return Lean(across) >= Lean(down);
        }

        bool IsNear(string[] edge) =>
            NumberText.Lenient(edge.At(edge.Length / 2)) is > 0 and var middle
            && Math.Abs(Math.Log(middle / spot.Value)) < NearSpot;
        HeaderName name = HeaderName.Of(corner);
        return IsNear(across) != IsNear(down) && !corner.Contains("delta", StringComparison.OrdinalIgnoreCase) ? IsNear(across)
            : name.IsOf(Field.Maturity, Field.Expiry) ? true
            : name.IsOf(Field.Strike, ChainFields.Delta) ? false
            : throw table.Reading.Doubt(
                Field.Strike,
                "it looks like a volatility matrix, but it is not clear which edge holds the strikes; write strikes near the spot or as 90%, and maturities as dates or as tenors such as 3m"
            );
    }
}
