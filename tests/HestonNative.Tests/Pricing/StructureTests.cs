using HestonNative.Benchmarks;
using HestonNative.Benchmarks.Judge;

namespace HestonNative.Tests.Pricing;

/// <summary>Asians, forward starts, autocallables and jumps: their limits, an independent judge, and their risk.</summary>
public class StructureTests
{
    private static readonly Market Market = new(100, 0.04, 0.015);
    private static readonly HestonModel Heston = Support.Typical,
        Bates = Heston with { Jumps = new(0.8, -0.15, 0.2) };
    private static readonly OptionContract Call = new(OptionType.Call, 102, 1),
        Put = Call with { Type = OptionType.Put };
    private static readonly HestonPricer Pricer = Support.Pricer(1e-6);

    private static readonly Dictionary<string, OptionContract> Contracts = new()
    {
        ["arithmetic"] = Call with { Average = new(AverageKind.Arithmetic, [0.2, 0.5, 0.5, 0.9], [96, 104]) },
        ["arithmetic from today"] = Put with { Average = new(AverageKind.Arithmetic, [0, 0.5, 1, 1]) },
        ["geometric"] = Call with { Average = new(AverageKind.Geometric, [0.2, 0.5, 0.9], [96]) },
        ["geometric from today"] = Put with { Average = new(AverageKind.Geometric, [0, 0.5, 1]) },
        ["forward start"] = Call with { Strike = 1.02, StrikeTime = 0.4 },
        ["autocall"] = new(OptionType.Autocall, 105, 1)
        {
            Autocall = new([new(0.3, 105, 85), new(0.6, 102, 85), new(1, 99, 85)], 0.04) { HasMemory = true, MissedCoupons = 1 },
            Barrier = new(70, knock: Knock.In),
        },
        ["barrier"] = Call with { Barrier = new(85, rebate: 2) },
        ["american"] = Put.American(),
    };

    [Theory]
    [InlineData(AverageKind.Arithmetic, OptionType.Call)]
    [InlineData(AverageKind.Arithmetic, OptionType.Put)]
    [InlineData(AverageKind.Geometric, OptionType.Call)]
    [InlineData(AverageKind.Geometric, OptionType.Put)]
    public void One_fixing_and_a_strike_set_today_are_europeans(AverageKind kind, OptionType type)
    {
        OptionContract plain = Call with { Type = type };
        Assert.All([Heston, Bates], model =>
        {
            Assert.Equal(Price(plain, model), Price(plain with { Average = new(kind, [1]) }, model), 1e-4);
            Assert.Equal(
                Math.Exp(-0.04) * Price(plain, model),
                Price(plain with { Maturity = 2, Average = new(kind, [1]) }, model),
                1e-4
            );
            Assert.Equal(Price(plain, model), Price(plain with { Strike = 1.02, StrikeTime = 0 }, model), 1e-9);
        });
    }

    [Fact]
    public void What_is_decided_is_paid()
    {
        double discount = Math.Exp(-0.04);
        Assert.Equal(4 * discount, Price(Put with { Average = new(AverageKind.Arithmetic, [0], [96]) }, Bates), 1e-11);
        Assert.Equal(18 * discount, Price(Call with { Average = new(AverageKind.Geometric, [], [100, 144]) }, Bates), 1e-11);
        Assert.Equal(0, Price(Put with { Average = new(AverageKind.Arithmetic, [1], [300]) }, Bates));
        Assert.Equal(10 * Math.Exp(-0.015), Price(Call with { Strike = 0.9, StrikeTime = 1 }, Bates), 1e-9);

        // The note is observed three times at the one spot, and owes four coupons or has lost a third.
        OptionContract note = Contracts["autocall"] with
        {
            Maturity = 0,
            Autocall = new([new(0, 105, 85), new(0, 102, 85), new(0, 99, 85)], 0.04) { HasMemory = true, MissedCoupons = 1 },
        };
        Assert.Equal(1.16, Price(note, Heston), 1e-12);
        Assert.Equal(63.0 / 105, Pricer.Ok(note, Market with { Spot = 63 }, Heston).Price, 1e-12);
    }

    [Fact]
    public void A_note_without_variance_follows_its_forward()
    {
        // The spot passes 85 between the second date and the third, which pays all four coupons.
        double price = Pricer.Ok(Contracts["autocall"], new(80, 0.08), new(0, 1, 0, 0, 0)).Price;
        Assert.Equal(1.16 * Math.Exp(-0.08), price, 1e-12);
    }

    [Fact]
    public void No_jumps_is_heston() =>
        Assert.All(Contracts.Values, contract =>
            Assert.Equal(
                Support.Pricer(1e-4).Price(contract, Market, Heston),
                Support.Pricer(1e-4).Price(contract, Market, Heston with { Jumps = new(0, -0.2, 0.1) })
            )
        );

