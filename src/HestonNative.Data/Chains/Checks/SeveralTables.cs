namespace HestonNative.Data;

/// <summary>Refuses a sheet that holds more than one table of quotes, and names the range of each.</summary>
internal static class SeveralTables
{
    private const int MostShown = 6;

    /// <summary>A header may be repeated above each group of one chain. One with other columns starts another table.</summary>
    public static void RequireOneHeader(Table table)
    {
        bool IsOther(string[] cells) =>
            !table.RepeatsHeader(cells)
            && !cells.Any(Table.IsValue)
            && cells.Count(ChainFields.IsKnown) >= 3
            && cells.Any(ChainFields.IsStrike)
            && cells.Where((cell, column) => ChainFields.IsKnown(cell) && !Agrees(table.Header.At(column), cell)).Any();
        int[] starts = [.. table.Rows.SkipLast(1).Where(row => IsOther(table.Row(row)))];
        if (starts.Length > 0)
        {
            throw Refusal(table, starts, "they have different columns");
        }
    }

    /// <summary>Under one header, the parts must not have strikes far apart, or quote the same options differently.</summary>
    public static void RequireOneChain(Table table, List<RawQuote> quotes)
    {
        int[] starts = [.. table.Rows.Where(row => table.RepeatsHeader(table.WrittenRow(row)))];
        int PartOf(RawQuote quote) => ~Array.BinarySearch(starts, quote.Row);
        (double Low, double High)[] spans =
        [
            .. quotes
                .Where(quote => quote.Strike > 0)
                .GroupBy(PartOf, quote => quote.Strike)
                .Select(strikes => (strikes.Min(), strikes.Max()))
                .Order(),
        ];
        bool areApart = spans
            .Index()
            .Skip(1)
            .Any(span => span.Item.Low > Underlyings.WidestGap * spans[..span.Index].Max(lower => lower.High));
        int repeated = quotes
            .Where(quote => quote.Type is not null)
            .GroupBy(quote => (quote.Option, quote.Today))
            .Where(option => option.DistinctBy(PartOf).Count() > 1 && Mixtures.Disagree(option))
            .Sum(option => option.Count());
        if (areApart || repeated > quotes.Count / 2)
        {
            throw Refusal(table, starts, areApart ? "their strikes are far apart" : "they quote the same options differently");
        }
    }

    /// <summary>A matrix has ended if, after a row that is none of its own, the labels of its rows come again.</summary>
    public static void RequireOneMatrix(Table table, QuoteBlock[] blocks)
    {
        int[] values = [.. blocks.Select(block => block.Columns[ChainFields.Volatility])],
            edges = [.. blocks[0].Columns.Where(use => VolMatrix.Edges.Contains(use.Key)).Select(use => use.Value)];
        Dictionary<string, int> seen = [];
        List<int> starts = [];
        int lastBreak = -1,
            lastOwn = -1;
        for (int row = 0; row < table.Count; row++)
        {
            string[] cells = table.Row(row);
            string key = string.Join('|', edges.Append(blocks[0].ColumnOf(ChainFields.Date)).Select(cells.At));
            if (!edges.Select(cells.At).Any(VolMatrix.IsLabel) || !values.Select(cells.At).Any(NumberText.IsNumber))
            {
                lastBreak = lastOwn == row - 1 ? row : lastBreak;
                continue;
            }

            if (seen.TryGetValue(key, out int earlier) && earlier < lastBreak)
            {
                starts.Add(lastBreak);
                seen.Clear();
            }

            seen[key] = lastOwn = row;
        }

        if (starts.Count > 0)
        {
            throw Refusal(table, [.. starts], "the labels of their rows repeat", blocks.Max(block => block.Columns.Values.Max()));
        }
    }

    public static InvalidInputException Refusal(Table table, IReadOnlyList<Rectangle> ranges, string reason) =>
        new(
            ErrorCode.Conflict,
            "range",
            $"{table.Name} holds {ranges.Count} tables, since {reason}; choose one with "
                + $"{Phrase.Join(" or ", ranges.Take(MostShown).Select(range => new Remedy("range", range.ToString())))}"
        );

    private static InvalidInputException Refusal(Table table, int[] starts, string reason, int? lastColumn = null)
    {
        int Last(int first) => lastColumn ?? Math.Max(table.Header.Length, first < 0 ? 0 : table.Row(first).Length) - 1;
        Rectangle Range(int first, int next) => table.RangeOf(first, next - 1, Last(first));
        return Refusal(table, [.. starts.Prepend(-1).Zip(starts.Append(table.Count), Range)], reason);
    }

    /// <summary>A joined header holds its lower row's name.</summary>
    private static bool Agrees(string header, string name) =>
        HeaderName.Letters(header).Contains(HeaderName.Letters(name), StringComparison.Ordinal);
}
