namespace HestonNative.Calibration;

/// <summary>
/// Leaves out the quotes that cannot be fitted, and counts each by its reason. A limit that is not set has a default for prices.
/// Implied volatilities have none, and are left out only if the rest of their chain contradicts them.
/// </summary>
internal sealed class QuoteFilter
{
    private const double DefaultLeastMoneyness = 0.5,
        DefaultMostMoneyness = 2;

    // Per unit of strike. Below this a tick, or the solver's tolerance, moves the volatility by whole points.
    private const double LeastTimeValue = 1e-4;

    // In volatility, between bid and ask.
    private const double WidestSpread = 0.1;

    public (double? Least, double? Most) Maturity { get; init; }

    /// <summary>Spot over strike.</summary>
    public (double? Least, double? Most) Moneyness { get; init; }

    /// <summary>Whether the quotes are a dealer's smiles by delta, which have no stale points.</summary>
    public bool IsByDelta { get; init; }

    public SortedDictionary<string, int> Skipped { get; } = new(StringComparer.Ordinal);

    /// <summary>Those of the quotes left out that have a volatility.</summary>
    public List<OptionQuote> SetAside { get; } = [];

    /// <summary>Each quote by its index, with any rates that were implied for it, and why it was left out if it was.</summary>
    public SortedDictionary<int, (ListedQuote Quote, string? Reason)> Outcomes { get; } = [];

    public void Skip(string reason) => Skipped[reason] = Skipped.GetValueOrDefault(reason) + 1;

    /// <summary>The usable quotes, in order. Missing rates are implied by <paramref name="complete"/>, from those that pass the first checks.</summary>
    public List<OptionQuote> Select(
        IReadOnlyList<ListedQuote> listed,
        Func<IReadOnlyList<ListedQuote>, ListedQuote[]> complete,
        CancellationToken cancellation
    )
    {
        List<CheckedQuote> usable = [];
        foreach (ListedQuote quote in complete([.. listed.Where(quote => Passes(quote, Defect(quote), null))]))
        {
            if (Passes(quote, TryMake(quote, out OptionQuote? made), made))
            {
                usable.Add(new(made!, quote));
            }
        }

        void Remove(string reason, IEnumerable<CheckedQuote> found)
        {
            HashSet<CheckedQuote> stale = new(found, ReferenceEqualityComparer.Instance);
            usable.RemoveAll(one => !Passes(one.Listed, stale.Contains(one) ? reason : null, one.Quote));
        }

        Remove("stale_in_the_money", StaleQuotes.InTheMoney(usable, listed));
        Remove("outlier", StaleQuotes.Spikes(usable));
        Remove("in_the_money_twin", StaleQuotes.WideTwins(usable));
        Remove("stale_in_the_money", StaleQuotes.Disagreeing(usable));
        var outliers = new Outliers(IsByDelta ? [] : usable, cancellation);
        Remove("maturity", Maturity.Least is null ? outliers.WildShortExpiries : []);
        Remove("stale_in_the_money", outliers.StaleWings);
        Remove("outlier", outliers.Isolated);
        return usable.ConvertAll(one =>
            one.Quote with
            {
                Weight = one.Listed.Weight,
                Symbol = one.Listed.Symbol,
                Expiry = one.Listed.Expiry,
            }
        );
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

    private bool Passes(ListedQuote quote, string? reason, OptionQuote? made)
    {
        Outcomes[quote.Index] = (quote, reason);
        if (reason is not null)
        {
            Skip(reason);
            SetAside.AddRange(made is null ? [] : [made]);
        }

        return reason is null;
    }

    /// <summary>Returns why a quote cannot be used, if it cannot. A quote that fails any other check costs only itself.</summary>
    private string? TryMake(ListedQuote quote, out OptionQuote? made)
    {
        made = null;
        try
        {
            Market market = quote.Market;
            double forward = market.NetForward(quote.Maturity);
            var contract = new OptionContract(
                quote.Type ?? (quote.Strike < forward ? OptionType.Put : OptionType.Call),
                quote.Strike,
                quote.Maturity
            )
            {
                Exercise = quote.Exercise == ExerciseStyle.American ? Exercise.American : Exercise.European,
            };
            if (OutOfBounds(quote, contract, market) is { } reason)
            {
                return reason;
            }

            made = quote.Prices is null
                ? OptionQuote.FromImpliedVolatility(contract, market, quote.Volatility!.Value)
                : new OptionQuote(contract, market, quote.Mid) { Spread = quote.Spread };
            return made.IsWorthless ? "no_time_value"
                : quote.Spread > WidestSpread * made.Vega ? "wide_spread"
                : null;
        }
        catch (InvalidInputException)
        {
            return "invalid";
        }
    }

    private string? OutOfBounds(ListedQuote quote, OptionContract contract, Market market)
    {
        if (quote.Prices is null)
        {
            return OutOfLimits(quote);
        }

        double forward = market.NetForward(quote.Maturity),
            discount = market.Discount(quote.Maturity),
            exercised = quote.Exercise == ExerciseStyle.American ? contract.Payoff(quote.Spot) : 0,
            timeValue = (quote.Mid - Math.Max(discount * contract.Payoff(forward), exercised)) / quote.Strike,
            ceiling = discount * (contract.Type == OptionType.Call ? forward : quote.Strike);
        return timeValue switch
        {
            < -1e-9 => "below_intrinsic",
            _ when OutOfLimits(quote) is { } limit => limit,
            < LeastTimeValue => "no_time_value",
            _ => quote.Mid > 0.999 * ceiling ? "above_upper_bound" : null,
        };
    }

    private string? OutOfLimits(ListedQuote quote)
    {
        bool isPriced = quote.Prices is not null,
            isTooShort = Maturity.Least is { } least ? quote.Maturity < least - 1e-12 : isPriced && quote.IsShortDated;
        if (isTooShort || quote.Maturity > Maturity.Most + 1e-12)
        {
            return "maturity";
        }

        (double low, double high) = isPriced ? (DefaultLeastMoneyness, DefaultMostMoneyness) : (0, double.MaxValue);
        double moneyness = quote.Spot / quote.Strike;
        return moneyness < (Moneyness.Least ?? low) || moneyness > (Moneyness.Most ?? high) ? "moneyness" : null;
    }
}
