using HestonNative.Benchmarks;

namespace HestonNative.Tests.Pricing;

/// <summary>Sensitivities that are named one by one, and those that a user gets by bumping.</summary>
public class SensitivityTests
{
    [Theory]
    [InlineData(Sensitivity.Gamma)]
    [InlineData(Sensitivity.ByRho | Sensitivity.Volga)]
    [InlineData(Sensitivity.TimeDecay | Sensitivity.ByDividend | Sensitivity.Vanna)]
    public void Named_sensitivities_are_those_of_Fourier_and_no_others_are_given(Sensitivity named)
    {
        PricingRequest call = new(new(OptionType.Call, 100, 0.75), new(96, 0.04, 0.01), new(0.05, 1.5, 0.07, 0.6, -0.6));
        PriceResult exact = new HestonPricer(new() { Risk = true }).PriceAll([call])[0];

        // A barrier that no path reaches takes the call through the rates' tangents and the share measure.
        PricingRequest[] book = [call, call with { Contract = call.Contract with { Barrier = new(lower: 0.01) } }];
        foreach (
            PriceResult result in new HestonPricer(new() { Method = PricingMethod.Pde, Sensitivities = named }).PriceAll(book)
        )
        {
            Assert.Equal((PriceStatus.Ok, null, null), (result.Status, result.Greeks, result.Risk));
            foreach (Sensitivity one in Enum.GetValues<Sensitivity>().Skip(1))
            {
                Assert.Equal(named.HasFlag(one), result.Of(one) is not null);
                Assert.True(
                    result.Of(one) is null || Math.Abs(result.Of(one)!.Value / exact.Of(one)!.Value - 1) < 0.01,
                    $"{one}"
                );
            }
        }
    }

    /// <summary>Without a variance of its own the price is Merton's series, whose derivatives are taken in tiny steps.</summary>
    [Theory]
    [InlineData(0.6, PricingMethod.Fourier, 1e-3)]
    [InlineData(0, PricingMethod.Fourier, 1e-3)]
    [InlineData(0.6, PricingMethod.Pde, 0.01)]
    [InlineData(0, PricingMethod.Pde, 0.01)]
    public void The_derivatives_in_the_jumps_are_Mertons(double rate, PricingMethod method, double within)
    {
        var call = new OptionContract(OptionType.Call, 100, 1);
        double Merton(double jumps, double mean, double deviation)
        {
            double sum = 0,
                chance = Math.Exp(-jumps),
                growth = mean + deviation * deviation / 2;
            for (int count = 0; count < 20; chance *= jumps / ++count)
            {
                var market = new Market(96 * Math.Exp(count * growth - jumps * (Math.Exp(growth) - 1)), 0.04, 0.01);
                sum +=
                    chance
                    * OptionQuote.FromImpliedVolatility(call, market, Math.Sqrt(0.04 + count * deviation * deviation)).Price;
            }

            return sum;
        }

        const Sensitivity All = Sensitivity.ByJumpRate | Sensitivity.ByJumpMean | Sensitivity.ByJumpVolatility;
        var model = new HestonModel(0.04, 1, 0.04, 0, 0) { Jumps = new(rate, -0.15, 0.1) };
        PriceResult found = new HestonPricer(new() { Method = method, Sensitivities = All }).Price(
            call,
            new(96, 0.04, 0.01),
            model
        );

        void Check(Sensitivity one, double moved) =>
            Assert.Equal(
                (moved - Merton(rate, -0.15, 0.1)) / 1e-6,
                found.Of(one)!.Value,
                within * Math.Abs(found.Of(one)!.Value) + 1e-6
            );
        Check(Sensitivity.ByJumpRate, Merton(rate + 1e-6, -0.15, 0.1));
        Check(Sensitivity.ByJumpMean, Merton(rate, -0.15 + 1e-6, 0.1));
        Check(Sensitivity.ByJumpVolatility, Merton(rate, -0.15, 0.1 + 1e-6));
    }

    [Fact]
    public void Bumps_of_a_basis_point_give_gamma()
    {
        (bool Apart, bool Together)[] misses =
        [
            .. from kind in (SweepKind[])[SweepKind.Barrier, SweepKind.American]
            from seed in Enumerable.Range(0, 50)
            select BumpedGamma.Misses(DeskContracts.Draw(kind, seed)),
        ];
        Assert.InRange(misses.Count(miss => miss.Apart || miss.Together), 0, 1);
    }

    /// <summary>The mesh has an edge on the strike.</summary>
    [Fact]
    public void Bumps_give_gamma_at_the_money() =>
        Assert.All(Enumerable.Range(0, 12).Select(seed => DeskContracts.Draw(SweepKind.American, seed)), request =>
            Assert.Equal((false, false), BumpedGamma.Misses(request with { Market = request.Market with { Spot = 1 } }))
        );

    [Theory]
    [InlineData(32394, 2e-3)]
    [InlineData(24494, 3e-4)]
    public void A_stuck_variance_and_a_front_do_not_fool_the_estimate(int seed, double tolerance)
    {
        PricingRequest request = RandomContracts.Draw(SweepKind.European, seed, harsh: true);
        PriceResult result = new HestonPricer(new() { Method = PricingMethod.Pde, Accuracy = new(tolerance) }).PriceAll([
            request,
        ])[0];
        Assert.Equal(PriceStatus.Ok, result.Status);
        Assert.Equal(new HestonPricer().PriceAll([request])[0].Price, result.Price, tolerance * request.Unit);
    }
}
