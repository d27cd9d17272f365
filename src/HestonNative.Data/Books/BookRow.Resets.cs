namespace HestonNative.Data;

// The resets of a row's cliquet or variance swap.
internal sealed partial class BookRow
{
    private OptionContract WithResets(OptionContract contract)
    {
        // A flag's terms are for the rows that they suit, in a book that has a column of types.
        Func<Field, Cell?> own = cells(Field.Type) is null ? Get : cells;
        if (contract.Type is not (OptionType.Cliquet or OptionType.VarianceSwap))
        {
            RefuseStray(StructureFields.OfResets, own, "type is not cliquet or variance-swap");
            return contract;
        }

        Schedule schedule = ReadResetTimes(contract.Maturity);
        Show(StructureFields.ResetTimes, schedule);
        Func<Field, Cell?> limits = contract.Type == OptionType.Cliquet ? Get : own;
        return contract with
        {
            Resets = new(schedule.Times, Amounts(Get(StructureFields.PastFixings)))
            {
                LocalFloor = limits(StructureFields.LocalFloor)?.Ratio,
                LocalCap = limits(StructureFields.LocalCap)?.Ratio,
            },
        };
    }

    /// <summary>A rule's first period runs from the start. A list keeps its passed resets, as dates or as negative years.</summary>
    private Schedule ReadResetTimes(double maturity)
    {
        Cell list = Need(StructureFields.ResetTimes);
        if (ScheduleRule.Of(list) is null)
        {
            return new([.. ListText.Items(list).Select(item => Time(item) - _origin)]);
        }

        Schedule later = ReadWholeSchedule(list, maturity);
        Moment? start = Get(BookFields.StartDate)?.Moment ?? _clock.Today;
        return later with
        {
            Times = [start is { } day ? day.YearsSince(_clock.Today!.Value) - _origin : 0, .. later.Times],
            Dates = start is null ? [] : [start.Value, .. later.Dates],
        };
    }
}
