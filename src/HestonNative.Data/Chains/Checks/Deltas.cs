using HestonNative.Calibration;

namespace HestonNative.Data;

/// <summary>Turns quotes by delta into volatilities at strikes, under the user's conventions or the usual ones.</summary>
internal static class Deltas
{
    // The currency market quotes spot deltas up to a year, which its dates may overshoot, and forward deltas beyond.
    private const double LongestSpotDelta = 1.05;

    public static void Settle(RawChain chain)
    {
        RawQuote[] quotes = [.. chain.Quotes.Where(quote => quote is { Point.IsByDelta: true, Years: > 0, Spot: > 0 })];
        if (quotes.Length == 0)
        {
            return;
        }

        var convention = new DeltaConvention(
            chain.Reading.Choice<DeltaType>(ChainFields.DeltaType) ?? default,
            chain.Reading.Choice<AtTheMoney>(ChainFields.AtTheMoney) ?? default,
            chain.Reading.Choice<ButterflyType>(ChainFields.Butterfly) ?? default
        );
        DeltaConvention longer = convention;
        bool isCurrency = quotes.Any(quote => quote.Point?.Axis >= SmileAxis.AtTheMoney);
        if (isCurrency && chain.Reading.Value(ChainFields.DeltaType) is null)
        {
            bool hasPremium = IsPaidInBase(chain.Table);
            convention = convention with { Delta = hasPremium ? DeltaType.SpotPremium : DeltaType.Spot };
            longer = convention with { Delta = hasPremium ? DeltaType.ForwardPremium : DeltaType.Forward };
        }

        Describe(chain.Reading, quotes, convention, longer.Delta);
        chain.Quotes.RemoveAll(new HashSet<RawQuote>(quotes).Contains);
        foreach (RawQuote[] slice in quotes.Where(quote => quote.Volatility is not null).Groups(quote => quote.Years))
        {
            try
            {
                chain.Quotes.AddRange(AtStrikes(slice, slice[0].Years > LongestSpotDelta ? longer : convention));
            }
            catch (InvalidInputException bad)
            {
                Array.ForEach(slice, quote => chain.Reject(quote.Row, bad, null));
            }
        }
    }

    /// <summary>The premium of a pair is paid in its first currency, and so counts in the delta, unless the second is the dollar.</summary>
    private static bool IsPaidInBase(Table table)
    {
        IEnumerable<string> texts = table.Titles.Append(table.Header).Concat(table.Sampled.Take(1)).SelectMany(cells => cells);
        return texts.Select(Currencies.PairIn).OfType<string>().FirstOrDefault()?.EndsWith("USD", StringComparison.Ordinal)
            == false;
    }

    private static void Describe(Reading reading, RawQuote[] quotes, DeltaConvention convention, DeltaType beyondYear)
    {
        Phrase? Said(Func<RawQuote, bool> applies, Phrase text) => quotes.Any(applies) ? text : null;
        Phrase?[] parts =
        [
            (Phrase)$"the quotes are by {Words.Of(convention.Delta)} delta ({ChainFields.DeltaType.Option})",
            Said(
                quote => quote.Years > LongestSpotDelta && beyondYear != convention.Delta,
                $"by {Words.Of(beyondYear)} delta beyond a year"
            ),
            Said(quote => quote.Point?.Axis == SmileAxis.Delta, "a delta is a call's unless it is negative or marked as a put's"),
            Said(
                quote => quote.Point == new SmilePoint(SmileAxis.AtTheMoney, 0),
                $"at the money means {Words.Of(convention.AtTheMoney)} ({ChainFields.AtTheMoney.Option})"
            ),
            Said(
                quote => quote.Point?.Axis == SmileAxis.Butterfly,
                $"the butterflies are {Words.Of(convention.Butterfly)} strangles ({ChainFields.Butterfly.Option})"
            ),
        ];
        reading.Settle(Phrase.Join(", ", parts.OfType<Phrase>()));
    }

    /// <summary>A bid and an ask of one label are averaged.</summary>
    private static IEnumerable<RawQuote> AtStrikes(RawQuote[] slice, DeltaConvention convention)
    {
        RawQuote any = slice[0];
        double years = any.Years!.Value,
            rate = any.Rate ?? 0;
        double forward = any.Forward ?? any.Spot!.Value * Math.Exp((rate - (any.Dividend ?? 0)) * years);
        var smile = new DeltaSmile(convention, forward, years, forward / any.Spot!.Value * Math.Exp(-rate * years));
        SmilePoint usual = convention.AtTheMoney == AtTheMoney.Forward ? SmilePoint.AtTheForward : SmilePoint.DeltaNeutral;
        SmilePoint PointOf(RawQuote quote) =>
            quote switch
            {
                { Type: OptionType.Put, Point: { Axis: SmileAxis.Delta } put } => put with { Value = -Math.Abs(put.Value) },
                { Point: { Axis: SmileAxis.AtTheMoney, Value: 0 } } => usual,
                _ => quote.Point!.Value,
            };
        Dictionary<SmilePoint, double> quoted = slice
            .GroupBy(PointOf)
            .ToDictionary(label => label.Key, label => label.Average(quote => quote.Volatility!.Value));
        double? Of(SmileAxis axis, double delta) => quoted.TryGetValue(new(axis, delta), out double value) ? value : null;
        InvalidInputException Lacking() =>
            new("delta", "a risk reversal and a butterfly need each other, and the volatility at the money");
        Wing[] wings =
        [
            .. from delta in quoted.Keys.Where(point => point.Axis > SmileAxis.AtTheMoney).Select(point => point.Value).Distinct()
            select new Wing(
                delta,
                Of(SmileAxis.RiskReversal, delta) ?? throw Lacking(),
                Of(SmileAxis.Butterfly, delta) ?? throw Lacking()
            ),
        ];

        // The wings rest on the convention's own kind of money if there are both.
        (double Strike, double Volatility)[] centres =
        [
            .. from pair in quoted
            where pair.Key.Axis == SmileAxis.AtTheMoney
            orderby pair.Key != usual
            select smile.Centre(pair.Key == SmilePoint.AtTheForward ? AtTheMoney.Forward : AtTheMoney.DeltaNeutral, pair.Value),
        ];
        (double Strike, double Volatility)[] ofWings =
            centres.Length > 0 ? smile.Points(centres[0], wings)
            : wings.Length > 0 ? throw Lacking()
            : [];
        StrangleSmile? strangles =
            convention.Butterfly == ButterflyType.Market && wings.Length > 0 ? new(smile, centres[0], wings) : null;
        (double Strike, double Volatility)[] points =
        [
            .. ofWings,
            .. centres.Skip(1),
            .. quoted
                .Where(pair => pair.Key.Axis == SmileAxis.Delta)
                .Select(pair => (smile.Strike(pair.Key.Value, pair.Value), pair.Value)),
        ];
        return points.Select(
            (point, i) =>
                new RawQuote(any.Row, any.Block)
                {
                    Strangle = strangles is not null && i < ofWings.Length ? (strangles, i) : null,
                    IsFromDelta = true,
                    Expiry = any.Expiry,
                    Exercise = any.Exercise,
                    Point = new(SmileAxis.Strike, point.Strike),
                    Volatility = point.Volatility,
                    Weight = slice.Average(quote => quote.Weight),
                    Years = years,
                    Spot = any.Spot,
                    Forward = any.Forward,
                    Rate = any.Rate,
                    Dividend = any.Dividend,
                }
        );
    }
}
