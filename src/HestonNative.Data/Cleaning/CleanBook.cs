namespace HestonNative.Data;

/// <summary>A book under its fields' own names, in plain units, and with the flags filled in. It needs no spot and no model.</summary>
internal static class CleanBook
{
    private static readonly Field[] Times =
        [Field.Maturity, BookFields.BarrierStart, BookFields.BarrierEnd, StructureFields.StrikeTime],
        Schedules =
        [BookFields.ExerciseTimes, BookFields.BarrierTimes, StructureFields.AverageTimes, StructureFields.AutocallTimes],
        Amounts = [StructureFields.PastFixings, StructureFields.AutocallLevel, StructureFields.CouponLevel];

    public static CleanTable Of(Stream stream, Reading reading, Fallbacks fallbacks, CancellationToken cancellation) =>
        reading.Explained(() =>
        {
            var columns = new BookColumns(BookReader.Open(stream, reading), fallbacks);
            columns.Explain(fallbacks.Curves);
            Table table = columns.Table;
            Book book = BookReader.ReadRows(columns, fallbacks with { StandsIn = true }, cancellation);
            string[][] rows = [.. Enumerable.Range(0, table.Count).Select(table.Row).Where(cells => !table.IsDecoration(cells))];
            int[] places = [.. Enumerable.Range(0, rows.Length)];
            Cell? Own(Field field, string[] cells) =>
                columns.Found.TryGetValue(field, out int column) && cells.ElementAtOrDefault(column) is [_, ..] text
                    ? new(field.Name, text, columns.Formats[column])
                    : null;

            // A flag of some other fields applies only to the rows that it suits, so it is not written into all.
            Field[] ofEveryRow =
            [
                Field.Type,
                Field.Exercise,
                Field.Strike,
                BookFields.StartDate,
                Field.ValuationDate,
                Field.Tenors,
                BookFields.SettlementDays,
                .. BookFields.Market,
                .. BookFields.Model,
                .. BookFields.Jumps,
            ];
            CleanColumn OfField(Field field) =>
                new(
                    field.Name,
                    Array.ConvertAll(rows, cells =>
                        (
                            Own(field, cells)
                            ?? (
                                ofEveryRow.Contains(field)
                                || (
                                    (field == Field.Maturity || field == Field.Expiry)
                                    && (Own(Field.Maturity, cells) ?? Own(Field.Expiry, cells)) is null
                                )
                                    ? reading.Value(field)
                                    : null
                            )
                        )
                            is { } cell
                            ? Plain(field, cell, (Own(Field.Tenors, cells) ?? reading.Value(Field.Tenors)) is not null)
                            : ""
                    ),
                    BookFields.HoldsNumber(field)
                );
            return new CleanTable(
                TableKind.Book,
                [
                    .. BookFields.All.Select(field => WithDatesOfRules(OfField(field), field, book)),
                    .. table
                        .Header.Index()
                        .Where(one =>
                            !columns.Found.ContainsValue(one.Index)
                            && one.Item is not ("" or "row" or BookReader.LeftOut)
                            && !BookColumns.IsKnown(one.Item)
                            && HeaderName.Letters(one.Item) != "rf"
                        )
                        .DistinctBy(one => one.Item)
                        .Select(one => CleanColumn.Of(one.Item, rows, cells => cells.ElementAtOrDefault(one.Index))),
                    CleanColumn.Of("row", places, row => (double?)book.Line!(row)),
                    CleanColumn.Of(BookReader.LeftOut, places, book.WhyUnread),
                ],
                reading.Notes
            );
        });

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

        try
        {
            return field switch
            {
                _ when field == Field.Type => Words.BookTypeOf(cell.Text) is { } type ? Words.Of(type) : cell.Text,
                _ when field == Field.Exercise => Words.Of(Words.Style(cell)),
                _ when field == Field.Expiry || field == Field.ValuationDate || field == BookFields.StartDate => cell.Moment.Text,
                _ when Times.Contains(field) => Time(cell),
                _ when Schedules.Contains(field) => string.Join(' ', ListText.Items(cell).Select(Time)),
                _ when Amounts.Contains(field) => string.Join(
                    ' ',
                    ListText.Items(cell).Select(item => CleanColumn.Text(item.Amount))
                ),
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
