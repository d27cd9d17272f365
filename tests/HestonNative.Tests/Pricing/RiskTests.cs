using HestonNative.Benchmarks;

namespace HestonNative.Tests.Pricing;

public class RiskTests
{
    private static readonly HestonPricer Pde = new(new() { Risk = true, Method = PricingMethod.Pde }),
        Auto = new(new() { Risk = true });
    private static readonly OptionContract Put = new(OptionType.Put, 100, 0.5),
        Call = Put with { Type = OptionType.Call };
    private static readonly Market Flat = new(100, 0.05, 0.02),
        Paying = Flat with { CashDividends = [new(0.2, 3)] };

    private static readonly Dictionary<string, (OptionContract, Market)> Cases = new()
    {
        ["american put"] = (Put.American(), Flat),
        ["american call"] = (Call.American(), Flat with { Dividend = 0.08 }),
        ["american call with a dividend"] = (Call.American(), Paying),
        ["american put with a dividend"] = (Put.American(), Paying),
        ["bermudan"] = (Put with { Exercise = Exercise.Bermudan(0.05, 0.2, 0.4) }, Flat),
        ["knock-in with a rebate"] = (Call with { Barrier = new(lower: 90, knock: Knock.In, rebate: 2) }, Flat),
        ["double knock-out with a rebate"] = (Call with { Barrier = new(85, 120, rebate: 1) }, Flat),
        ["digital with a dividend and a barrier"] = (
            Put with
            {
                Type = OptionType.DigitalCall,
                Barrier = new(lower: 80),
            },
            Paying
        ),
        ["up-and-out with a dividend"] = (Put with { Barrier = new(upper: 108) }, Paying),
        ["barrier on dates"] = (
            Call with
            {
                Barrier = new(upper: 120, rebate: 1) { Watch = BarrierWatch.OnDates(0.1, 0.2, 0.4) },
            },
            Paying
        ),
        ["american in a window"] = (
            Put.American() with
            {
                Barrier = new(upper: 108) { Watch = BarrierWatch.Between(0.1, 0.3) },
            },
            Flat
        ),
        ["one-touch"] = (OptionContract.OneTouch(new(80, 120), 0.5), Flat),
        ["dividend this instant"] = (Call, Flat with { CashDividends = [new(1e-12, 8)] }),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Fact]
    public void Fouriers_risk_matches_differences_of_its_prices() => Assert.All(Enumerable.Range(0, 30), seed =>
        {
            PricingRequest request = RandomContracts.Draw(SweepKind.European, seed);
            AssertMatchesDifferences(request, Auto, new HestonPricer(), bump: 1e-3, share: 2e-4);
        });

