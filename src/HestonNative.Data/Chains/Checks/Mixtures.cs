using MathNet.Numerics.Statistics;

namespace HestonNative.Data;

/// <summary>Finds the quotes of several underlyings or moments in one file, where no column that was read tells them apart.</summary>
internal static class Mixtures
{
    // A text stands for a part of the file, and not for one option, if it has this many points of a smile.
    private const int LeastSmile = 3;

    // Two quotes of one option disagree if one is this many times the other, and cannot both be right at the second.
    private const double Disagreement = 1.02,
        Contradiction = 1.1;

    // A few options may be listed twice, but not this share of a chain.
    private const double LeastRepeatedShare = 0.25;

    // Parts clash if together they are this many times rougher than apart, and by this share of the strike or the volatility.
    private const double Rougher = 5,
        LeastRoughness = 0.01;

    // The parts must hold this share of a smile.
    private const double LeastCover = 0.8;

    private const int SampleSize = 20;

    /// <summary>Looks within each expiry, since the future that an option is on may differ from one to the next.</summary>
    public static void RequireOneUnderlying(RawChain chain)
    {
        RawQuote[][] smiles = chain.Quotes.Groups(quote => (quote.Slice, quote.Type, quote.SideCode, quote.Block));
        void Refuse(int column, string what, IGrouping<string, RawQuote>[] parts)
        {
            IEnumerable<(string, double)> strikes = parts.SelectMany(part => part, (part, quote) => (part.Key, quote.Strike));
            if (Underlyings.Several(chain.Table, column, what, strikes, chain.Spot) is { } mixture)
            {
                throw mixture;
            }
        }

        foreach (int column in chain.Tickers)
        {
            string NameOf(RawQuote quote) => Underlyings.In(chain.Text(quote, column), isNamed: true) ?? "";
            foreach (IGrouping<string, RawQuote>[] parts in smiles.Select(smile => Parts(smile, NameOf)))
            {
                Refuse(column, "underlyings", parts);
            }
        }

        // Without sides or expiries, the quotes of those would clash too.
        bool IsPlaced(RawQuote quote) => quote is not ({ Type: null, SideCode: null, Mid: > 0 } or { Slice: (null, null) });
        RawQuote[][] sample = [.. smiles.Where(smile => IsPlaced(smile[0])).Take(SampleSize)];
        IEnumerable<int> others = chain.Audit.Unused.Except([.. chain.Tickers, .. chain.Audit.Dates]);
        foreach (int column in others.Concat(chain.ColumnsOf(ChainFields.Spot)))
        {
            IGrouping<string, RawQuote>[][] clashing =
            [
                .. from smile in sample
                let parts = Parts(smile, quote => chain.Text(quote, column))
                where parts.Length > 1 && parts.Sum(part => part.Count()) > LeastCover * smile.Length && Clash(parts)
                select parts,
            ];
            if (2 * clashing.Length > sample.Length)
            {
                Refuse(column, "underlyings or snapshots", clashing[0]);
            }
        }
    }

    /// <summary>In a history, an option's maturity falls as the time in some column rises, so that their sum stays its expiry.</summary>
    public static void RequireOneMoment(RawChain chain)
    {
        RawQuote[] quotes = [.. chain.Quotes.Where(quote => quote is { Expiry: null, Years: > 0 }).Take(Table.MostSampled)];
        foreach (int column in chain.Audit.Dates.Concat(chain.ColumnsOf(ChainFields.Date)))
        {
            Func<int, Moment?> dateOf = chain.Audit.DatesIn(column);
            var dated = Array.ConvertAll(quotes, quote => (Quote: quote, Day: dateOf(quote.Row)?.Days ?? double.NaN));
            int repeated = dated
                .Where(one => one.Day > 0)
                .GroupBy(one => (Math.Round(one.Day + 365 * one.Quote.Years!.Value), one.Quote.Point, one.Quote.Type))
                .Where(option => option.DistinctBy(one => one.Quote.Years).Count() > 1)
                .Sum(option => option.Count());
            if (2 * repeated > quotes.Length)
            {
                Remedy last = chain.Table.Where(column, chain.Text(dated.MaxBy(one => one.Day).Quote, column));
                throw chain.Reading.Conflict(
                    Field.ValuationDate,
                    $"it holds many snapshots of the same options; keep the last with {last}",
                    last
                );
            }
        }
    }