    [Theory]
    [InlineData(0.04, 0.8, -0.15, 0.2, PricingMethod.Pde)]
    [InlineData(0.04, 0.8, -0.15, 0.2, PricingMethod.Fourier)]
    [InlineData(0.01, 2, 0.1, 0, PricingMethod.Pde)]
    [InlineData(1e-4, 40, -0.05, 0, PricingMethod.Fourier)]
    [InlineData(0, 0.8, -0.15, 0.2, PricingMethod.Fourier)]
    public void A_calm_variance_with_jumps_is_mertons_series(
        double variance,
        double rate,
        double mean,
        double deviation,
        PricingMethod method
    )
    {
        var model = new HestonModel(variance, 1, variance, 0, 0) { Jumps = new(rate, mean, deviation) };
        double Series(double spot) =>
            StructureJudge
                .Price(
                    new(
                        Put with
                        {
                            Strike = 102 / spot,
                            StrikeTime = 0,
                        },
                        Market with
                        {
                            Spot = spot,
                        },
                        model with
                        {
                            V0 = variance + 1e-30,
                        }
                    ),
                    0
                )
                .Price;
        PriceResult result = Support.Pricer(1e-6, method, greeks: true).Ok(Put, Market, model);
        Assert.Equal(Series(100), result.Price, method == PricingMethod.Pde ? 1e-4 : 1e-8);
        Assert.Equal((Series(100.01) - Series(99.99)) / 0.02, result.Greeks!.Value.Delta, 1e-4);
        Assert.Equal((Series(100.01) - 2 * Series(100) + Series(99.99)) / 1e-4, result.Greeks!.Value.Gamma, 1e-4);
    }

    [Theory]
    [InlineData("Asian", 8)]
    [InlineData("ForwardStart", 30)]
    [InlineData("Autocall", 10)]
    [InlineData("Jumps", 12)]
    [Trait("Needs", "NativeSpeed")]
    public void Prices_without_noise_agree_with_the_judge(string kind, int count) =>
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            PricingRequest request = RandomContracts.WithoutNoise(RandomContracts.Draw(Enum.Parse<SweepKind>(kind), seed));
            Verdict verdict = BlackScholesJudge.Price(request, 5e-5 * request.Unit);
            Assert.Equal(
                verdict.Price,
                Support.Pricer(1e-4).Ok(request.Contract, request.Market, request.Model).Price,
                1e-4 * request.Unit + verdict.Doubt
            );
        });

    [Theory]
    [InlineData("arithmetic", true)]
    [InlineData("arithmetic from today", false)]
    [InlineData("geometric", true)]
    [InlineData("geometric from today", false)]
    [InlineData("forward start", true)]
    [InlineData("autocall", false)]
    [InlineData("barrier", true)]
    [InlineData("american", true)]
    [Trait("Needs", "NativeSpeed")]
    public void Risk_is_that_of_differences(string name, bool hasJumps)
    {
        var request = new PricingRequest(Contracts[name], Market, hasJumps ? Bates : Heston);
        HestonPricer pricer = Support.Pricer(name == "american" ? 5e-6 : 1e-6);
        double[] found = Sensitivities.Of(new HestonPricer(new() { Risk = true }).Ok(request.Contract, Market, request.Model));
        (double Value, double Scale)[] expected = Sensitivities.ByDifferences(request, pricer, 0.05);

        Assert.All(expected, (one, i) =>
            Assert.True(
                (i == 3 && request.Contract.Average?.Times[0] == 0)
                    || Math.Abs(found[i] - one.Value) <= 0.02 * Math.Abs(one.Value) + 1e-4 * request.Unit / one.Scale,
                $"{Sensitivities.Names[i]} is {found[i]}, not {one.Value}"
            )
        );
    }

    [Fact]
    public void A_fit_finds_its_jumps_and_stores_them()
    {
        OptionQuote[] quotes =
        [
            .. from maturity in (double[])[0.05, 0.2, 0.6, 2]
            from strike in (double[])[75, 85, 95, 100, 105, 115]
            let put = new OptionContract(OptionType.Put, strike, maturity)
            select new OptionQuote(put, Market, Price(put, Bates)),
        ];
        HestonModel fitted = new Calibrator(new() { Jumps = true }).Calibrate(quotes).Model;
        Support.AssertClose(
            [0.8, -0.15, 0.2, 0.5],
            [fitted.Jumps!.Rate, fitted.Jumps.Mean, fitted.Jumps.Volatility, fitted.Sigma],
            1e-4
        );
        Assert.Equal(fitted, ModelFile.FromJson(ModelFile.ToJson(fitted)));
        Assert.Contains("\"version\": 3", ModelFile.ToJson(fitted));
        Assert.Equal(Bates, ModelFile.FromJson(File.ReadAllText(Support.DataFile("model-v3-jumps.json"))));
    }

    [Fact]
    public void What_knows_nothing_of_them_declines_them()
    {
        using FileStream stored = File.OpenRead(Support.DataFile("american-put-v2.rom"));
        var trained = new HestonPricer(new() { TrainedModel = TrainedModel.Load(stored) });
        Assert.Contains("jumps, so the full solver was used", trained.Price(Put.American(), Market, Bates).Message);
        Assert.Throws<InvalidInputException>(() => new OptionQuote(Contracts["arithmetic"], Market, 5));
        Assert.Throws<InvalidInputException>(() => (StudyCase.Paper(StudyKind.Digital) with { Model = Bates }).Run());
    }

    private static double Price(OptionContract contract, HestonModel model) => Pricer.Ok(contract, Market, model).Price;

    /// <summary>The payoff's jump lands, almost as sharp, in coarse cells far from the strike.</summary>
    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void A_digital_under_many_narrow_jumps_agrees_with_fourier()
    {
        var model = new HestonModel(0.158, 7.4, 0.035, 0.39, 0.41) { Jumps = new(7.58, -0.064, 0.007) };
        var digital = new OptionContract(OptionType.DigitalPut, 36, 8.72);
        Assert.Equal(
            Support.Pricer(1e-8).Ok(digital, Market, model).Price,
            Support.Pricer(1e-4, PricingMethod.Pde).Ok(digital, Market, model).Price,
            1e-4
        );
    }
}
