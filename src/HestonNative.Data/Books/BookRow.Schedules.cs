using HestonNative.Models;

namespace HestonNative.Data;

// A row's lists of times, and the dates of its rules.
internal sealed partial class BookRow
{
    // A rule without a start is followed back this far, for the change since an earlier day.
    private const int DaysWithoutStart = 366;

    /// <summary>The schedule of a contract that pays on each date, so that a rule's first date must be known.</summary>
    private Schedule ReadWholeSchedule(Cell list, double maturity) =>
        _expiry is not null && Get(BookFields.StartDate) is null && ScheduleRule.Of(list) is not null
            ? throw BookFields.StartDate.Missing(
                $"{list.Field} is {list.Text}, but start_date is missing; give the day on which the trade began in a column or with {new Remedy("start_date")}, or list the dates"
            )
            : ReadSchedule(list, maturity);

    private Schedule ReadSchedule(Cell list, double maturity)
    {
        if (ScheduleRule.Of(list) is not { } rule)
        {
            return ListText.Items(list).Select(TimeOfTerm).ToArray() is [_, ..] times
                ? new(times)
                : throw list.Bad("a list of times");
        }

        if (ExpiryDay(maturity) is var (today, expiry))
        {
            return OnCalendar(rule, today, expiry, maturity);
        }

        if (Get(BookFields.StartDate) is not null)
        {
            throw Clock.NeedsToday("start_date is a date");
        }

        Remark(
            FormattableString.Invariant(
                $"without a valuation date, {list.Text} was taken as steps of 1/{1 / rule.Years:0.#} of a year back from the maturity"
            )
        );
        return InEvenSteps(rule, maturity);
    }

    private static Schedule InEvenSteps(ScheduleRule rule, double maturity)
    {
        int count = Math.Max((int)Math.Ceiling((maturity - 1e-6) / rule.Years), 1);
        double[] times = [.. Enumerable.Range(1, count).Select(k => maturity - (count - k) * rule.Years)];
        bool joins = count > 1 && rule.IsTooShort(times[0]);
        return new(joins ? times[1..] : times) { IsRule = true, HasJoinedFirstPeriod = joins };
    }

    /// <summary>Each date is at the expiry's time of day.</summary>
    private Schedule OnCalendar(ScheduleRule rule, DateOnly today, DateOnly expiry, double maturity)
    {
        DateOnly? start = ReadStart(today, expiry);
        DateOnly[] days = [.. fallbacks.Days.Schedule(rule, start ?? today.AddDays(-DaysWithoutStart), expiry)];
        if (start is null)
        {
            History = History with { KnownAfter = Math.Max(History.KnownAfter, -DaysWithoutStart / 365.0) };
        }

        bool joins =
            days is [var first, ..] && start is { } begun && rule.IsTooShort((first.DayNumber - begun.DayNumber) / 365.0);
        Moment[] dates = [.. days.Skip(joins ? 1 : 0).Select(day => (_expiry?.Moment ?? new(day)) with { Date = day })];
        return new([.. dates.Select(date => date.YearsSince(_clock.Today!.Value) - _origin), maturity])
        {
            IsRule = true,
            HasJoinedFirstPeriod = joins,
            Dates = _expiry is { } last ? [.. dates, last.Moment] : dates,
        };
    }

    /// <summary>A row without an expiry begins today, unless it says otherwise. Null if the start is not known.</summary>
    private DateOnly? ReadStart(DateOnly today, DateOnly expiry)
    {
        if (Get(BookFields.StartDate) is not { } cell)
        {
            return _expiry is null ? today : null;
        }

        DateOnly start = cell.Moment.Date;
        return start <= expiry && expiry.Year - start.Year <= Require.LongestMaturity
            ? start
            : throw cell.Bad($"no later than the expiry, and within {Require.LongestMaturity} years of it");
    }

    /// <summary>Keeps a rule's dates for the read command. Without a start, those that have passed may not be the trade's.</summary>
    private void Show(Field field, Schedule schedule)
    {
        if (fallbacks.StandsIn && schedule.IsRule && _origin == 0)
        {
            bool hasStart = Get(BookFields.StartDate) is not null;
            Schedule shown = schedule.Keeping((time, _) => hasStart || time >= 0);
            if (shown.Times is [_, ..])
            {
                DatesOfRules[field] = shown.Text;
            }
        }
    }
}
