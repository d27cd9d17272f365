using HestonNative.Models;

namespace HestonNative.Data;

// A row's average, its forward start or its autocall.
internal sealed partial class BookRow
{
    private readonly bool _hasStructures =
        columns.ContainsAny(StructureFields.All) || Array.Exists(StructureFields.All, field => flags(field) is not null);

    private OptionContract WithStructure(OptionContract contract)
    {
        if (contract.Type == OptionType.Autocall)
        {
            contract = contract with { Autocall = ReadAutocall(contract.Maturity) };
        }
        else
        {
            // A flag's terms are for the notes of a book that has a column of types.
            RefuseStray(StructureFields.OfAutocall, cells(Field.Type) is null ? Get : cells, "type is not autocall");
        }

        contract = WithResets(contract);
        return contract with { Average = ReadAverage(contract), StrikeTime = ReadStrikeTime() };
    }

    private static void RefuseStray(Field[] fields, Func<Field, Cell?> source, string reason)
    {
        bool IsSaid(Field field) =>
            source(field) is { Number: not 0 } cell && HeaderName.Letters(cell.Text) is not ("no" or "false");
        if (Array.Find(fields, IsSaid) is { } stray)
        {
            throw stray.Invalid($"{stray.Name} is given, but {reason}");
        }
    }

    private static double[] Amounts(Cell? list) =>
        list is { } given ? [.. ListText.Items(given).Select(item => item.Amount)] : [];

    private double? ReadStrikeTime()
    {
        if (Get(StructureFields.StrikeTime) is not { } cell)
        {
            return null;
        }

        if (Need(Field.Strike).Amount > UsualStrikeRatio)
        {
            Warnings.Add(
                $"a forward start has a strike above {UsualStrikeRatio}; it counts as a multiple of the spot at strike_time, so at the money is 1"
            );
        }

        return TimeOfTerm(cell) is >= 0 and var time
            ? time
            : throw cell.Bad("today or later; once it has passed, give the strike that was set and no strike_time");
    }

    private Averaging? ReadAverage(OptionContract contract)
    {
        if (Get(StructureFields.Average) is not { } word || Words.AverageOf(word) is not { } kind)
        {
            Field[] terms =
                [StructureFields.AverageTimes, .. contract.Resets is null ? [StructureFields.PastFixings] : (Field[])[]];
            RefuseStray(terms, columns.Contains(StructureFields.Average) ? cells : Get, "average is not arithmetic or geometric");
            return null;
        }

        Schedule schedule = ReadWholeSchedule(Need(StructureFields.AverageTimes), contract.Maturity);
        Show(StructureFields.AverageTimes, schedule);
        double[] fixings = Amounts(Get(StructureFields.PastFixings));
        double[] toCome = schedule.ToCome;
        int fixedToday = FixedToday(schedule, fixings.Length);
        if (schedule.Passed.Concat(toCome.Take(fixedToday)).ToArray() is [_, ..] passed)
        {
            History = History with { FixingTimes = new(passed.Order()) };
        }

        return new(kind, toCome.Skip(fixedToday), fixings);
    }

    /// <summary>
    /// How many of the past fixings are today's. Each date that has passed needs one, and today's may have one. Where none has passed
    /// and no start says otherwise, the past dates were left out, so any number of fixings is right.
    /// </summary>
    private int FixedToday(Schedule schedule, int fixings)
    {
        int passed = schedule.Passed.Length;
        int today = schedule.ToCome.Count(time => time <= Require.SameTime);
        bool hasStart = Get(BookFields.StartDate) is not null;
        if (fixings == passed)
        {
            return 0;
        }

        if (fixings == passed + today && (passed > 0 || hasStart))
        {
            return today;
        }

        if (passed > 0 || (schedule.IsRule && hasStart))
        {
            throw StructureFields.PastFixings.Conflict(
                $"{passed} of average_times have passed, but past_fixings has {(fixings < passed ? "only " : "")}{fixings} spots"
            );
        }

        return schedule.HasJoinedFirstPeriod
            ? throw BookFields.StartDate.Ambiguous(
                $"past_fixings shows that the trade began before today, and its rule has a date in the next days; give {new Remedy("start_date")}, or list average_times"
            )
            : 0;
    }

