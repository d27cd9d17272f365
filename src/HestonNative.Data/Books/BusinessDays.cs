namespace HestonNative.Data;

/// <summary>The weekdays that are no holidays, and the schedules that rules make of them.</summary>
internal sealed class BusinessDays(IReadOnlySet<DateOnly> holidays)
{
    public static BusinessDays Weekdays { get; } = new(new HashSet<DateOnly>());

    /// <summary>Reads the column of a table that is named for dates, or else its first that holds one.</summary>
    public static BusinessDays Read(Source file, ReadOptions options)
    {
        static int Score(string[] cells) =>
            cells.Any(DateText.IsDate) ? 1
            : cells.Any(IsHeading) ? 2
            : 0;
        Table table = Table.Read(new(file, options, [Field.ValuationDate]), Score, "a date like 2026-12-25");
        bool hasHeader = !table.Header.Any(DateText.IsDate);
        int column = Array.FindIndex(table.Header, hasHeader ? IsHeading : DateText.IsDate);
        CellFormat format = CellFormat.Infer(table, [column])[column].OrShownBy(table.Header[column]);

        // Without a header, the first date was taken for one. A row may list several.
        IEnumerable<DateOnly> Dates(string[] cells, string place) =>
            from cell in cells.Index()
            where cell.Index == column ? cell.Item.Length > 0 : table.Count == 0 && DateText.IsDate(cell.Item)
            select new Cell($"{place}: the holiday", cell.Item, format).Moment.Date;

        IEnumerable<DateOnly> ofRows = table.Data.SelectMany(one => Dates(one.Cells, table.Place(one.Row)));
        return new(ofRows.Concat(hasHeader ? [] : Dates(table.Header, file.Name)).ToHashSet());
    }

    /// <summary>The business day that comes some business days after a date.</summary>
    public DateOnly After(DateOnly date, int days)
    {
        for (; days > 0; days -= IsOpen(date) ? 1 : 0)
        {
            date = date.AddDays(1);
        }

        return date;
    }

    /// <summary>
    /// A rule's dates after one day and before the expiry, ascending. They are counted back from the expiry, so that they stay as the
    /// trade ages.
    /// </summary>
    public IEnumerable<DateOnly> Schedule(ScheduleRule rule, DateOnly after, DateOnly expiry) =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(steps => rule.Before(expiry, steps))
            .TakeWhile(date => date > after.AddMonths(-1))
            .Where(date => rule.Days != 1 || IsOpen(date))
            .Select(date => Rolled(date, staysInMonth: rule.Months > 0))
            .Where(date => date > after && date < expiry)
            .Distinct()
            .Order();

    private static bool IsHeading(string cell) => HeaderName.Letters(cell) is "date" or "dates" or "holidaydate";

    private bool IsOpen(DateOnly date) =>
        date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday) && !holidays.Contains(date);

    /// <summary>The next business day, or the one before if the next is in another month and must not be.</summary>
    private DateOnly Rolled(DateOnly date, bool staysInMonth)
    {
        DateOnly next = After(date.AddDays(-1), 1);
        if (!staysInMonth || next.Month == date.Month)
        {
            return next;
        }

        while (!IsOpen(date))
        {
            date = date.AddDays(-1);
        }

        return date;
    }
}
