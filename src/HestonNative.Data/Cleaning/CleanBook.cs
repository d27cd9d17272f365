namespace HestonNative.Data;

/// <summary>A book under its fields' own names, in plain units, and with the flags filled in. It needs no spot and no model.</summary>
internal static class CleanBook
{
    private static readonly Field[] Times =
        [Field.Maturity, BookFields.BarrierStart, BookFields.BarrierEnd, StructureFields.StrikeTime];

    private static readonly Field[] Amounts =
    [
        Field.Strike,
        BookFields.LowerBarrier,
        BookFields.UpperBarrier,
        BookFields.Level,
        StructureFields.PastFixings,
        StructureFields.AutocallLevel,
        StructureFields.CouponLevel,
    ];

    // A flag of some other fields applies only to the rows that it suits, so it is not written into all.
    private static readonly Field[] OfEveryRow =
    [
        .. new[] { Field.Type, Field.Exercise, Field.Strike, Field.ValuationDate, Field.Tenors },
        .. new[] { BookFields.StartDate, BookFields.SettlementDays, StructureFields.LevelUnit },
        .. BookFields.Market,
        .. BookFields.Model,
        .. BookFields.Jumps,
    ];

    public static CleanTable Of(Reading reading, Fallbacks fallbacks, CancellationToken cancellation) =>
        reading.Explained(() =>
        {
            var columns = new BookColumns(BookReader.Open(reading), fallbacks);
            columns.Explain(fallbacks.Curves);
            List<(string[] Written, string[] Plain)> rows = [];
            void Keep(BookLine line) =>
                rows.Add((line.Cells, Array.ConvertAll(BookFields.All, field => Shown(field, line, reading))));
            Book book = BookReader.ReadRows(columns, fallbacks with { StandsIn = true }, cancellation, Keep);
            int[] places = [.. Enumerable.Range(0, rows.Count)];
            CleanColumn OfField(Field field) =>
                new(field.Name, [.. rows.Select(row => row.Plain[field.BookIndex])], BookFields.HoldsNumber(field));
            IEnumerable<CleanColumn> others =
                from column in columns.Table.Header.Index().DistinctBy(one => one.Item)
                where !columns.Found.ContainsValue(column.Index) && !BookColumns.IsKnown(column.Item)
                where column.Item is not ("" or "row" or BookReader.LeftOut) && HeaderName.Letters(column.Item) != "rf"
                select CleanColumn.Of(column.Item, places, row => rows[row].Written.ElementAtOrDefault(column.Index));
            return new CleanTable(
                TableKind.Book,
                [
                    .. BookFields.All.Select(field => WithDatesOfRules(OfField(field), field, book)),
                    .. others,
                    CleanColumn.Of("row", places, row => (double?)book.Line!(row)),
                    CleanColumn.Of(BookReader.LeftOut, places, book.WhyUnread),
                ],
                reading.Notes
            );
        });

    private static string Shown(Field field, BookLine line, Reading reading)
    {
        bool lacksLife =
            (field == Field.Maturity || field == Field.Expiry) && (line.Of(Field.Maturity) ?? line.Of(Field.Expiry)) is null;
        Cell? cell = line.Of(field) ?? (OfEveryRow.Contains(field) || lacksLife ? reading.Value(field) : null);
        return cell is { } given ? Plain(field, given, (line.Of(Field.Tenors) ?? reading.Value(Field.Tenors)) is not null) : "";
    }

    /// <summary>A rule gives way to its dates, and a barrier's window has been applied to those.</summary>
    private static CleanColumn WithDatesOfRules(CleanColumn column, Field field, Book book)
    {
        bool isWindow = field == BookFields.BarrierStart || field == BookFields.BarrierEnd;
        string Shown(string cell, int row) =>
            isWindow && book.DatesOfRules.ContainsKey((row, BookFields.BarrierTimes))
                ? ""
                : book.DatesOfRules.GetValueOrDefault((row, field), cell);
        return column with { Cells = [.. column.Cells.Select(Shown)] };
    }

    /// <summary>A cell that cannot be read stays as it was written.</summary>
    private static string Plain(Field field, Cell cell, bool keepsMonths)
    {
        string Time(Cell time) =>
            keepsMonths && Tenors.Months(time) is { } months ? $"{months}m"
            : time.Years is { } years ? CleanColumn.Text(years)
            : time.Moment.Text;

        static string Amount(Cell item) =>
            item.IsShare ? $"{CleanColumn.Text(Math.Round(100 * item.Ratio, 12))}%" : CleanColumn.Text(item.Amount);
        try
        {
            return field switch
            {
                _ when field == Field.Type => Words.BookTypeOf(cell.Text) is { } type ? Words.Of(type) : cell.Text,
                _ when field == Field.Exercise => Words.Of(Words.Style(cell)),
                _ when field == Field.Expiry || field == Field.ValuationDate || field == BookFields.StartDate => cell.Moment.Text,
                _ when Times.Contains(field) => Time(cell),
                _ when Amounts.Contains(field) && !BookFields.HoldsList(field) && NumberText.IsNumber(cell.Text) => Amount(cell),
                _ when Amounts.Contains(field) => string.Join(' ', ListText.Items(cell).Select(Amount)),
                _ when BookFields.HoldsList(field) => string.Join(' ', ListText.Items(cell).Select(Time)),
                _ when (field == BookFields.CashDividends || BookFields.Model.Contains(field)) && cell.Text.Contains(':') =>
                    string.Join(
                        ' ',
                        ListText.Pairs(cell, "").Select(pair => $"{Time(pair.Time)}:{CleanColumn.Text(pair.Value.Ratio)}")
                    ),
                _ => NumberText.IsNumber(cell.Text) ? CleanColumn.Text(cell.Ratio) : cell.Text,
            };
        }
        catch (InvalidInputException)
        {
            return cell.Text;
        }
    }
}
