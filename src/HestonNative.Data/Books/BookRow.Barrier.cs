using HestonNative.Models;

namespace HestonNative.Data;

// A row's barrier.
internal sealed partial class BookRow
{
    private OptionBarrier? ReadBarrier(double maturity, Knock usual)
    {
        double? lower = LevelOf(BookFields.LowerBarrier),
            upper = LevelOf(BookFields.UpperBarrier);

        Knock? named = null;
        bool takesFlagsType = (lower ?? upper) is not null || !_hasBarrierColumns;
        if ((Get(BookFields.Level) ?? (takesFlagsType ? Get(BookFields.BarrierType) : cells(BookFields.BarrierType))) is not null)
        {
            (lower, upper, named) = ReadBarrierType(lower, upper);
        }

        if (lower is not null || upper is not null)
        {
            Knock knock = named ?? (Get(BookFields.Knock) is { } word ? Words.KnockOf(word) : usual);
            return new OptionBarrier(lower, upper, knock, Get(BookFields.Rebate)?.Amount ?? 0)
            {
                Watch = ReadWatch(maturity),
                Touched = Get(BookFields.Touched) is { } touched && IsTouched(touched),
            };
        }

        Field? stray = StrayBarrierTerm();
        string? name = stray == BookFields.Knock ? "knock or rebate" : stray?.Name;
        return stray is null
            ? null
            : throw stray.Conflict($"{name} is given, but lower_barrier and upper_barrier are both empty");
    }

    /// <summary>A cell that makes sense only beside a barrier, if the row has one.</summary>
    private Field? StrayBarrierTerm()
    {
        bool knocksIn = cells(BookFields.Knock) is { } word && Words.KnockOf(word) == Knock.In;
        if (knocksIn || cells(BookFields.Rebate)?.Amount is not (null or 0))
        {
            return BookFields.Knock;
        }

        return cells(BookFields.Touched) is { } own && IsTouched(own) ? BookFields.Touched : OwnWatch();
    }

    /// <summary>The date of the hit says yes, and tells on which earlier days the barrier stood.</summary>
    private bool IsTouched(Cell cell)
    {
        if (cell.Text.Count(char.IsDigit) < 4)
        {
            return Words.IsYes(cell);
        }

        double time = _clock.YearsTo(cell.Field, cell.AsMoment ?? throw cell.Bad("yes, no or the date of the hit"));
        History = History with { TimeOfHit = time <= 0 ? time - _origin : throw cell.Bad("no later than the valuation date") };
        return true;
    }

    /// <summary>A type such as down-and-in says which side its barrier is on. It must agree with all else that the row says.</summary>
    private (double? Lower, double? Upper, Knock Knock) ReadBarrierType(double? lower, double? upper)
    {
        Cell type = Need(BookFields.BarrierType);
        double? level = LevelOf(BookFields.Level);
        (bool isUp, Knock knock) = Words.BarrierTypeOf(type.Text) ?? throw type.Bad(BookFields.BarrierType.Meaning);
        double own = level ?? (isUp ? upper : lower) ?? Need(BookFields.Level).Amount;
        bool disagrees =
            ((isUp ? upper : lower) ?? own) != own
            || (isUp ? lower : upper) is not null
            || (Get(BookFields.Knock) is { } other && Words.KnockOf(other) != knock);
        const string Others = "lower_barrier, upper_barrier or knock";
        return disagrees
            ? throw BookFields.BarrierType.Invalid($"barrier_type is '{type.Text}', which disagrees with {Others}")
            : (isUp ? null : own, isUp ? own : null, knock);
    }

    private Field? OwnWatch() => Array.Find(BookFields.Watch, field => cells(field) is not null);

    /// <summary>A row's own dates set aside the flags' window, and its own window their dates. A window may limit a rule's dates.</summary>
    private BarrierWatch ReadWatch(double maturity)
    {
        bool hasOwnDates = cells(BookFields.BarrierTimes) is not null;
        Cell? dates = (OwnWatch() is null ? flags : cells)(BookFields.BarrierTimes);
        Cell? Side(Field field) => hasOwnDates ? cells(field) : Get(field);
        (Cell? opens, Cell? closes) = (Side(BookFields.BarrierStart), Side(BookFields.BarrierEnd));
        if (dates is { } listed && (opens ?? closes) is not null && ScheduleRule.Of(listed) is null)
        {
            throw BookFields.BarrierTimes.Conflict(
                "barrier_times is given together with barrier_start or barrier_end; give dates or a window"
            );
        }

        double? start = opens is { } first ? TimeOfTerm(first) : null;
        double? end = closes is { } last ? TimeOfTerm(last) : null;
        if (end < 0 && end < start)
        {
            throw closes!.Value.Bad("at or after barrier_start");
        }

        BarrierWatch window = BarrierWatch.InWindowToCome(start, end);
        if (dates is { } list)
        {
            return WatchOn(ReadSchedule(list, maturity), start, end);
        }

        if (start < 0 || end < 0)
        {
            History = History with { BarrierStart = start < 0 ? start : null, BarrierEnd = end < 0 ? end : null };
        }

        return window;
    }

    private BarrierWatch WatchOn(Schedule schedule, double? start, double? end)
    {
        Schedule watched = schedule.Keeping((time, _) => !(time < start - Require.SameTime || time > end + Require.SameTime));
        Show(BookFields.BarrierTimes, watched);
        if (watched.Passed is [_, ..] passed)
        {
            History = History with { BarrierTimes = new(passed.Distinct().Order()) };
        }

        return BarrierWatch.OnDatesToCome(watched.ToCome);
    }
}
