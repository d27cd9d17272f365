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

        return contract with
        {
            Average = ReadAverage(contract.Maturity),
            StrikeTime = ReadStrikeTime(),
        };
    }

    private static void RefuseStray(Field[] fields, Func<Field, Cell?> source, string reason)
    {
        if (
            Array.Find(fields, field =>
                source(field) is { } cell && cell.Number != 0 && HeaderName.Letters(cell.Text) is not ("no" or "false")
            ) is
            { } stray
        )
        {
            throw new InvalidInputException(stray.Name, $"{stray.Name} is given, but {reason}");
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

        return TimeToCome(cell)
            ?? throw cell.Bad("today or later; once it has passed, give the strike that was set and no strike_time");
    }

    /// <summary>A fixing whose date has passed must be among the past fixings. Today's is too, if there is one to spare.</summary>
    private Averaging? ReadAverage(double maturity)
    {
        if (Get(StructureFields.Average) is not { } word || Words.AverageOf(word) is not { } kind)
        {
            RefuseStray(
                [StructureFields.AverageTimes, StructureFields.PastFixings],
                columns.Contains(StructureFields.Average) ? cells : Get,
                "average is not arithmetic or geometric"
            );
            return null;
        }

        Cell list = Need(StructureFields.AverageTimes);
        (double[] times, double[] fixings, bool isRule) = (
            Schedule(list, maturity),
            Amounts(Get(StructureFields.PastFixings)),
            ScheduleRule.Of(list) is not null
        );
        double today = fallbacks.YearsBack;
        int passed = isRule ? 0 : ListText.Items(list).Count(item => Time(item) < 0),
            ofToday = times.Count(time => Math.Abs(time - today) <= Require.SameTime);
        if (fixings.Length < passed)
        {
            throw new InvalidInputException(
                "past_fixings",
                $"{passed} of average_times have passed, but past_fixings has only {fixings.Length} spots"
            );
        }

        // On an earlier day, the fixings since then were still to come.
        bool isTodayFixed = isRule || (passed > 0 && fixings.Length == passed + ofToday);
        int since = times.Count(time => time < today - Require.SameTime) + (isTodayFixed ? ofToday : 0);
        return today > 0 ? new(kind, times, fixings.SkipLast(since)) : new(kind, times.Skip(isRule ? 0 : since), fixings);
    }

    private AutocallTerms ReadAutocall(double maturity)
    {
        Cell list = Need(StructureFields.AutocallTimes);
        (double[] times, bool isRule) = (Schedule(list, maturity), ScheduleRule.Of(list) is not null);
        int listed = isRule ? times.Length : ListText.Items(list).Count();
        double[] Levels(Cell cell) =>
            Amounts(cell) switch
            {
                [var one] => [.. times.Select(_ => one)],
                var all when all.Length == listed || (all.Length > listed && isRule && _clock.Today is not null) => all[
                    ^times.Length..
                ],
                _ => throw cell.Bad($"one spot level, or one for each of the {listed} autocall_times"),
            };
        double[] levels = Levels(Need(StructureFields.AutocallLevel)),
            ofCoupons = Get(StructureFields.CouponLevel) is { } own ? Levels(own) : levels;
        if (
            levels
                .Concat(ofCoupons)
                .Append(Get(BookFields.LowerBarrier)?.Amount ?? 0)
                .Any(level => level > 0 && level < Need(Field.Strike).Amount / UsualStrikeRatio / 2)
        )
        {
            Warnings.Add("an autocall has a level under a tenth of its strike; levels are spots, and not shares of the strike");
        }

        return new(times.Select((time, k) => new AutocallDate(time, levels[k], ofCoupons[k])), Need(StructureFields.Coupon).Ratio)
        {
            HasMemory = Get(StructureFields.Memory) is { } memory && Words.IsYes(memory),
            MissedCoupons = Get(StructureFields.MissedCoupons)?.Count ?? 0,
        };
    }

    /// <summary>A note needs no maturity beside its dates.</summary>
    private Cell? LastObservation() =>
        _hasStructures
        && Get(StructureFields.AutocallTimes) is { } list
        && ScheduleRule.Of(list) is null
        && ListText.Items(list).ToArray() is [.., var last]
            ? last
            : null;
}