    /// <summary>Many options with several quotes that disagree are refused, unless they differ little or are of two series.</summary>
    public static void CheckRepeats(RawChain chain)
    {
        RawQuote[][] repeats = [.. chain.Quotes.Where(quote => Size(quote) > 0).Groups(quote => quote.Option).Where(Disagree)];
        if (repeats.Sum(option => option.Length) <= LeastRepeatedShare * chain.Quotes.Count)
        {
            return;
        }

        RawQuote[][] sample = [.. repeats.Take(SampleSize)];
        bool TellsApart(int column) =>
            2 * sample.Count(option => chain.Text(option[0], column) != chain.Text(option[^1], column)) > sample.Length;
        bool areTwoSeries = chain.Tickers.Any(TellsApart);
        if (!areTwoSeries && chain.Audit.Dates.Where(TellsApart).ToArray() is [var dates, ..])
        {
            var remedy = chain.Table.As(Field.ValuationDate.Name, dates);
            throw chain.Audit.Question(Field.ValuationDate, dates, "it tells apart several quotes of the same options", remedy);
        }

        string finding = $"differing quotes for the same option in {repeats.Length} cases";
        if (!areTwoSeries && chain.Reading.Options.Ignore.Count == 0 && repeats.Select(Ratio).Median() > Contradiction)
        {
            Remedy filter = new("where", "COLUMN=TEXT");
            throw chain.Reading.Conflict(
                Underlyings.Ticker,
                $"it has {finding}; keep one side, underlying and time with {filter}",
                filter
            );
        }

        chain.Reading.Warn(
            $"{chain.Reading.Name} has {finding}, and all were used; check that it holds one underlying at one time"
        );
    }

    public static bool Disagree(IEnumerable<RawQuote> quotes) => Ratio(quotes) > Disagreement;

    private static double Ratio(IEnumerable<RawQuote> quotes) => quotes.Max(Size) / quotes.Min(Size);

    private static double Size(RawQuote quote) => quote.Prices is null ? quote.Volatility ?? 0 : quote.Mid;

    private static IGrouping<string, RawQuote>[] Parts(RawQuote[] smile, Func<RawQuote, string> nameOf) =>
        [
            .. smile
                .GroupBy(nameOf)
                .Where(part => part.Key.Length > 0 && part.DistinctBy(quote => quote.Point).Count() >= LeastSmile),
        ];

    /// <summary>Whether each part is a smile, but all together are none.</summary>
    private static bool Clash(IGrouping<string, RawQuote>[] parts)
    {
        RawQuote[] all = [.. parts.SelectMany(part => part)];
        double scale = all[0].Prices is null ? all.Max(Size) : all.Select(quote => quote.Strike).Median();
        bool areApart = all[0].Prices is null && Underlyings.AreApart(parts.Select(part => part.Select(quote => quote.Strike)));
        return areApart || Roughness(all) > Rougher * parts.Sum(Roughness) + LeastRoughness * scale;
    }

    /// <summary>The sum of the steps that no smile takes: those at one strike, and those of prices against their trend.</summary>
    private static double Roughness(IEnumerable<RawQuote> quotes)
    {
        RawQuote[] smile =
        [
            .. quotes.Where(quote => Size(quote) > 0).OrderBy(quote => quote.Point?.Axis).ThenBy(quote => quote.Point?.Value),
        ];
        double Against(int trend) =>
            smile.Zip(smile.Skip(1), (low, high) =>
                    low.Point == high.Point ? Math.Abs(Size(high) - Size(low)) : Math.Max(trend * (low.Mid - high.Mid), 0)
                )
                .Sum();
        return smile.FirstOrDefault()?.Type is { } side
            ? Against(side == OptionType.Put ? 1 : -1)
            : Math.Min(Against(1), Against(-1));
    }
}
