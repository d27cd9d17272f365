namespace HestonNative.Data;

/// <summary>Counts years from a valuation date, and keeps what it had to assume about times of day.</summary>
/// <param name="today">The date, if it is known.</param>
/// <param name="tenors">What the user said of <see cref="Field.Tenors"/>.</param>
internal sealed class Clock(Moment? today, Cell? tenors = null)
{
    /// <summary>A maturity that is this many years from its expiry date, which is a day but for rounding, gives way to the date.</summary>
    public const double LeastDisagreement = 0.99 / 365;

    private readonly bool _hasCalendarMonths = Words.AreCalendarMonths(tenors);

    public Moment? Today => today;

    /// <summary>The first assumption made, if any.</summary>
    public string? Note { get; private set; }

    /// <summary>Years from a number, a tenor, or a date.</summary>
    public double Years(Cell cell) =>
        (_hasCalendarMonths && Tenors.Months(cell) is { } months ? YearsAfterMonths(cell.Field, months) : cell.Years)
        ?? YearsTo(cell.Field, cell.AsMoment ?? throw cell.Bad("a number of years, a tenor such as 3m, or a date"));

    public static InvalidInputException NeedsToday(string reason) =>
        Field.ValuationDate.Missing($"{reason}, so {Field.ValuationDate.Option} is needed");

    public double YearsAfterMonths(string field, int months) =>
        today is { Date: var date }
            ? (date.AddMonths(months).DayNumber - date.DayNumber) / 365.0
            : throw NeedsToday($"{field} is in calendar months");

    public double YearsTo(string field, Moment moment)
    {
        Moment start = today ?? throw NeedsToday($"{field} is a date");
        if (moment.HasZone && start.HasZone && moment.Zone != start.Zone && (moment.Offset - start.Offset) is null)
        {
            string unknown = (moment.Offset is null ? moment : start).Text;
            throw new InvalidInputException(
                ErrorCode.Ambiguous,
                field,
                $"the zone of {unknown} is not known; write an offset such as -06:00, or a place such as America/Chicago"
            );
        }

        Note ??= moment.Assumption(field, start);
        return moment.YearsSince(start);
    }
}
