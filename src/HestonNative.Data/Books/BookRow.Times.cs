using HestonNative.Models;

namespace HestonNative.Data;

// A row's maturity and its settlement.
internal sealed partial class BookRow
{
    /// <summary>The row's own maturity or expiry comes before either flag. It is negative if a book's row has expired.</summary>
    private double Maturity()
    {
        (Cell? maturity, Cell? expiry) = MaturityAndExpiry();
        double? given = maturity is { } years ? Require.Time("maturity", _clock.Years(years)) : null;
        if (expiry is not { } date || (given is not null && _clock.Today is null))
        {
            return given
                ?? throw Field.Maturity.Missing(
                    $"maturity is missing; give it, or expiry, in a column or with {Phrase.Option("maturity")}"
                );
        }

        // Beside a maturity, what the date leaves open does not matter, so another clock keeps the note.
        double counted = (given is null ? _clock : new Clock(_clock.Today)).YearsTo(date.Field, date.Moment);
        if (given is null && counted < 0 && !fallbacks.KeepsExpired)
        {
            throw date.Bad($"at or after the valuation date, {_clock.Today?.Text}");
        }

        double life = given is { } stated ? Reconciled(stated, counted) : counted;
        if (life == 0 && (date.Moment.Time is null || _clock.Today?.Time is null))
        {
            Remark("it expires today at no known time, so it is worth its payoff at today's spot");
            Warnings.Add(
                "some rows expire today, and have no time value; to price their last hours, give the expiry and the valuation date a time of day"
            );
        }

        _expiry = (date.Moment, life);
        return life;
    }

    private (Cell? Maturity, Cell? Expiry) MaturityAndExpiry()
    {
        Func<Field, Cell?> source = (cells(Field.Maturity) ?? cells(Field.Expiry)) is null ? flags : cells;
        (Cell? maturity, Cell? expiry) = (source(Field.Maturity), source(Field.Expiry));
        if ((maturity ?? expiry) is not null || LastObservation() is not { } last)
        {
            return (maturity, expiry);
        }

        return last.Years is null ? (null, last) : (last, null);
    }

    /// <summary>The life of a row that has both a maturity and an expiry.</summary>
    private double Reconciled(double maturity, double toExpiry)
    {
        double gap = Math.Abs(maturity - toExpiry);
        if (gap > 0.01 * toExpiry + 3 / 365.0)
        {
            throw Field.Maturity.Conflict(
                $"maturity is {maturity}, but expiry is {toExpiry:0.####} years away; give one of them"
            );
        }

        if (gap < Clock.LeastDisagreement || toExpiry < 0)
        {
            return maturity;
        }

        Remark("a maturity is a day or more from its expiry date; the date was used");
        return toExpiry;
    }

    /// <summary>A time in a list. The expiry's date, without a time of day, means the expiry.</summary>
    private double Time(Cell item) =>
        _expiry is var (expiry, years) && item.Years is null && item.AsMoment is { Time: null } day && day.Date == expiry.Date
            ? years
            : _clock.Years(item);

    /// <summary>A time of the contract. Only a date can have passed, and is then negative.</summary>
    private double TimeOfTerm(Cell item)
    {
        double time = Time(item);
        return (time < 0 && item.Years is not null ? Require.Time(item.Field, time) : time) - _origin;
    }

    /// <summary>The day from which the contract's dates are counted, and the expiry's; null if the first is not known.</summary>
    private (DateOnly Today, DateOnly Expiry)? ExpiryDay(double maturity)
    {
        if (_clock.Today is not { Date: var today })
        {
            return null;
        }

        DateOnly expiry = _expiry?.Moment.Date ?? DayAfter(today, maturity);
        return (_origin < 0 ? expiry : today, expiry);
    }

    private static DateOnly DayAfter(DateOnly day, double years) => day.AddDays((int)Math.Round(365 * years));

    private SettlementLag? ReadSettlement(double maturity)
    {
        int days = Get(BookFields.SettlementDays) is { } cell ? (int)Require.Between(cell.Field, cell.Count, 0, 30) : 0;
        return days == 0
            ? null
            : Lags(fallbacks.Days, days, ExpiryDay(maturity) ?? throw Clock.NeedsToday("settlement_days counts business days"));
    }

    private static SettlementLag Lags(BusinessDays calendar, int days, (DateOnly Today, DateOnly Expiry) life)
    {
        double Lag(DateOnly date) => (calendar.After(date, days).DayNumber - date.DayNumber) / 365.0;
        return new(Lag(life.Today), Lag(life.Expiry)) { PremiumAfter = years => Lag(DayAfter(life.Today, years)) };
    }
}
