namespace HestonNative.Data;

/// <summary>The rows of one curve on one day, out of a table that may hold several.</summary>
internal sealed class CurveRows
{
    // A day's curve may stand for the next so many days, as over a weekend.
    private const int MostDaysOld = 7;

    private readonly Table _table;

    public CurveRows(Table table)
    {
        _table = table;
        Rows = [.. table.Data];
        if (table.Reading.Value(CurveFields.Name) is { Text: var name })
        {
            (int, string[])[] named = Array.FindAll(Rows, one => one.Cells.Contains(name, StringComparer.OrdinalIgnoreCase));
            Rows = named.Length > 0 ? named : Rows;
            NameInHeader = named.Length > 0 ? null : name;
        }
    }

    public (int Row, string[] Cells)[] Rows { get; private set; }

    /// <summary>The curve's name if no row has it, so that its columns must.</summary>
    public string? NameInHeader { get; }

    /// <summary>The words above the table.</summary>
    public string Title => string.Join(' ', _table.Titles.SelectMany(cells => cells).Where(cell => !VolMatrix.IsLabel(cell)));

    /// <summary>A column's cells that are not blank.</summary>
    public string[] Column(int column) => [.. Rows.Select(one => one.Cells.At(column)).Where(cell => !IsBlank(cell))];

    /// <summary>How many rows differ in one column, or in either of two.</summary>
    public int Distinct(int column, int other = -1) =>
        Rows.DistinctBy(one => (one.Cells.At(column), one.Cells.At(other))).Count();

    public static bool IsBlank(string cell) => cell is "." or "ND" or "nd" || (Words.IsBlank(cell) && cell is not ['#', ..]);

    /// <summary>Keeps the rows of the valuation date, or of the last day before it, and returns that day.</summary>
    public Moment KeepOneDay(int column, CellFormat format)
    {
        bool IsQuoted((int Row, string[] Cells) one) =>
            one.Cells.Where((_, at) => at != column).Count(NumberText.IsNumber)
            > (DateText.IsDateOrDigits(one.Cells.At(column)) ? 0 : 1);
        Rows = Array.FindAll(Rows, IsQuoted);
        DateOnly? today = _table.Reading.Value(Field.ValuationDate)?.Moment.Date;

        // The date that is asked for settles the order of day and month, if the file has it in only one.
        bool HasToday(DateOrder order) => Column(column).Any(cell => DateText.Parse("date", cell, order)?.Date == today);
        if (today is not null && format.DateOrder == DateOrder.Auto && HasToday(DateOrder.Dmy) != HasToday(DateOrder.Mdy))
        {
            format = format with { DateOrder = HasToday(DateOrder.Dmy) ? DateOrder.Dmy : DateOrder.Mdy };
        }

        Moment DayOf((int Row, string[] Cells) one) =>
            Reading.At(_table.Place(one.Row), () => new Cell("date", one.Cells[column], format).Moment);
        DateOnly[] days = [.. Rows.Select(one => DayOf(one).Date).Distinct().Order()];
        bool Serves(DateOnly day) => days.Length == 1 || (day <= today && today.Value.DayNumber - day.DayNumber <= MostDaysOld);
        if (Array.FindAll(days, Serves) is not [.., var chosen])
        {
            throw days.Length == 0
                ? _table.Reading.Doubt(Field.Rate, "it has no rates")
                : _table.Reading.Doubt(
                    Field.ValuationDate,
                    $"it holds the curves of {days.Length} days, from {days[0]:yyyy-MM-dd} to {days[^1]:yyyy-MM-dd}; "
                        + $"pick one of them with {new Remedy(Field.ValuationDate.Name, today is null ? new Moment(days[^1]).Text : null)}"
                );
        }

        if (today is { } wanted && wanted != chosen)
        {
            _table.Reading.Warn($"{_table.Name} has no curve of {wanted:yyyy-MM-dd}, so that of {chosen:yyyy-MM-dd} was used");
        }

        Rows = Array.FindAll(Rows, one => DayOf(one).Date == chosen);
        return new(chosen);
    }

    /// <summary>The refusal for rows that give the same maturity. It names the curves, if a column tells them apart.</summary>
    public InvalidInputException Several(int? pillar)
    {
        static bool IsName(string text) => DateText.IsDateOrDigits(text) || !NumberText.IsNumber(text);
        (int column, string[]? names) = (
            from at in _table.Columns
            let texts = Column(at).Distinct().ToArray()
            where Distinct(at, pillar ?? -1) == Rows.Length && texts.Length > 1 && texts.All(IsName)
            orderby texts.Length
            select (at, texts)
        ).FirstOrDefault();
        if (names is null)
        {
            return _table.Reading.Doubt(
                CurveFields.Name,
                $"a maturity appears twice; if it holds several curves, keep one with {Phrase.Option("where")} or {Phrase.Option("range")}"
            );
        }

        Remedy remedy = DateText.IsDateOrDigits(names[0]) ? _table.Where(column, "DATE") : CurveFields.Name.Option;
        return _table.Reading.Doubt(
            CurveFields.Name,
            $"it holds the curves {string.Join(", ", names.Take(12))}; pick one with {remedy}"
        );
    }
}
