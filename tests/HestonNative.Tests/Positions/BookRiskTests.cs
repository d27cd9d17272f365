namespace HestonNative.Tests.Positions;

/// <summary>Risk through a fit, against Black and Scholes and against fitting again.</summary>
public class BookRiskTests
{
    private static readonly Market Today = new(100, 0.03, 0.01);
    private static readonly double[] Expiries = [0.25, 0.5, 1];
    private static readonly OptionContract Put = new(OptionType.Put, 95, 0.5);

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Under_a_leverage_a_quote_has_its_own_vega_in_its_own_expiry()
    {
        FittedModel fit = Fit(leverage: true, _ => 0);
        IReadOnlyList<double> vegas = Run(new() { Fit = fit }, Put).Total.VegaByExpiry;
        double exact = 50 * (Quote(Put, Today, 1e-4).Price - Quote(Put, Today, -1e-4).Price);
        Assert.Equal(1, vegas.Sum() / exact, 0.03);
        Assert.InRange(vegas[1] / vegas.Sum(Math.Abs), 0.95, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("Needs", "NativeSpeed")]
    public void Buckets_and_a_rise_of_all_quotes_agree_with_fitting_again(bool leverage)
    {
        OptionContract[] contracts =
        [
            Put with
            {
                Maturity = 0.8,
                Exercise = Exercise.American,
            },
            new(OptionType.Call, 100, 0.8) { Barrier = new(upper: 120) },
        ];
        double[] Values(Func<double, double> rise) =>
            Fit(leverage, rise).Model is var model
                ?
                [
                    .. contracts.Select(contract =>
                        new HestonPricer(new() { Accuracy = new(2e-6) }).Price(contract, Today, model).Price
                    ),
                ]
                : [];
        FittedModel fit = Fit(leverage, _ => 0);
        double[][] refitted =
        [
            .. Expiries.Select(expiry =>
                Values(at => at == expiry ? 2e-3 : 0)
                    .Zip(Values(at => at == expiry ? -2e-3 : 0), (up, down) => (up - down) * 2.5)
                    .ToArray()
            ),
        ];
        RiskReport report = Run(new() { Fit = fit, Scenarios = [new("up") { VolChange = 0.03 }] }, contracts);
        Assert.All(report.Positions, (one, row) =>
            Assert.All(one.Exposure!.VegaByExpiry, (vega, k) =>
                Assert.Equal(refitted[k][row], vega, 0.03 * refitted.Max(bucket => Math.Abs(bucket[row])))
            )
        );
        Assert.Equal(Values(_ => 0.03).Sum() - Values(_ => 0).Sum(), report.Scenarios[0].Pnl!.Value, 3e-3);
    }

    /// <summary>Jumps leave flat valleys and several minima, but a quoted option must still move as its own quote does.</summary>
    [Theory]
    [InlineData(new double[0])]
    [InlineData(new[] { 0.3 })]
    public void Under_jumps_a_quote_has_its_own_vega_and_follows_a_rise(double[] pieces)
    {
        CalibrationResult result = new Calibrator(new() { Jumps = true, PieceTimes = pieces }).Calibrate(Quotes(_ => 0, Today));

        RiskReport report = Run(new() { Fit = FittedModel.Of(result), Scenarios = [new("up") { VolChange = 0.02 }] }, Put);

        double vega = 50 * (Quote(Put, Today, 1e-4).Price - Quote(Put, Today, -1e-4).Price),
            gain = Quote(Put, Today, 0.02).Price - Quote(Put, Today, 0).Price;
        Assert.Equal(1, report.Total.VegaByExpiry.Sum() / vega, 0.03);
        Assert.Equal(1, report.Scenarios[0].Pnl!.Value / gain, 0.03);
    }

    [Fact]
    public void A_second_day_is_explained()
    {
        const double Day = 1.0 / 365;
        (FittedModel before, FittedModel now) = (Fit(false, _ => 0), Fit(false, _ => 0.004, new Market(99, 0.031, 0.01)));
        RiskReport report = Run(
            new()
            {
                Fit = now,
                Since = before,
                YearsSince = Day,
                VegaByExpiry = false,
            },
            Put
        );
        (Explanation change, Exposure total) = (report.Total.Change!.Value, report.Total);
        Assert.Equal(
            total.Value - new HestonPricer().Price(Put with { Maturity = 0.5 + Day }, Today, before.Model).Price,
            change.Actual,
            1e-7
        );
        Assert.Equal(1, change.Time / (total.TimeDecay * Day), 0.1);
        Assert.Equal(1, change.Spot / -total.Delta, 0.1);
        Assert.InRange(change.Rates, -0.02, -0.01);
        Assert.InRange(Math.Abs(change.Unexplained / change.Actual), 0, 0.02);
    }

    private static RiskReport Run(RiskOptions options, params OptionContract[] contracts) =>
        new RiskCalculator(options with { LadderSpots = [] }).Run([
            .. contracts.Select(contract => new Position(new(contract, options.Fit!.Market!, options.Fit.Model), 1)),
        ]);

    private static OptionQuote Quote(OptionContract contract, Market market, double rise)
    {
        double away = Math.Log(contract.Strike / 100) / Math.Pow(contract.Maturity, 0.4);
        return OptionQuote.FromImpliedVolatility(
            contract,
            market,
            0.2 + 0.01 * contract.Maturity - 0.15 * away + 0.12 * away * away + rise
        );
    }

    private static FittedModel Fit(bool leverage, Func<double, double> rise, Market? market = null) =>
        FittedModel.Of(
            new Calibrator(
                new()
                {
                    Leverage = leverage,
                    Fixed = new Dictionary<HestonParameter, double> { [HestonParameter.Kappa] = 2 },
                }
            ).Calibrate(Quotes(rise, market ?? Today))
        );

    private static OptionQuote[] Quotes(Func<double, double> rise, Market market) =>
        [
            .. from expiry in Expiries
            from step in Enumerable.Range(0, 12)
            select Quote(new(OptionType.Put, 75 + 5 * step, expiry), market, rise(expiry)),
        ];
}
