namespace HestonNative.Calibration;

/// <summary>A quote as a fit saw it: the volatility of a European, and its weight.</summary>
internal readonly record struct FitPoint(double Volatility, double Weight);

/// <summary>One expiry of a fit.</summary>
/// <param name="Maturity">In years.</param>
/// <param name="Date">Its label, if it has one.</param>
/// <param name="Strikes">The quotes' strikes.</param>
/// <param name="OfHeston">The quotes as Heston's parameters were fitted to them.</param>
/// <param name="OfLeverage">The same for a leverage; empty if there is none.</param>
internal sealed record FitExpiry(double Maturity, string? Date, double[] Strikes, FitPoint[] OfHeston, FitPoint[] OfLeverage);

/// <summary>The penalties that a fit of the parameters ended with; see <see cref="VolObjective"/>.</summary>
internal sealed record FitPenalties(double ChangeWeight, (double Least, double Most)? ShortEnd);

/// <summary>
/// All that is needed to make a fit again with moved quotes. An American quote stands in as the European that the model misses by as
/// much, so that no refit needs early exercise.
/// </summary>
/// <param name="Expiries">Ascending.</param>
/// <param name="Options">The fit's own.</param>
internal sealed record FitInputs(FitExpiry[] Expiries, CalibrationOptions Options)
{
    public const double LeastVolatility = 1e-4,
        MostVolatility = 10;

    /// <summary>Null in a file of an early release.</summary>
    public FitPenalties? Penalties { get; init; }

    /// <param name="heston">The fit of the parameters.</param>
    /// <param name="ofLeverage">The Europeans that a leverage was then fitted to, in the same order, or none.</param>
    /// <param name="options">The fit's options.</param>
    public static FitInputs Of(CalibrationResult heston, OptionQuote[] ofLeverage, CalibrationOptions options)
    {
        QuoteResidual[] all = [.. heston.Residuals];
        double[] volatilities = Array.ConvertAll(all, one => one.Quote.ImpliedVolatility);
        int[] others = [.. Enumerable.Range(0, all.Length).Where(i => all[i].Quote.IsPathDependent)];
        OptionQuote[] twins = Array.ConvertAll(
            others,
            i => WithoutCash(all[i].Quote.Market, all[i].Quote.Contract, volatilities[i])
        );
        foreach (
            ((int i, OptionQuote twin), PriceResult price) in others
                .Zip(twins)
                .Zip(QuotePricer.Price(twins, heston.Model, new() { Threads = 1 }, default))
        )
        {
            volatilities[i] = VolObjective.Volatility(twin, twin.TimeValue(price.Price)) - all[i].VolPoints / 100;
        }

        FitExpiry Expiry(double maturity, int[] places) =>
            new(
                maturity,
                all[places[0]].Quote.Expiry,
                Array.ConvertAll(places, i => all[i].Quote.Contract.Strike),
                Array.ConvertAll(
                    places,
                    i => new FitPoint(Math.Clamp(volatilities[i], LeastVolatility, MostVolatility), all[i].Quote.Weight)
                ),
                ofLeverage is []
                    ? []
                    : Array.ConvertAll(places, i => new FitPoint(ofLeverage[i].ImpliedVolatility, ofLeverage[i].Weight))
            );

        return new(
            [
                .. Enumerable
                    .Range(0, all.Length)
                    .GroupBy(i => all[i].Quote.Contract.Maturity)
                    .OrderBy(group => group.Key)
                    .Select(group => Expiry(group.Key, [.. group])),
            ],
            options
        )
        {
            Penalties = heston.Penalties,
        };
    }

    /// <summary>The quotes of the parameters' fit after a move. Cash dividends only lower their forwards.</summary>
    public OptionQuote[] ForHeston(Market market, QuoteMove move) =>
        Quotes(
            expiry => expiry.OfHeston,
            (contract, volatility) => WithoutCash(move.Apply(market), contract, move.Apply(contract, market, volatility))
        );

    /// <summary>Those of the leverage's.</summary>
    public OptionQuote[] ForLeverage(Market market) =>
        Quotes(
            expiry => expiry.OfLeverage,
            (contract, volatility) => OptionQuote.FromImpliedVolatility(contract, market, volatility)
        );

    private static OptionQuote WithoutCash(Market market, OptionContract contract, double volatility) =>
        OptionQuote.FromImpliedVolatility(
            contract with
            {
                Exercise = Exercise.European,
            },
            market with
            {
                Spot = market.Spot * market.NetForward(contract.Maturity) / market.Forward(contract.Maturity),
                CashDividends = [],
            },
            volatility
        );

    private OptionQuote[] Quotes(Func<FitExpiry, FitPoint[]> points, Func<OptionContract, double, OptionQuote> quote) =>
        [
            .. from expiry in Expiries
            from one in expiry.Strikes.Zip(points(expiry))
            select quote(new(OptionType.Put, one.First, expiry.Maturity), one.Second.Volatility) with
            {
                Weight = one.Second.Weight,
            },
        ];
}
