using static HestonNative.Tests.Positions.Surface;

namespace HestonNative.Tests.Positions;

/// <summary>Risk through a fit, against Black and Scholes and against fitting again.</summary>
public class BookRiskTests
{
    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Under_a_leverage_a_quote_has_its_own_vega_in_its_own_expiry()
    {
        IReadOnlyList<double> vegas = Run(new() { Fit = Leveraged }, Put).Total.VegaByExpiry;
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
        double[] Values(Func<OptionContract, double> rise) =>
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
                Values(put => put.Maturity == expiry ? 2e-3 : 0)
                    .Zip(Values(put => put.Maturity == expiry ? -2e-3 : 0), (up, down) => (up - down) * 2.5)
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
}
