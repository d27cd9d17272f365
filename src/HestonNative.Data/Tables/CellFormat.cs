namespace HestonNative.Data;

/// <summary>How a column writes its numbers and dates.</summary>
internal readonly record struct CellFormat(DecimalMark Decimal, DateOrder DateOrder, double Divisor)
{
    // A mark that is both leaves every number in doubt that has two readings.
    private const DecimalMark InDoubt = DecimalMark.Point | DecimalMark.Comma;

    /// <summary>What an amount is multiplied by, under a name such as "Notional (mm)".</summary>
    public double Multiple { get; init; } = 1;

    /// <summary>Whether its name says that its amounts are those of a year.</summary>
    public bool IsAnnual { get; init; }

    /// <summary>Whether a spreadsheet's day numbers count from 1904, and not from 1900.</summary>
    public bool CountsFrom1904 { get; init; }

    /// <summary>The format of a value on the command line.</summary>
    public static CellFormat OfFlags(DateOrder order) => new(DecimalMark.Auto, order, 1);

    /// <summary>
    /// The format of every column, from the cells that can be read only one way. The user's choice comes first, then a column's
    /// own evidence, then that of the other columns that are used, and then that of the rest.
    /// </summary>
    public static CellFormat[] Infer(Table table, IEnumerable<int> columns)
    {
        ReadOptions options = table.Reading.Options;
        Dictionary<int, (DecimalMark Mark, DateOrder Order)> shown =
            columns.Distinct().ToDictionary(at => at, at => Shown(table, at));
        DateOrder anyOrder = shown.Values.Aggregate(DateOrder.Auto, (all, own) => all | own.Order);
        DecimalMark anyMark = shown.Values.Aggregate(DecimalMark.Auto, (all, own) => all | own.Mark);
        anyMark = anyMark == default ? MarkOfOthers(table) : anyMark;
        CellFormat Of(HeaderName name, int column)
        {
            (DecimalMark mark, DateOrder order) = shown.GetValueOrDefault(column);
            mark = table.HasTypedNumbers ? DecimalMark.Auto : First(mark, anyMark);
            return new(First(options.DecimalMark, mark), First(options.DateOrder, order, anyOrder), name.Divisor)
            {
                CountsFrom1904 = table.CountsFrom1904,
            };
        }

        return [.. table.Names.Select(Of)];
    }

    /// <summary>The same with the order of day and month that some other texts show, if it has none.</summary>
    public CellFormat OrShownBy(params IEnumerable<string> texts) =>
        DateOrder == DateOrder.Auto
            ? this with { DateOrder = texts.Aggregate(DateOrder, (all, text) => all | DateText.Evidence(text)) }
            : this;

    private static T First<T>(params T[] choices)
        where T : struct, Enum => Array.Find(choices, choice => !choice.Equals(default(T)));

    /// <summary>A name such as "Expiry (dd/mm/yyyy)" states the order too.</summary>
    private static (DecimalMark, DateOrder) Shown(Table table, int column)
    {
        string name = HeaderName.Letters(table.Header[column]);
        DateOrder order = name.Contains("ddmmyy", StringComparison.Ordinal) ? DateOrder.Dmy : DateOrder.Auto;
        order |= name.Contains("mmddyy", StringComparison.Ordinal) ? DateOrder.Mdy : DateOrder.Auto;
        DecimalMark mark = DecimalMark.Auto;
        foreach (string cell in table.Sample(column))
        {
            bool hasOrder = cell.AsSpan().Count('/') == 2 || (cell.AsSpan().Count('-') == 2 && cell.IndexOf('-') < 3);
            order |= hasOrder ? DateText.Evidence(cell) : DateOrder.Auto;
            mark |= NumberText.Evidence(cell);
        }

        return (mark, order);
    }

    /// <summary>Without any evidence, semicolons and dates with points are signs of a country that groups thousands by points.</summary>
    private static DecimalMark MarkOfOthers(Table table)
    {
        DecimalMark mark = table.Columns.Where(column => table.Holds(column, NumberText.IsNumber))
            .SelectMany(table.Texts)
            .Aggregate(DecimalMark.Auto, (found, cell) => found | NumberText.Evidence(cell));
        bool HasDottedDates(int column) => table.Holds(column, cell => cell.AsSpan().Count('.') == 2 && DateText.IsDate(cell));
        return mark == default && (table.HasSemicolons || table.Columns.Any(HasDottedDates)) ? InDoubt : mark;
    }
}
