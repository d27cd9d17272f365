using HestonNative.Models;

namespace HestonNative.Data;

// A row's maturity, its lists of times and its settlement.
internal sealed partial class BookRow
{
    /// <summary>The row's own maturity or expiry comes before either flag. It is negative if a book's row has expired.</summary>
    private double Maturity()
    {
        Func<Field, Cell?> source = (cells(Field.Maturity) ?? cells(Field.Expiry)) is null ? flags : cells;
        (Cell? maturity, Cell? expiry) = (source(Field.Maturity), source(Field.Expiry));
        if ((maturity ?? expiry) is null && LastObservation() is { } last)
        {
            (maturity, expiry) = (last.Years is null ? null : last, last.Years is null ? last : null);
        }

        double? given = maturity is { } years ? _clock.Years(years) : null;
        _expiry =
            expiry is { } date && (given is null || _clock.Today is not null)
                ? (date.Moment, (given is null ? _clock : new Clock(_clock.Today)).YearsTo(date.Field, date.Moment))
                : null;
        double? counted = _expiry?.Years;
        if (given is null && counted < 0 && !fallbacks.KeepsExpired)
        {
            throw expiry!.Value.Bad(
                $"at or after the valuation date, {Get(Field.ValuationDate)?.Text ?? fallbacks.FittedOn?.Text}"
            );
        }

        double gap = Math.Abs((given - counted) ?? 0);
        if (gap > 0.01 * counted + 3 / 365.0)
        {
            throw new InvalidInputException(
                "maturity",
                FormattableString.Invariant($"maturity is {given}, but expiry is {counted:0.####} years away; give one of them")
            );
        }

        bool disagrees = gap >= Clock.LeastDisagreement && counted >= 0;
        _remark = disagrees ? "a maturity is a day or more from its expiry date; the date was used" : null;
        double life = (disagrees ? counted : given ?? counted)
            ?? throw new InvalidInputException(
                "maturity",
                "maturity is missing; give it, or expiry, in a column or with --maturity"
            );
        Require.Time("maturity", given ?? 0);
        _expiry = _expiry is { } known ? (known.Moment, life) : null;
        return life;
    }

    /// <summary>A time in a list. The expiry's date, without a time of day, means the expiry.</summary>
    private double Time(Cell item) =>
        _expiry is var (expiry, years) && item.Years is null && item.AsMoment is { Time: null } day && day.Date == expiry.Date
            ? years
            : _clock.Years(item);

    /// <summary>A time of the contract, counted from the day that the book is read for; null if it is a date that has passed by then.</summary>
    private double? TimeToCome(Cell item)
    {
        double time = Time(item);
        return time < 0 && item.Years is not null ? Require.Time(item.Field, time)
            : time + fallbacks.YearsBack is >= 0 and var left ? left
            : null;
    }

    /// <summary>The times of a list or of a rule that are still to come. A rule's last is the maturity.</summary>
    private double[] Schedule(Cell list, double maturity)
    {
        if (ScheduleRule.Of(list) is not { } rule)
        {
            return ListText.Items(list).ToArray() is [_, ..] items
                ? [.. items.Select(TimeToCome).OfType<double>()]
                : throw list.Bad("a list of times");
        }

        if (ExpiryDay(maturity) is var (today, expiry))
        {
            // Each date is at the expiry's time of day.
            return
            [
                .. fallbacks
                    .Days.Schedule(rule, today, expiry)
                    .Select(date => maturity - (expiry.DayNumber - date.DayNumber) / 365.0)
                    .Where(time => time > 0),
                maturity,
            ];
        }

        _remark ??= FormattableString.Invariant(
            $"without a valuation date, {list.Text} was taken as steps of 1/{1 / rule.Years:0.#} of a year back from the maturity"
        );
        int count = Math.Max((int)Math.Ceiling((maturity - 1e-6) / rule.Years), 1);
        return [.. Enumerable.Range(1, count).Select(k => maturity - (count - k) * rule.Years)];
    }

    /// <summary>The day that the book is read for, and the expiry's; null if the first is not known.</summary>
    private (DateOnly Today, DateOnly Expiry)? ExpiryDay(double maturity) =>
        _clock.Today?.Date.AddDays(-(int)Math.Round(365 * fallbacks.YearsBack)) is { } today
            ? (today, _expiry?.Moment.Date ?? today.AddDays((int)Math.Round(365 * maturity)))
            : null;

    private SettlementLag? ReadSettlement(double maturity)
    {
        if (
            Get(BookFields.SettlementDays) is not { } cell
            || (int)Require.Between(cell.Field, cell.Count, 0, 30) is not (> 0 and var days)
        )
        {
            return null;
        }

        double Lag(DateOnly date) => (fallbacks.Days.After(date, days).DayNumber - date.DayNumber) / 365.0;
        return ExpiryDay(maturity) is var (today, expiry)
            ? new(Lag(today), Lag(expiry))
            : throw new InvalidInputException(
                "valuation_date",
                "settlement_days counts business days, so --valuation-date is needed"
            );
    }
}
