namespace HestonNative.Tests.Positions;

/// <summary>A made-up surface of quotes, and the risk of some contracts under its fit.</summary>
internal static class Surface
{
    public static readonly Market Today = new(100, 0.03, 0.01);
    public static readonly double[] Expiries = [0.25, 0.5, 1];
    public static readonly OptionContract Put = new(OptionType.Put, 95, 0.5);

    private static readonly Lazy<FittedModel> WithLeverage = new(() => Fit(leverage: true, _ => 0));

    public static FittedModel Leveraged => WithLeverage.Value;

    public static RiskReport Run(RiskOptions options, params OptionContract[] contracts) =>
        new RiskCalculator(options with { LadderSpots = [] }).Run([
            .. contracts.Select(contract => new Position(new(contract, options.Fit!.Market!, options.Fit.Model), 1)),
        ]);

    /// <summary>Its volatility depends on its strike, and not on the spot.</summary>
    public static OptionQuote Quote(OptionContract contract, Market market, double rise)
    {
        double away = Math.Log(contract.Strike / 100) / Math.Pow(contract.Maturity, 0.4);
        return OptionQuote.FromImpliedVolatility(
            contract,
            market,
            0.2 + 0.01 * contract.Maturity - 0.15 * away + 0.12 * away * away + rise
        );
    }

    public static FittedModel Fit(bool leverage, Func<OptionContract, double> rise, Market? market = null) =>
        Fit(new() { Leverage = leverage }, Quotes(rise, market ?? Today));

    public static FittedModel Fit(CalibrationOptions options, OptionQuote[] quotes) =>
        FittedModel.Of(
            new Calibrator(
                options with
                {
                    Fixed = new Dictionary<HestonParameter, double> { [HestonParameter.Kappa] = 2 },
                }
            ).Calibrate(quotes)
        );

    public static OptionQuote[] Quotes(Func<OptionContract, double> rise, Market market, double[]? expiries = null) =>
        [
            .. from expiry in expiries ?? Expiries
            from step in Enumerable.Range(0, 12)
            let put = new OptionContract(OptionType.Put, 75 + 5 * step, expiry)
            select Quote(put, market, rise(put)),
        ];
}
