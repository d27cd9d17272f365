using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>
/// The rate and dividend yield of each expiry, where a file gives none, from put-call parity: C − P = discount × (forward − K).
/// Medians keep a stale quote from moving them.
/// </summary>
internal static class ImpliedRates
{
    /// <summary>Fills in every quote's rate and dividend, and says how.</summary>
    public static List<ListedQuote> Complete(
        IReadOnlyList<ListedQuote> quotes,
        HestonPricer pricer,
        List<string> notes,
        CancellationToken cancellation
    )
    {
        // Early exercise blurs parity, so an American chain's own rate is believed, with no dividend, rather than corrected.
        static bool IsOpen(ListedQuote quote) =>
            quote.Rate is null || (quote.Dividend is null && quote.Forward is null && quote.Exercise == ExerciseStyle.European);
        Dictionary<double, (double Rate, double Dividend)> implied = [];
        foreach (
            IGrouping<double, ListedQuote> expiry in quotes
                .Where(quote => quote.Prices is not null && IsOpen(quote))
                .GroupBy(quote => quote.Maturity)
        )
        {
            if (
                Pairs(expiry) is [var nearest, ..] pairs
                && (
                    nearest.Call.Exercise == ExerciseStyle.American
                        ? FromAmericans(pairs[..Math.Min(3, pairs.Length)], pricer, cancellation)
                        : FromEuropeans(pairs)
                )
                    is { } rates
            )
            {
                implied[expiry.Key] = rates;
            }
        }

        notes.AddRange(
            implied.Count == 0 ? []
            : quotes.Any(quote => quote.Exercise == ExerciseStyle.American)
                ?
                [
                    "no rate was given: parity gave the rate less the dividend yield, and one of the two was taken as zero; --rate and --dividend are better",
                ]
            :
            [
                $"forwards{(quotes.Any(quote => quote.Rate is null) ? " and discounts" : "")} were implied from put-call parity at {implied.Count} expiries",
            ]
        );
        notes.AddRange(
            implied.Count == 0 && quotes.Any(quote => quote.Rate is null)
                ? ["no rate was given or could be implied, so it is 0; set it with --rate"]
                : []
        );
        notes.AddRange(
            implied.Count == 0 && quotes.Any(quote => quote is { Dividend: null, Forward: null })
                ? ["no dividend yield was given, so it is 0; set it with --dividend"]
                : []
        );
        return
        [
            .. quotes.Select(quote =>
            {
                (double rate, double dividend) =
                    implied.Count == 0 || !IsOpen(quote) ? default
                    : implied.TryGetValue(quote.Maturity, out (double, double) own) ? own
                    : implied.MinBy(expiry => Math.Abs(expiry.Key - quote.Maturity)).Value;
                rate = quote.Rate ?? rate;
                return quote with
                {
                    Rate = rate,
                    Dividend = quote.Dividend ?? (quote.Forward is { } forward ? rate - Carry(quote, forward) : dividend),
                };
            }),
        ];
    }

    private static double Carry(ListedQuote quote, double forward) => Math.Log(forward / quote.Spot) / quote.Maturity;

    /// <summary>The 30 strikes nearest the money that have both a call and a put, nearest first.</summary>
    private static (ListedQuote Call, ListedQuote Put)[] Pairs(IEnumerable<ListedQuote> expiry) =>
        [
            .. expiry
                .GroupBy(quote => quote.Strike)
                .Select(strike =>
                    (
                        Call: strike.FirstOrDefault(quote => quote.Type == OptionType.Call)!,
                        Put: strike.FirstOrDefault(quote => quote.Type == OptionType.Put)!
                    )
                )
                .Where(pair => pair.Call is not null && pair.Put is not null)
                .OrderBy(pair => Math.Abs(pair.Call.Mid - pair.Put.Mid))
                .Take(30),
        ];

    private static (double, double)? Plausible(double rate, double dividend) =>
        Math.Abs(rate) <= 1 && Math.Abs(dividend) <= 1 ? (rate, dividend) : null;

    private static (double, double)? FromEuropeans((ListedQuote Call, ListedQuote Put)[] pairs)
    {
        (double Strike, double Gap)[] line = [.. pairs.Select(pair => (pair.Call.Strike, pair.Call.Mid - pair.Put.Mid)).Order()];
        ListedQuote any = pairs[0].Call;
        double slope = line.Zip(line.Skip((line.Length + 1) / 2), (low, high) =>
                (low.Gap - high.Gap) / (high.Strike - low.Strike)
            )
            .Median();
        double CarryAt(double rate) =>
            Carry(any, line.Select(point => point.Strike + point.Gap * Math.Exp(rate * any.Maturity)).Median());

        // With a known yield the forward gives the rate. Over a few days the slope says little about it, and it matters little.
        double rate = any.Rate
            ?? (double.IsNaN(slope) ? 0 : Math.Clamp(-Math.Log(Math.Max(slope, 1e-9)) / any.Maturity, -0.1, 0.5));
        for (int round = 0; round < 3 && any is { Rate: null, Dividend: { } yield }; round++)
        {
            rate = CarryAt(rate) + yield;
        }

        return Plausible(rate, rate - CarryAt(rate));
    }

    /// <summary>Parity holds once the early-exercise premiums, taken at a flat volatility, are removed.</summary>
    private static (double, double)? FromAmericans(
        (ListedQuote Call, ListedQuote Put)[] pairs,
        HestonPricer pricer,
        CancellationToken cancellation
    )
    {
        ListedQuote any = pairs[0].Call;
        double straddle = (any.Mid + pairs[0].Put.Mid) / any.Spot,
            variance = Math.Clamp(Math.PI / 2 * straddle * straddle / any.Maturity, 1e-3, 4);
        var model = new HestonModel(variance, 1, variance, 0, 0);
        (double rate, double dividend) = (0, any.Dividend ?? 0);
        for (int round = 0; round < 5 && Plausible(rate, dividend) is not null; round++)
        {
            var market = new Market(any.Spot, rate, dividend);
            double European(ListedQuote quote)
            {
                var contract = new OptionContract(quote.Type!.Value, quote.Strike, quote.Maturity);
                return quote.Mid
                    - pricer.Price(contract with { Exercise = Exercise.American }, market, model, cancellation).Price
                    + pricer.Price(contract, market, model, cancellation).Price;
            }

            double carry = Carry(
                any,
                pairs
                    .Select(pair => pair.Call.Strike + (European(pair.Call) - European(pair.Put)) / market.Discount(any.Maturity))
                    .Median()
            );
            dividend = any.Dividend ?? Math.Max(-carry, 0);
            rate = carry + dividend;
        }

        return Plausible(rate, dividend);
    }
}
