using HestonNative.Benchmarks;

namespace HestonNative.Tests.Products;

/// <summary>Cliquets and variance swaps against closed forms, against simulation, and their risk against differences.</summary>
public class ResetTests
{
    private static readonly Market Market = new(100, 0.04, 0.015);
    private static readonly HestonModel Bates = Support.Typical with { Jumps = new(0.8, -0.1, 0.1) };
    private static readonly HestonPricer Pricer = Support.Pricer(1e-6);

    private static readonly Dictionary<string, OptionContract> Contracts = new()
    {
        ["cliquet"] = Cliquet(new([0.2, 0.5, 1]) { LocalFloor = -0.03, LocalCap = 0.05 }),
        ["cliquet part-way"] = Cliquet(new([-0.4, -0.1, 0.3, 0.9], [90, 97]) { LocalFloor = 0 }),
        ["cliquet that resets today"] = Cliquet(new([-0.3, 0, 0.5, 1], [97]) { LocalCap = 0.08 }),
        ["cliquet that is fixed today"] = Cliquet(new([-0.3, 0, 1], [97, 99]) { LocalFloor = 0.01 }),
        ["variance"] = Swap(0.04, new([0.25, 0.5, 1])),
        ["variance part-way"] = Swap(0, new([-0.5, -0.1, 0.4, 0.9], [80, 95])),
        ["variance that resets today"] = Swap(0.2, new([-0.5, 0, 1], [90])),
    };

    public static TheoryData<string> Names => [.. Contracts.Keys];

    /// <summary>Each log return is normal, with a mean of (r − q − v/2) t and a variance of v t.</summary>
    [Theory]
    [InlineData(0.09, 4)]
    [InlineData(0.09, 252)]
    [InlineData(0, 4)]
    public void A_variance_swap_under_a_constant_variance_has_its_closed_form(double variance, int periods)
    {
        OptionContract swap = Swap(0.05, new(Enumerable.Range(0, periods + 1).Select(k => (double)k / periods)));
        double realised = variance + Math.Pow(0.025 - variance / 2, 2) / periods;
        Assert.Equal(Math.Exp(-0.04) * (realised - 0.05), Pricer.Ok(swap, Market, new(variance, 1, variance, 0, 0)).Price, 1e-8);
    }

    [Fact]
    public void One_period_from_today_is_a_call_spread()
    {
        double Call(double strike) => Pricer.Ok(new(OptionType.Call, strike, 1), Market, Bates).Price / 100;
        OptionContract cliquet = Cliquet(new([0, 1]) { LocalFloor = 0, LocalCap = 0.1 });
        Assert.Equal(Call(100) - Call(110), Pricer.Ok(cliquet, Market, Bates).Price, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Names))]
    [Trait("Needs", "NativeSpeed")]
    public void Fourier_and_simulation_agree(string name)
    {
        PriceResult simulated = Support.Pricer(1e-3, PricingMethod.Simulation).Ok(Contracts[name], Market, Bates);
        Assert.Equal(simulated.Price, Pricer.Ok(Contracts[name], Market, Bates).Price, simulated.ErrorEstimate);
    }

    /// <summary>A difference in time would cross today's reset, so the daily tests of ageing judge that decay.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void The_risk_is_that_of_differences(string name)
    {
        PricingRequest request = new(Contracts[name], Market, Bates);
        double[] found = Sensitivities.Of(new HestonPricer(new() { Risk = true }).Ok(request.Contract, Market, Bates));
        Assert.All(Sensitivities.ByDifferences(request, Pricer, 0.003), (difference, i) =>
            Assert.True(
                (Sensitivities.Names[i] == "time_decay" && name.EndsWith("today", StringComparison.Ordinal))
                    || Math.Abs(found[i] - difference.Value) <= 2e-3 * Math.Abs(difference.Value) + 1e-6 / difference.Scale,
                $"{Sensitivities.Names[i]} is {found[i]}, not {difference.Value}"
            )
        );
    }

    [Fact]
    public void Terms_that_do_not_go_together_are_refused()
    {
        string FieldAtFault(Func<OptionContract> make, HestonModel? model = null) =>
            Assert.Throws<InvalidInputException>(() => Pricer.Price(make(), Market, model ?? Bates)).Field;
        Assert.Equal("past_fixings", FieldAtFault(() => Cliquet(new([-0.5, 1]))));
        Assert.Equal("past_fixings", FieldAtFault(() => Cliquet(new([-0.5, 1], [90, 95]))));
        Assert.Equal("reset_times", FieldAtFault(() => Cliquet(new([0, 2]))));
        Assert.Equal("reset_times", FieldAtFault(() => new(OptionType.Cliquet, 1, 1)));
        Assert.Equal("v0", FieldAtFault(() => Contracts["cliquet"], new(0, 1, 0, 0, 0) { Leverage = new([new(1, 100, 1.1)]) }));
        Assert.Equal("local_floor", FieldAtFault(() => Cliquet(new([0, 1]) { LocalFloor = 0.1, LocalCap = 0 })));
        Assert.Equal("local_floor", FieldAtFault(() => Swap(0, new([0, 1]) { LocalCap = 0.1 })));
        Assert.Contains(
            "does not support",
            Support.Pricer(1e-4, PricingMethod.Pde).Price(Contracts["variance"], Market, Bates).Message
        );
    }

    private static OptionContract Cliquet(Resets resets) => new(OptionType.Cliquet, 1, 1) { Resets = resets };

    private static OptionContract Swap(double strike, Resets resets) =>
        new(OptionType.VarianceSwap, strike, 1) { Resets = resets };
}
