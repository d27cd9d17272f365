using HestonNative.Models;

namespace HestonNative.Calibration;

/// <summary>
/// Leaves out the quotes that cannot be fitted, and counts each by its reason. A limit that is not set has a default for prices,
/// and none for implied volatilities.
/// </summary>
internal sealed class QuoteFilter
{
    public const double DefaultLeastMaturity = 7 / 365.0,
        DefaultLeastMoneyness = 0.5,
        DefaultMostMoneyness = 2;

    // Per unit of strike. Below this a tick, or the solver's tolerance, moves the volatility by whole points.
    private const double LeastTimeValue = 1e-4;

    // In volatility, between bid and ask.
    private const double WidestSpread = 0.1;

    public (double? Least, double? Most) Maturity { get; init; }

    /// <summary>Spot over strike.</summary>
    public (double? Least, double? Most) Moneyness { get; init; }

    public SortedDictionary<string, int> Skipped { get; } = new(StringComparer.Ordinal);

    public void Skip(string reason, int count = 1) => Skipped[reason] = Skipped.GetValueOrDefault(reason) + count;

    /// <summary>The usable quotes, in order. Missing rates are implied by <paramref name="complete"/>, from those that pass the first checks.</summary>
    public List<OptionQuote> Select(IEnumerable<ListedQuote> listed, Func<IReadOnlyList<ListedQuote>, List<ListedQuote>> complete)
    {
        List<(OptionQuote Quote, double Spread)> usable = [];
        foreach (ListedQuote quote in complete([.. listed.Where(quote => Passes(Defect(quote)))]))
        {
            if (Passes(Check(quote, out OptionQuote? made)))
            {
                usable.Add((made!, quote.Spread));
            }
        }

        // No smile has a spike: a price with one is stale, as that of a contract from before a split.
        HashSet<OptionQuote> spikes = new(
            usable
                .Where(pair => pair.Spread > 0)
                .Select(pair => pair.Quote)
                .GroupBy(quote => quote.Contract.Maturity)
                .SelectMany(Spikes),
            ReferenceEqualityComparer.Instance
        );
        usable.RemoveAll(pair => !Passes(spikes.Contains(pair.Quote) ? "outlier" : null));

        // Both options of a strike say the same about volatility, so one that is quoted much wider only adds noise.
        ILookup<(double, double), double> spreads = usable.ToLookup(
            pair => (pair.Quote.Contract.Strike, pair.Quote.Contract.Maturity),
            pair => pair.Spread
        );
        return
        [
            .. usable
                .Where(pair =>
                    Passes(
                        pair.Quote.Contract.Payoff(pair.Quote.Market.Forward(pair.Quote.Contract.Maturity)) > 0
                        && pair.Spread > 1.5 * spreads[(pair.Quote.Contract.Strike, pair.Quote.Contract.Maturity)].Min()
                            ? "in_the_money_twin"
                            : null
                    )
                )
                .Select(pair => pair.Quote),
        ];
    }

    private static string? Defect(ListedQuote quote) =>
        quote switch
        {
            { Maturity: <= 0 } => "expired",
            { Prices.Bid: <= 0 } => "zero_bid",
            { Spread: < 0 } => "crossed",
            { Prices: null, Volatility: null } => "no_quote",
            { Prices: null, Volatility: < 0.005 or > 5 } => "placeholder_vol",
            _ => null,
        };

    /// <summary>The quotes whose volatility is more than twice that of most of their six neighbours in strike.</summary>
    private static IEnumerable<OptionQuote> Spikes(IEnumerable<OptionQuote> expiry)
    {
        OptionQuote[] smile = [.. expiry.OrderBy(quote => quote.Contract.Strike)];
        return smile.Where(
            (quote, i) =>
                smile
                    .Skip(Math.Min(i - 3, smile.Length - 7))
                    .Take(7)
                    .Count(other => quote.ImpliedVolatility > 2 * other.ImpliedVolatility) > 3
        );
    }

    private bool Passes(string? reason)
    {
        if (reason is not null)
        {
            Skip(reason);
        }

        return reason is null;
    }

    private string? Check(ListedQuote quote, out OptionQuote? made)
    {
        made = null;
        var market = new Market(quote.Spot, quote.Rate!.Value, quote.Dividend!.Value);
        double forward = market.Forward(quote.Maturity),
            discount = market.Discount(quote.Maturity),
            moneyness = quote.Spot / quote.Strike;
        var contract = new OptionContract(
            quote.Type ?? (quote.Strike < forward ? OptionType.Put : OptionType.Call),
            quote.Strike,
            quote.Maturity
        )
        {
            Exercise = quote.Exercise == ExerciseStyle.American ? Exercise.American : Exercise.European,
        };
        bool priced = quote.Prices is not null;
        double intrinsic = Math.Max(
            discount * contract.Payoff(forward),
            quote.Exercise == ExerciseStyle.American ? contract.Payoff(quote.Spot) : 0
        );
        string? reason =
            priced && quote.Mid < intrinsic - 1e-9 * quote.Strike ? "below_intrinsic"
            : quote.Maturity < (Maturity.Least ?? (priced ? DefaultLeastMaturity : 0)) - 1e-12
            || quote.Maturity > Maturity.Most + 1e-12
                ? "maturity"
            : moneyness < (Moneyness.Least ?? (priced ? DefaultLeastMoneyness : 0))
            || moneyness > (Moneyness.Most ?? (priced ? DefaultMostMoneyness : double.MaxValue))
                ? "moneyness"
            : !priced ? null
            : quote.Mid - intrinsic < LeastTimeValue * quote.Strike ? "no_time_value"
            : quote.Mid > 0.999 * discount * (contract.Type == OptionType.Call ? forward : quote.Strike) ? "above_upper_bound"
            : null;
        if (reason is not null)
        {
            return reason;
        }

        made = priced
            ? new OptionQuote(contract, market, quote.Mid)
            : OptionQuote.FromImpliedVolatility(contract, market, quote.Volatility!.Value);
        double root = Math.Sqrt(quote.Maturity),
            vega = made.Unit * root * BlackScholes.Vega(made.LogMoneyness, made.ImpliedVolatility * root);
        return quote.Spread > WidestSpread * vega ? "wide_spread" : null;
    }
}