    private AutocallTerms ReadAutocall(double maturity)
    {
        Schedule schedule = ReadWholeSchedule(Need(StructureFields.AutocallTimes), maturity);
        double[] levels = Levels(Need(StructureFields.AutocallLevel), schedule);
        double[] ofCoupons = Get(StructureFields.CouponLevel) is { } own ? Levels(own, schedule) : levels;
        RequireSpotLevels(levels[0], [.. ofCoupons, LevelOf(BookFields.LowerBarrier) ?? 0]);

        // The last level is the maturity's, so any dates without one are the first.
        int count = Math.Min(levels.Length, ofCoupons.Length);
        int unknown = schedule.Times.Length - count;
        Show(StructureFields.AutocallTimes, schedule.Keeping((_, place) => place >= unknown));
        AutocallDate[] dates =
        [
            .. Enumerable.Range(1, count).Reverse().Select(k => new AutocallDate(schedule.Times[^k], levels[^k], ofCoupons[^k])),
        ];
        if (schedule.Passed is [_, ..])
        {
            History = History with
            {
                Observations = new(dates.Where(date => date.Time < 0)),
                KnownAfter = Math.Max(History.KnownAfter, unknown > 0 ? schedule.Times[unknown - 1] : double.NegativeInfinity),
            };
        }

        return new(dates.Where(date => date.Time >= 0), ReadCoupon())
        {
            HasMemory = Get(StructureFields.Memory) is { } memory && Words.IsYes(memory),
            MissedCoupons = Get(StructureFields.MissedCoupons)?.Count ?? 0,
        };
    }

    /// <summary>One for each date. Under a rule, those of dates that have passed may be left out.</summary>
    private double[] Levels(Cell cell, Schedule schedule)
    {
        double[] levels = [.. ListText.Items(cell).Select(Level)];
        int all = schedule.Times.Length;
        if (levels is [var one])
        {
            return [.. Enumerable.Repeat(one, all)];
        }

        return levels.Length <= all && levels.Length >= (schedule.IsRule ? schedule.ToCome.Length : all)
            ? levels
            : throw cell.Bad($"one spot level, or one for each of the {all} autocall_times");
    }

    private double? LevelOf(Field field) => Get(field) is { } cell ? Level(cell) : null;

    /// <summary>A spot. That of a note may be written as a share of its strike.</summary>
    private double Level(Cell cell)
    {
        if (!_hasStructures || Words.TypeOf(Need(Field.Type).Text) != OptionType.Autocall)
        {
            return cell.Amount;
        }

        if (cell.IsShare)
        {
            return cell.Ratio * Need(Field.Strike).Amount;
        }

        bool isInPerCent = Get(StructureFields.LevelUnit) is { } unit && Words.Choice<LevelUnit>(unit) == LevelUnit.Percent;
        return isInPerCent ? cell.Amount / 100 * Need(Field.Strike).Amount : cell.Amount;
    }

    /// <summary>A note is called near its strike. Levels far below that, or of just 100 or 1, may be shares of it.</summary>
    private void RequireSpotLevels(double first, double[] others)
    {
        double strike = Need(Field.Strike).Amount;
        bool isOdd = (first > 0 && first < strike / 2) || (first is 1 or 100 && Math.Abs(Math.Log(first / strike)) > 0.1);
        if (Get(StructureFields.LevelUnit) is null && (isOdd || others.Any(level => level > 0 && level < strike / 10)))
        {
            throw StructureFields.LevelUnit.Ambiguous(
                $"its levels lie far from its strike, {strike}; write them as 65%, or say with {new Remedy("level_unit", first > 2 ? "percent" : null)} or spot what they are"
            );
        }
    }

    /// <summary>What each date pays. A coupon for a year is shared among the dates of a rule.</summary>
    private double ReadCoupon()
    {
        Cell coupon = Need(StructureFields.Coupon);
        if (!coupon.Format.IsAnnual)
        {
            return coupon.Ratio;
        }

        ScheduleRule rule =
            ScheduleRule.Of(Need(StructureFields.AutocallTimes))
            ?? throw coupon.Bad(
                "what each date pays, and not a coupon a year, unless the dates follow a rule",
                ErrorCode.Ambiguous
            );
        DatesOfRules[StructureFields.Coupon] = CleanColumn.Text(coupon.Ratio * rule.Years);
        return coupon.Ratio * rule.Years;
    }

    /// <summary>A note, a cliquet or a variance swap needs no maturity beside its dates.</summary>
    private Cell? LastObservation() =>
        _hasStructures
        && (Get(StructureFields.AutocallTimes) ?? Get(StructureFields.ResetTimes)) is { } list
        && ScheduleRule.Of(list) is null
        && ListText.Items(list).ToArray() is [.., var last]
            ? last
            : null;
}
