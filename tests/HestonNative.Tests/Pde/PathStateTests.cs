using HestonNative.Benchmarks;

namespace HestonNative.Tests.Pde;

/// <summary>Contracts that remember their path, where prices do not scale with the spot.</summary>
public class PathStateTests
{
    private static readonly double[] Quarters = [0.25, 0.5, 0.75, 1];

    private static readonly Leverage One = new([new(1, 100, 1)]);

    private static readonly Dictionary<string, OptionContract> Contracts = new()
    {
        ["asian"] = new(OptionType.Call, 98, 1.1) { Average = new(AverageKind.Arithmetic, Quarters, [97, 104]) },
        ["asian fixed today"] = new(OptionType.Put, 102, 1) { Average = new(AverageKind.Arithmetic, [0, 0.5, 0.5, 1]) },
        ["geometric"] = new(OptionType.Put, 102, 1) { Average = new(AverageKind.Geometric, [0, .. Quarters], [95]) },
        ["forward call"] = new(OptionType.Call, 1.05, 1) { StrikeTime = 0.5 },
        ["forward put"] = new(OptionType.Put, 0.95, 1) { StrikeTime = 0.25 },
        ["strike set today"] = new(OptionType.Call, 1, 1) { StrikeTime = 0 },
        ["strike set at the end"] = new(OptionType.Call, 0.9, 1) { StrikeTime = 1 },
        ["cliquet"] = new(OptionType.Cliquet, 1, 1)
        {
            Resets = new([0, 0.5, 1]) { LocalFloor = -0.05, LocalCap = 0.1 },
        },
        ["running cliquet"] = new(OptionType.Cliquet, 1, 1) { Resets = new([-0.5, 0, 0.5, 1], [96, 101]) { LocalFloor = 0 } },
        ["variance"] = new(OptionType.VarianceSwap, 0.04, 1) { Resets = new([0, .. Quarters]) },
        ["running variance"] = new(OptionType.VarianceSwap, 0, 1.2) { Resets = new([-0.4, -0.2, .. Quarters], [90, 104]) },
        ["later variance"] = new(OptionType.VarianceSwap, 0, 1) { Resets = new(Quarters) },
    };

    public static TheoryData<string> Names => [.. Contracts.Keys];

    /// <summary>The expected prices are those of an independent prototype, which a simulation confirms.</summary>
    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Under_a_fitted_leverage_they_have_their_reference_prices()
    {
        Dictionary<string, string>[] rows = Support.Rows("paths.csv");
        PricingRequest[] book = Support.FittedBook("paths.csv");
        Assert.Equal(7, book.Length);
        Assert.All(
            rows.Zip(book, Support.Pricer(1e-4).PriceAll(book)),
            row =>
            {
                Assert.Equal(PriceStatus.Ok, row.Third.Status);
                double allowed = 1e-4 * row.Second.Unit + Support.Number(row.First["accuracy"]);
                Assert.Equal(Support.Number(row.First["expected"]), row.Third.Price, allowed);
            }
        );
    }

