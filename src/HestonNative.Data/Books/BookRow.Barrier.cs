namespace HestonNative.Data;

// A row's barrier.
internal sealed partial class BookRow
{
    private OptionBarrier? ReadBarrier(double maturity, Knock usual)
    {
        (double? lower, double? upper) = (Get(BookFields.LowerBarrier)?.Amount, Get(BookFields.UpperBarrier)?.Amount);

        Knock? named = null;
        if (
            (
                Get(BookFields.Level)
                ?? cells(BookFields.BarrierType)
                ?? ((lower ?? upper) is null && _hasBarrierColumns ? null : flags(BookFields.BarrierType))
            )
            is not null
        )
        {
            (lower, upper, named) = ReadBarrierType(lower, upper);
        }

        if (lower is not null || upper is not null)
        {
            return new OptionBarrier(
                lower,
                upper,
                named ?? (Get(BookFields.Knock) is { } knock ? Words.KnockOf(knock) : usual),
                Get(BookFields.Rebate)?.Amount ?? 0
            )
            {
                Watch = ReadWatch(maturity),
                Touched = Get(BookFields.Touched) is { } touched && Words.IsYes(touched),
            };
        }

        Field? stray =
            (cells(BookFields.Knock) is { } word && Words.KnockOf(word) == Knock.In)
            || cells(BookFields.Rebate)?.Amount is not (null or 0)
                ? BookFields.Knock
            : cells(BookFields.Touched) is { } own && Words.IsYes(own) ? BookFields.Touched
            : OwnWatch();
        return stray is null
            ? null
            : throw new InvalidInputException(
                stray.Name,
                $"{(stray == BookFields.Knock ? "knock or rebate" : stray.Name)} is given, but lower_barrier and upper_barrier are both empty"
            );
    }

    /// <summary>A type such as down-and-in says which side its barrier is on. It must agree with all else that the row says.</summary>
    private (double? Lower, double? Upper, Knock Knock) ReadBarrierType(double? lower, double? upper)
    {
        (Cell type, double? level) = (Need(BookFields.BarrierType), Get(BookFields.Level)?.Amount);
        (bool isUp, Knock knock) = Words.BarrierTypeOf(type.Text) ?? throw type.Bad(BookFields.BarrierType.Meaning);
        double own = level ?? (isUp ? upper : lower) ?? Need(BookFields.Level).Amount;
        return
            ((isUp ? upper : lower) ?? own) != own
            || (isUp ? lower : upper) is not null
            || (Get(BookFields.Knock) is { } other && Words.KnockOf(other) != knock)
            ? throw new InvalidInputException(
                type.Field,
                $"barrier_type is '{type.Text}', which disagrees with lower_barrier, upper_barrier or knock"
            )
            : (isUp ? null : own, isUp ? own : null, knock);
    }

    private Field? OwnWatch()
    {
        foreach (Field field in BookFields.Watch)
        {
            if (cells(field) is not null)
            {
                return field;
            }
        }

        return null;
    }

    /// <summary>A row's own dates set aside the flags' window, and its own window their dates. A window may limit a rule's dates.</summary>
    private BarrierWatch ReadWatch(double maturity)
    {
        bool hasOwnDates = cells(BookFields.BarrierTimes) is not null;
        Cell? dates = (OwnWatch() is null ? flags : cells)(BookFields.BarrierTimes);
        Cell? Side(Field field) => hasOwnDates ? cells(field) : Get(field);
        (Cell? opens, Cell? closes) = (Side(BookFields.BarrierStart), Side(BookFields.BarrierEnd));
        (double? start, double? end) = (
            opens is { } first ? TimeToCome(first) : null,
            closes is { } last ? TimeToCome(last) : null
        );
        if (dates is { } listed && (opens ?? closes) is not null && ScheduleRule.Of(listed) is null)
        {
            throw new InvalidInputException(
                "barrier_times",
                "barrier_times is given together with barrier_start or barrier_end; give dates or a window"
            );
        }

        if (closes is not null && end is null)
        {
            return start is null ? BarrierWatch.Over : throw closes.Value.Bad("at or after barrier_start");
        }

        BarrierWatch window = (start ?? end) is null ? BarrierWatch.Always : BarrierWatch.Between(start, end);
        return dates is not { } list ? window
            : Array.FindAll(Schedule(list, maturity), window.Includes) is [_, ..] times ? BarrierWatch.OnDates(times)
            : BarrierWatch.Over;
    }
}
