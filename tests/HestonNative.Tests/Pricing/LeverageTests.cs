using static HestonNative.Tests.Support;

namespace HestonNative.Tests.Pricing;

/// <summary>Prices under a leverage, against the cases in which it is another Heston model.</summary>
public class LeverageTests
{
    private const double Tolerance = 2e-5;

    private static readonly Market WithRates = new(100, 0.04, 0.02);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_constant_leverage_scales_the_variance(int seed)
    {
        var random = new Random(seed);
        (HestonModel model, double size) = (RandomModel(random), 0.5 + 1.2 * random.NextDouble());
        OptionContract contract = RandomContract(random, seed);
        Market market = seed % 4 == 0 ? WithRates with { CashDividends = [new(0.4 * contract.Maturity, 2)] } : WithRates;
        HestonModel leveraged = model with { Leverage = new([new(0.2, 90, size), new(0.2, 120, size), new(5, 100, size)]) };

        AssertSame(
            contract,
            Pricer(Tolerance).Ok(contract, market, leveraged),
            Pricer(Tolerance).Ok(contract, market, Scaled(model, size))
        );
    }

    /// <summary>With no rates, S + d follows Heston's own equation. L is read from a table, so it holds for spots over 2.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_displaced_leverage_is_Heston_on_the_displaced_spot(int seed)
    {
        var random = new Random(100 + seed);
        (HestonModel model, double shift) = (RandomModel(random), 5 + 20 * random.NextDouble());
        OptionContract contract = RandomContract(random, seed);
        IEnumerable<double> spots = Enumerable.Range(-40, 75).Select(k => 100 * Math.Exp(0.1 * k));
        HestonModel leveraged = model with
        {
            Leverage = new(spots.Select(spot => new LeveragePoint(1, spot, (spot + shift) / spot))),
        };
        OptionContract shifted = new(contract.Type, contract.Strike + shift, contract.Maturity)
        {
            Exercise = contract.Exercise,
            Barrier = contract.Barrier is { } barrier
                ? new(barrier.Lower + shift, barrier.Upper + shift) { Watch = barrier.Watch }
                : null,
        };

        AssertSame(
            contract,
            Pricer(Tolerance).Ok(contract, new(100), leveraged),
            Pricer(Tolerance / 2).Ok(shifted, new(100 + shift), model)
        );
    }

    /// <summary>A leverage that depends on time alone, with a constant variance, is Black-Scholes at the mean of L² v.</summary>
    [Fact]
    public void Each_of_hundreds_of_maturities_holds_up_to_its_own_time()
    {
        LeveragePoint[] points =
        [
            .. Enumerable.Range(1, 300).Select(day => new LeveragePoint(day / 300.0, 100, 1 + 0.5 * Math.Sin(day / 9.0))),
        ];
        double variance = 0.04 * points.Average(point => point.Value * point.Value);
        var put = new OptionContract(OptionType.Put, 95, 1);

        AssertSame(
            put,
            Pricer(Tolerance).Ok(put, WithRates, new HestonModel(0.04, 1, 0.04, 0, 0) { Leverage = new(points) }),
            Pricer(1e-9).Ok(put, WithRates, new(variance, 1, variance, 0, 0))
        );
    }

    [Theory]
    [InlineData(OptionType.Put)]
    [InlineData(OptionType.Call)]
    public void Risk_under_a_leverage_is_the_derivative_of_its_prices(OptionType type)
    {
        HestonModel model = Typical with
        {
            Leverage = new([new(0.5, 70, 1.5), new(0.5, 100, 1), new(0.5, 140, 0.8), new(1, 100, 1.2)]),
        };
        var contract = new OptionContract(type, 105, 1);
        PriceResult result = new HestonPricer(new PricerOptions { Risk = true }).Ok(contract, WithRates, model);
        void AssertSlope(double found, double bump, Func<double, (Market Market, HestonModel Model)> moved)
        {
            double At(double by) => Pricer(1e-6).Ok(contract, moved(by).Market, moved(by).Model).Price;
            Assert.Equal(1, (At(bump) - At(-bump)) / (2 * bump) / found, 0.02);
        }

        AssertSlope(result.Greeks!.Value.Delta, 1, by => (WithRates with { Spot = 100 + by }, model));
        AssertSlope(result.Risk!.ByV0, 0.005, by => (WithRates, model with { V0 = model.V0 + by }));
        AssertSlope(result.Risk.ByTheta, 0.005, by => (WithRates, model with { Theta = model.Theta + by }));
        AssertSlope(result.Risk.BySigma, 0.04, by => (WithRates, model with { Sigma = model.Sigma + by }));
        AssertSlope(result.Risk.ByRho, 0.05, by => (WithRates, model with { Rho = model.Rho + by }));
    }

    [Fact]
    public void Fourier_refuses_a_leverage()
    {
        PricingRequest request = new(new(OptionType.Put, 100, 1), WithRates, Typical with { Leverage = new([new(1, 100, 1.2)]) });

        PriceResult result = Pricer(Tolerance, PricingMethod.Fourier).PriceAll([request])[0];

        Assert.Equal(PriceStatus.Error, result.Status);
        Assert.Contains("leverage", result.Message);
    }

    [Fact]
    public void A_stored_model_of_version_3_opens_with_its_leverage_and_its_market()
    {
        string stored = File.ReadAllText(DataFile("model-v3.json"));
        HestonModel model = Typical with { Leverage = new([new(0.5, 80, 1.3), new(0.5, 120, 0.9), new(1, 100, 1.1)]) };

        Assert.Equal(model, ModelFile.FromJson(stored));
        Assert.Equal(model, ModelFile.FromJson(ModelFile.ToJson(model)));
        Assert.Contains("\"version\": 3", ModelFile.ToJson(model));
        Assert.Equal(
            new Market(101.25)
            {
                Rate = RateCurve.FromZeroRates([(0.5, 0.04), (1, 0.035)]),
                Dividend = RateCurve.FromZeroRates([(0.5, 0.01), (1, 0.012)]),
                CashDividends = [new(0.25, 1.5)],
            },
            ModelFile.MarketFromJson(stored)
        );
    }

    private static void AssertSame(OptionContract contract, PriceResult found, PriceResult expected) =>
        Assert.Equal(
            expected.Price,
            found.Price,
            1.5 * Tolerance * (contract.Type == OptionType.DigitalPut ? 1 : contract.Strike)
        );

    private static HestonModel Scaled(HestonModel model, double size) =>
        new(model.V0 * size * size, model.Kappa, model.Theta * size * size, model.Sigma * size, model.Rho);

    private static HestonModel RandomModel(Random random) =>
        new(
            0.02 + 0.04 * random.NextDouble(),
            1 + 3 * random.NextDouble(),
            0.02 + 0.04 * random.NextDouble(),
            0.1 + 0.3 * random.NextDouble(),
            -0.8 + random.NextDouble()
        );

    private static OptionContract RandomContract(Random random, int seed)
    {
        (double strike, double maturity) = (85 + 30 * random.NextDouble(), 0.1 + 0.9 * random.NextDouble());
        var option = new OptionContract(random.Next(2) == 0 ? OptionType.Call : OptionType.Put, strike, maturity);
        return (seed % 6) switch
        {
            0 => option,
            1 => option.American(),
            2 => option with { Exercise = Exercise.Bermudan(maturity / 3, maturity / 2) },
            3 => option with { Barrier = new(80, 135) },
            4 => option with { Barrier = new(lower: 90) { Watch = BarrierWatch.OnDates([maturity / 2, maturity]) } },
            _ => new(OptionType.DigitalPut, strike, maturity),
        };
    }
}