    /// <summary>Its value at another spot follows each bend of the leverage. A wide step of the prices gives the slope to expect.</summary>
    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void A_cliquet_that_begins_today_has_its_delta_under_a_fitted_leverage()
    {
        (_, Market market, HestonModel model) = Support.FittedBook("paths.csv")[0];
        OptionContract cliquet = new(OptionType.Cliquet, 1, 1) { Resets = new([0, 0.5, 1]) { LocalFloor = 0 } };
        double At(double share) => Support.Pricer(1e-5).Ok(cliquet, market with { Spot = share * market.Spot }, model).Price;
        double delta = Support.Pricer(1e-4, greeks: true).Ok(cliquet, market, model).Greeks!.Value.Delta;
        Assert.Equal((At(1.01) - At(0.99)) / 0.02, market.Spot * delta, 1e-3);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_leverage_of_one_changes_neither_the_price_nor_its_risk(string name)
    {
        var market = new Market(100, 0.04, 0.01);
        HestonModel plain = Support.Typical with { LaterPieces = [new(0.5, 1, 0.09, 0.4, -0.3)] };
        var pricer = new HestonPricer(new() { Accuracy = new(1e-4), Risk = true });
        var request = new PricingRequest(Contracts[name], market, plain);
        PriceResult expected = pricer.Ok(request.Contract, market, plain),
            found = pricer.Ok(request.Contract, market, plain with { Leverage = One });
        Assert.Equal(PricingMethod.Pde, found.Method);
        Assert.Equal(expected.Price, found.Price, 1e-4 * request.Unit);

        // Delta, gamma and vanna are set against a move of the spot by a tenth.
        double[] scales =
        [
            .. Sensitivities.Names.Select(one =>
                one is "delta" or "vanna" ? 10.0
                : one == "gamma" ? 100
                : 1
            ),
        ];
        Assert.All(
            Sensitivities.Of(expected).Zip(Sensitivities.Of(found)),
            (pair, i) =>
                Assert.True(
                    Math.Abs(pair.First - pair.Second) <= 0.02 * Math.Abs(pair.First) + 3e-4 * request.Unit / scales[i],
                    $"{Sensitivities.Names[i]} is {pair.Second}, not {pair.First}"
                )
        );
    }

    /// <summary>One dividend falls on a date of each contract, and one on the maturity.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Needs", "NativeSpeed")]
    public void With_cash_dividends_and_a_skew_they_agree_with_simulation(string name)
    {
        var market = new Market(100, 0.04) { CashDividends = [new(0.1, 2), new(0.5, 4), new(1, 3)] };
        HestonModel model = Support.Typical with { Sigma = 0.3, Leverage = new([new(1, 70, 1.15), new(1, 130, 0.7)]) };
        var request = new PricingRequest(Contracts[name], market, model);
        PriceResult simulated = Support.Pricer(6e-4, PricingMethod.Simulation).Ok(request.Contract, market, model);
        Assert.Equal(simulated.Price, Support.Pricer(1e-4).Ok(request.Contract, market, model).Price, 7e-4 * request.Unit);
    }

    [Theory]
    [InlineData(OptionType.Cliquet)]
    [InlineData(OptionType.VarianceSwap)]
    public void A_reset_an_instant_after_another_adds_nothing(OptionType type)
    {
        double Price(params double[] times) =>
            Support
                .Pricer(1e-4)
                .Ok(new(type, 1, 1) { Resets = new(times) }, new(100, 0.04), Support.Typical with { Leverage = One })
                .Price;
        Assert.Equal(Price(0, 0.5, 1), Price(0, 0.5, 0.5 + 1e-12, 1), 2e-4);
        Assert.Equal(Price(0, 0.5, 1), Price(0, 1.5e-9, 0.5, 1), 2e-4);
    }

    /// <summary>That minute's option is worth about 1e-4, which no mesh of a year sees.</summary>
    [Fact]
    public void An_option_at_the_money_on_the_return_of_a_minute_is_inexact()
    {
        OptionContract cliquet = new(OptionType.Cliquet, 1, 1) { Resets = new([1 - 2e-6, 1]) { LocalFloor = 0 } };
        PriceResult found = Support.Pricer(5e-5).Price(cliquet, new(100), Support.Typical with { Leverage = One });
        Assert.Equal(PriceStatus.Inexact, found.Status);
        Assert.Equal(
            Support.Pricer(1e-6).Price(cliquet, new(100), Support.Typical).Price,
            found.Price,
            1.5 * found.ErrorEstimate
        );
    }

    /// <summary>The last four have long lives and heavy tails, where a mesh that ends too soon errs alike on every level.</summary>
    [Theory]
    [InlineData("Asian", 1)]
    [InlineData("ForwardStart", 2)]
    [InlineData("Resets", 6)]
    [InlineData("Asian", 3)]
    [InlineData("ForwardStart", 77)]
    [InlineData("ForwardStart", 112)]
    [InlineData("Resets", 55)]
    [Trait("Needs", "NativeSpeed")]
    public void Seeded_contracts_keep_their_price_under_a_leverage_of_one(string kind, int seed)
    {
        PricingRequest request = RandomContracts.Draw(Enum.Parse<SweepKind>(kind), seed);
        PriceResult found = Support.Pricer(1e-4).Ok(request.Contract, request.Market, request.Model with { Leverage = One });
        Assert.Equal(Support.Pricer(2e-5).PriceAll([request])[0].Price, found.Price, 1e-4 * request.Unit);
    }
}
