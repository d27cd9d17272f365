namespace HestonNative.Data;

/// <summary>Settles the one moment of a chain's quotes.</summary>
internal static class QuoteDates
{
    /// <summary>Keeps the quotes of one date, and returns that moment if it is known.</summary>
    public static Moment? Settle(RawChain chain)
    {
        Reading reading = chain.Reading;
        List<RawQuote> quotes = chain.Quotes;
        Moment? given = reading.Value(Field.ValuationDate)?.Moment;
        DateOnly[] dates = [.. quotes.Select(quote => quote.Today?.Date).OfType<DateOnly>().Distinct().Order()];
        if (dates.Length > 1)
        {
            if (given is not { } chosen || !dates.Contains(chosen.Date))
            {
                throw reading.Doubt(
                    Field.ValuationDate,
                    $"it holds several quote dates, from {dates[0]:yyyy-MM-dd} to {dates[^1]:yyyy-MM-dd}; pick one of them with {new Remedy(Field.ValuationDate.Name, new Moment(dates[^1]).Text)}"
                );
            }

            reading.Settle($"of its {dates.Length} quote dates, only {chosen.Date:yyyy-MM-dd} was used");
            quotes.RemoveAll(quote => quote.Today?.Date != chosen.Date);
        }
        else if (dates is [var own] && given is { } other && other.Date != own)
        {
            reading.Warn($"{reading.Name} has its own date, {own:yyyy-MM-dd}, so {Field.ValuationDate.Option} was not used");
            given = null;
        }

        if (dates.Length == 0 && given is null && chain.TitleDate is { } title)
        {
            reading.Settle($"the date, {title.Date:yyyy-MM-dd}, is from the rows around the quotes");
        }

        Moment? latest = KeepLatest(chain, given);
        return given is { Time: not null } ? given : latest ?? given ?? chain.TitleDate;
    }

    /// <summary>Of an option that is quoted at several times of the day, keeps the last quote, or the last up to a given time.</summary>
    private static Moment? KeepLatest(RawChain chain, Moment? given)
    {
        double Lateness(RawQuote quote) =>
            given is { Time: not null } limit && quote.Today?.YearsSince(limit) > 0
                ? double.MinValue
                : quote.Today?.Time?.TotalDays ?? 0;
        HashSet<RawQuote> earlier =
        [
            .. from option in chain.Quotes.GroupBy(quote => quote.Option)
            let last = option.Max(Lateness)
            from quote in option
            where Lateness(quote) < last
            select quote,
        ];
        if (chain.Quotes.RemoveAll(earlier.Contains) > 0)
        {
            chain.Reading.Settle("of options quoted at several times of the day, only the latest quotes were used");
        }

        return chain.Quotes.Where(quote => quote.Today is not null).MaxBy(Lateness)?.Today;
    }
}
