using HestonNative.Benchmarks;
using HestonNative.Simulation;

namespace HestonNative.Tests.Simulation;

/// <summary>Prices by simulation and by the solvers, each as the other's judge.</summary>
public class SimulatedPriceTests
{
    private const double Tolerance = 2e-3;

    private static readonly Market Market = new(100, 0.05, 0.01);
    private static readonly OptionContract Put = new(OptionType.Put, 100, 0.5);
    private static readonly HestonPricer Simulation = Support.Pricer(Tolerance, PricingMethod.Simulation);
    private static readonly HestonPricer Solver = Support.Pricer(5e-5);

    private static readonly Dictionary<string, OptionContract> Edges = new()
    {
        ["near a barrier"] = Put with { Barrier = new(upper: 101, rebate: 3) },
        ["at a barrier"] = Put with { Barrier = new(100, rebate: 3) },
        ["hit before"] = Put with { Barrier = new(80, rebate: 3) { Touched = true } },
        ["knocked in before"] = Put with { Barrier = new(80, knock: Knock.In, rebate: 3) { Touched = true } },
        ["no longer watched"] = Put with { Barrier = new(110, knock: Knock.In, rebate: 3) { Watch = BarrierWatch.Over } },
        ["in a narrow band"] = OptionContract.NoTouch(new(90, 108), 0.25),
        ["settled late"] = Put with { Settlement = new(0.01, 0.5) },
        ["fixed today"] = Put with { Average = new(AverageKind.Geometric, [0, 0.25, 0.25], [90]) },
        ["struck today"] = Put with { Strike = 1.05, StrikeTime = 0 },
        ["called today"] = new(OptionType.Autocall, 100, 1) { Autocall = new([new(0, 100, 90), new(1, 100, 90)], 0.05) },
        ["expires today"] = Put with { Strike = 110, Maturity = 0 },
        ["forward"] = Put with { Type = OptionType.Forward, Strike = 130 },
    };

    public static TheoryData<string> Names => [.. Edges.Keys];

    [Theory]
    [InlineData(nameof(SweepKind.European))]
    [InlineData(nameof(SweepKind.Barrier))]
    [InlineData(nameof(SweepKind.Dividends))]
    [InlineData(nameof(SweepKind.Schedules))]
    [InlineData(nameof(SweepKind.Pieces))]
    [InlineData(nameof(SweepKind.Asian))]
    [InlineData(nameof(SweepKind.ForwardStart))]
    [InlineData(nameof(SweepKind.Autocall))]
    [InlineData(nameof(SweepKind.Jumps))]
    [InlineData(nameof(SweepKind.Resets))]
    [Trait("Needs", "NativeSpeed")]
    public void Random_contracts_agree(string kind) =>
        Assert.All(Enumerable.Range(0, 2), seed => AssertAgreement(SimulatedContracts.Draw(Enum.Parse<SweepKind>(kind), seed)));

    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Needs", "NativeSpeed")]
    public void Contracts_at_an_edge_agree(string name) => AssertAgreement(new(Edges[name], Market, Support.Typical));

    /// <summary>On monthly steps this put is off by several tolerances, since L is held at its value at a step's start.</summary>
    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void The_steps_are_halved_until_their_bias_is_small()
    {
        HestonModel steep = new(0.09, 1, 0.09, 0.2, -0.5) { Leverage = new([new(1, 85, 2.5), new(1, 105, 0.4)]) };
        OptionContract put = Put with { Maturity = 1 };
        SimulatedPaths coarse = new Simulator(new() { Steps = 12 }).Simulate(Market, steep, [1], 100_000);
        double onCoarse = Enumerable.Range(0, coarse.Count)
            .Average(path => coarse.Discount[0] * put.Payoff(coarse.Spot(path)[0]));
        Assert.True(Math.Abs(onCoarse - Solver.Ok(put, Market, steep).Price) > 3 * Tolerance * put.Strike, $"{onCoarse}");
        AssertAgreement(new(put, Market, steep));
    }

    /// <summary>Halving the step then takes only three tenths off the bias, so the last change understates it.</summary>
    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void The_estimate_holds_where_steps_leap_over_a_change_in_the_leverage()
    {
        (OptionContract contract, Market market, HestonModel model) = SimulatedContracts.Draw(SweepKind.Steps, 5);
        PricerOptions options = new() { Method = PricingMethod.Simulation, Accuracy = new(4e-3), Seed = 5 };
        PriceResult simulated = new HestonPricer(options).Price(contract, market, model);
        double solved = Support.Pricer(2e-4).Ok(contract, market, model).Price;
        Assert.Equal(solved, simulated.Price, simulated.ErrorEstimate * contract.Strike);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void A_tolerance_out_of_reach_is_inexact()
    {
        PriceResult result = Support.Pricer(1e-8, PricingMethod.Simulation).Price(Put, Market, Support.Typical);
        Assert.Equal(PriceStatus.Inexact, result.Status);
        Assert.InRange(result.ErrorEstimate, 1e-6, 3e-4);
        Assert.Equal(Solver.Ok(Put, Market, Support.Typical).Price, result.Price, result.ErrorEstimate * Put.Strike);
    }

    [Fact]
    public void A_price_depends_on_the_seed_but_not_on_the_threads_or_the_other_rows()
    {
        PricingRequest row = new(Put, Market, Support.Typical);
        PriceResult[] Prices(int seed, int threads, params PricingRequest[] rows) =>
            new HestonPricer(
                new()
                {
                    Method = PricingMethod.Simulation,
                    Accuracy = new(Tolerance),
                    Seed = seed,
                    Threads = threads,
                }
            ).PriceAll(rows);
        PriceResult[] book = Prices(1, 1, row with { Contract = Put.American() }, row);
        Assert.Equal(book[1], Prices(1, 3, row)[0]);
        Assert.NotEqual(book[1].Price, Prices(2, 1, row)[0].Price);
        Assert.Contains("does not support early exercise", book[0].Message);
    }

    /// <summary>At κ = ρ = 0 and σ = 1, B = √2 tan(t / √2), which explodes after π / √2 = 2.22 years.</summary>
    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void A_call_is_refused_once_the_spots_variance_is_infinite_but_a_put_is_not()
    {
        HestonModel wild = new(0.04, 0, 0.04, 1, 0);
        Assert.False(MomentExplosion.HasInfiniteVariance(wild, 2.2));
        OptionContract put = Put with { Maturity = 2.25 };
        Assert.Throws<InvalidInputException>(() => Simulation.Price(put with { Type = OptionType.Call }, Market, wild));
        AssertAgreement(new(put, Market, wild));
    }

    [Fact]
    public void Greeks_are_refused() =>
        Assert.Throws<InvalidInputException>(() => Support.Pricer(Tolerance, PricingMethod.Simulation, greeks: true));

    private static void AssertAgreement(PricingRequest request)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        PriceResult simulated = Simulation.Ok(contract, market, model);
        PriceResult solved = Solver.Ok(contract, market, model);
        Assert.Equal(PricingMethod.Simulation, simulated.Method);
        Assert.Equal(solved.Price, simulated.Price, (simulated.ErrorEstimate + solved.ErrorEstimate) * request.Unit);
    }
}