    [Theory]
    [InlineData(0, 2)]
    [InlineData(0, 0)]
    [InlineData(0.4, 0)]
    public void Both_methods_agree_where_sigma_or_kappa_is_zero(double sigma, double kappa)
    {
        var model = new HestonModel(0.05, kappa, 0.08, sigma, -0.6);
        Assert.All(
            Sensitivities
                .Of(Auto.Ok(Call with { Strike = 110 }, Flat, model))
                .Zip(Sensitivities.Of(Pde.Ok(Call with { Strike = 110 }, Flat, model))),
            pair => Assert.Equal(pair.First, pair.Second, 0.01 * Math.Abs(pair.First) + 1e-4)
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_pdes_risk_matches_differences_of_tighter_prices(string name) =>
        AssertMatchesDifferences(
            new(Cases[name].Item1, Cases[name].Item2, Support.Typical),
            Pde,
            Support.Pricer(5e-7),
            bump: 0.05,
            share: 0.01
        );

    [Fact]
    public void Every_sensitivity_of_a_european_by_the_pde_is_within_a_hundredth_of_fouriers() =>
        Assert.All(Enumerable.Range(0, 60), seed => MatchesFourier(DeskContracts.Draw(SweepKind.European, seed)));

    /// <summary>In these the derivative in ρ, or vanna, is hundreds of times below its usual size.</summary>
    [Theory]
    [InlineData(380)]
    [InlineData(613)]
    [InlineData(744)]
    public void Risk_that_is_near_zero_at_the_money_settles_too(int seed)
    {
        PricingRequest request = DeskContracts.Draw(SweepKind.European, seed);
        MatchesFourier(request with { Market = request.Market with { Spot = 1 } });
    }

    [Fact]
    public void A_shift_of_a_curve_is_parallel()
    {
        static Market Curved(double shift) =>
            new(100) { Rate = RateCurve.FromZeroRates([(0.1, 0.01 + shift), (0.3, 0.04 + shift), (1, 0.06 + shift)]) };
        double Price(double shift) => Support.Pricer(5e-7).Ok(Put.American(), Curved(shift), Support.Typical).Price;
        Assert.Equal(
            1,
            Pde.Ok(Put.American(), Curved(0), Support.Typical).Risk!.ByRate / ((Price(0.002) - Price(-0.002)) / 0.004),
            0.01
        );
    }

    [Fact]
    public void Gamma_settles_even_when_the_price_needs_little() =>
        Assert.Equal(
            0.1169,
            Support
                .Pricer(1e-4, PricingMethod.Pde, greeks: true)
                .Ok(Put with { Maturity = 0.0304 }, new(97.88526, 0.04, 0.01), new(0.0192, 1.14, 0.0176, 0.211, 0.12))
                .Greeks!.Value.Gamma,
            3e-4
        );

    /// <summary>At the boundary, Black and Scholes's equation gives gamma = 2rK / (vS²).</summary>
    [Theory]
    [InlineData(87, 0.25, 0.0335)]
    [InlineData(81, 1, 0.0381)]
    public void Gamma_next_to_the_exercise_boundary_is_right(double spot, double maturity, double gamma) =>
        Assert.Equal(
            gamma,
            Support
                .Pricer(1e-5, greeks: true)
                .Ok(Put.American() with { Maturity = maturity }, new(spot, 0.05), new(0.04, 1, 0.04, 0, 0))
                .Greeks!.Value.Gamma,
            0.01 * gamma
        );

    [Theory]
    [InlineData(0, true)]
    [InlineData(0.5, true)]
    [InlineData(0.5, false)]
    public void Delta_never_goes_backwards_across_the_exercise_boundary(double sigma, bool shared)
    {
        HestonPricer pricer = Support.Pricer(1e-5, greeks: true);
        PricingRequest[] book =
        [
            .. Enumerable
                .Range(0, shared ? 120 : 24)
                .Select(i => new PricingRequest(
                    Put.American(),
                    new((sigma > 0 ? 82 : 76) + i * (shared ? 0.1 : 0.5), 0.05),
                    new(0.04, 2, 0.04, sigma, -0.7)
                )),
        ];
        PriceResult[] results = shared
            ? pricer.PriceAll(book)
            : [.. book.Select(row => pricer.Price(row.Contract, row.Market, row.Model))];
        double[] deltas = Array.ConvertAll(results, result => result.Greeks!.Value.Delta);
        Assert.Equal(deltas.Order(), deltas);
        Assert.Equal(-1, deltas[0]);
        Assert.InRange(deltas[^1], -0.95, -0.5);
    }

    [Fact]
    public void Greeks_that_do_not_settle_are_marked()
    {
        // The density of a spot whose variance is absorbed at zero has a spike, and this digital's strike is on it.
        PriceResult result = new HestonPricer(
            new()
            {
                Greeks = true,
                Method = PricingMethod.Pde,
                Accuracy = new(0.1),
            }
        ).Price(Put with { Type = OptionType.DigitalPut }, new(100), new(0, 1, 1e-5, 1.5, 0));
        Assert.Equal(PriceStatus.Inexact, result.Status);
        Assert.Contains("Greeks did not settle", result.Message);
    }

    [Theory]
    [InlineData(OptionType.Put, 90, 0.06, 0)]
    [InlineData(OptionType.Put, 130, 0.02, 4)]
    [InlineData(OptionType.Call, 110, 0.03, 6)]
    [InlineData(OptionType.Call, 100, 0.03, 0)]
    public void The_american_volatility_of_a_constant_variance_is_its_root(OptionType type, double spot, double rate, double paid)
    {
        Market market = new(spot, rate) { CashDividends = [new(0.7, paid), new(1.7, paid)] };
        PriceResult result = Auto.Ok(new OptionContract(type, 100, 2).American(), market, new(0.0625, 3, 0.0625, 0, 0));
        Assert.Equal(0.25, result.Risk!.AmericanVolatility!.Value, 1e-4);
    }

    [Fact]
    public void The_american_volatility_is_below_the_european_formulas_and_absent_where_it_is_not_unique()
    {
        Risk Of(OptionContract contract, double spot) => Auto.Ok(contract, new(spot, 0.06), Support.Typical).Risk!;
        PriceResult held = Auto.Ok(Put.American(), new(95, 0.06), Support.Typical);
        Assert.InRange(held.Greeks!.Value.ImpliedVolatility!.Value - held.Risk!.AmericanVolatility!.Value, 0.01, 0.05);
        Assert.Null(Of(Put.American(), 60).AmericanVolatility);
        Assert.Null(Of(Put.American(), 900).AmericanVolatility);
        Assert.Null(Of(Put, 100).AmericanVolatility);
        Assert.Null(Of(Put.American() with { Barrier = new(upper: 120) }, 100).AmericanVolatility);
    }

    /// <summary>Each sensitivity beyond the Greeks is within a share of itself plus a small part of its natural size.</summary>
    private static void AssertMatchesDifferences(
        PricingRequest request,
        HestonPricer pricer,
        HestonPricer exact,
        double bump,
        double share
    )
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        double size =
            0.02 * (contract.IsDigital ? 1 : market.Spot * Math.Min(Math.Sqrt(model.TotalVariance(contract.Maturity)), 1));
        Assert.All(
            Sensitivities
                .Names.Zip(
                    Sensitivities.Of(pricer.Ok(contract, market, model)),
                    Sensitivities.ByDifferences(request, exact, bump)
                )
                .Skip(4),
            row =>
            {
                (string name, double actual, (double expected, double scale)) = row;
                Assert.Equal(
                    expected,
                    actual,
                    share * (Math.Abs(expected) + (name is "vanna" or "volga" ? 10 : 1) * size / scale)
                );
            }
        );
    }

    private static void MatchesFourier(PricingRequest request)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        double[] atTheMoney = Sensitivities.Of(Auto.Ok(contract, market with { Spot = 1 }, model));
        Assert.All(
            Sensitivities.Of(Auto.Ok(contract, market, model)).Zip(Sensitivities.Of(Pde.Ok(contract, market, model)), atTheMoney),
            row => Assert.Equal(row.First, row.Second, Math.Max(0.01 * Math.Abs(row.First), 0.001 * Math.Abs(row.Third)))
        );
    }
}
