using HestonNative.Benchmarks;
using HestonNative.Models;

namespace HestonNative.Tests.Pricing;

public class GreeksTests
{
    private static readonly Market Market = new(100, 0.05, 0.02);

    [Theory]
    [InlineData(PricingMethod.Fourier, 1e-4)]
    [InlineData(PricingMethod.Pde, 5e-3)]
    public void European_greeks_match_differences_of_fourier_prices(PricingMethod method, double share) =>
        Assert.All(Enumerable.Range(0, 25).Select(seed => RandomContracts.Draw(SweepKind.European, seed)), request =>
            AssertMatch(request, Support.Pricer(1e-5, method, greeks: true), new HestonPricer(), 1e-3, share)
        );

    [Fact]
    public void Path_dependent_greeks_match_differences_of_finer_prices()
    {
        OptionContract put = new(OptionType.Put, 100, 0.5),
            call = put with { Type = OptionType.Call };
        (OptionContract, Market)[] cases =
        [
            (put.American(), Market),
            (call.American(), Market with { Dividend = 0.08 }),
            (put with { Exercise = Exercise.Bermudan(0.5 / 3, 0.4) }, Market),
            (call with { Barrier = new(lower: 90, knock: Knock.In, rebate: 2) }, Market),
            (call with { Barrier = new(85, 120) }, Market),
            (call.American(), Market with { CashDividends = [new(0.2, 3)] }),
        ];
        Assert.All(cases, pair =>
            AssertMatch(
                new(pair.Item1, pair.Item2, Support.Typical),
                Support.Pricer(1e-5, greeks: true),
                Support.Pricer(1e-5),
                0.08,
                0.01
            )
        );
    }

    [Fact]
    public void Greeks_next_to_a_barrier_match_the_reflection_formula()
    {
        // With ρ = 0 and rate = dividend, an up-and-out put is put(K) − (K/B) call(B²/K).
        (HestonModel model, Market market) = (Support.Typical with { Rho = 0 }, new Market(119.99, 0.02, 0.02));
        HestonPricer pricer = Support.Pricer(1e-5, greeks: true);
        Greeks Of(OptionContract contract) => pricer.Ok(contract, market, model).Greeks!.Value;
        (Greeks barrier, Greeks put, Greeks call) = (
            Of(new(OptionType.Put, 100, 1) { Barrier = new(upper: 120) }),
            Of(new(OptionType.Put, 100, 1)),
            Of(new(OptionType.Call, 144, 1))
        );
        Assert.Equal(put.Delta - call.Delta / 1.2, barrier.Delta, 1e-4);
        Assert.Equal(put.Gamma - call.Gamma / 1.2, barrier.Gamma, 5e-5);
        Assert.Equal(put.Vega - call.Vega / 1.2, barrier.Vega, 1e-3);
    }

    [Fact]
    public void An_exercised_put_has_the_payoffs_greeks()
    {
        PriceResult result = Support
            .Pricer(1e-5, greeks: true)
            .Ok(new OptionContract(OptionType.Put, 160, 1).American(), Market, Support.Typical);
        Assert.Equal(60, result.Price, 1e-3);
        Assert.Equal(
            (-1, 0, 0, 0),
            (result.Greeks!.Value.Delta, result.Greeks.Value.Gamma, result.Greeks.Value.Vega, result.Greeks.Value.TimeDecay)
        );
    }

    [Fact]
    public void Implied_volatility_inverts_blacks_formula()
    {
        foreach (
            (double x, double deviation) in from x in new[] { -3, -0.2, 0, 1e-9, 0.5, 4 }
                                            from s in new[] { 0.002, 0.13, 1, 5 }
                                            select (x, s)
        )
        {
            double value = BlackScholes.TimeValue(x, deviation);
            Assert.Equal(value > 1e-290 ? 1 : 0, BlackScholes.ImpliedDeviation(x, value) / deviation ?? 0, 1e-9);
        }

        Greeks flat = Support
            .Pricer(1e-5, greeks: true)
            .Ok(new(OptionType.Call, 120, 2), Market, new(0.09, 1, 0.09, 0, 0))
            .Greeks!.Value;
        Assert.Equal(0.3, flat.ImpliedVolatility!.Value, 1e-10);
        Assert.Null(
            Support
                .Pricer(1e-5, greeks: true)
                .Ok(new(OptionType.Call, 900, 0.01), Market, Support.Typical)
                .Greeks!.Value.ImpliedVolatility
        );
    }

    /// <summary>Each Greek is within a share of its own size plus its natural scale; bumps are a fraction of their variable's scale.</summary>
    private static void AssertMatch(PricingRequest request, HestonPricer pricer, HestonPricer exact, double bump, double share)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        Greeks greeks = pricer.Ok(contract, market, model).Greeks!.Value;
        double deviation = Math.Sqrt(model.TotalVariance(contract.Maturity)),
            width = market.Spot * Math.Min(deviation, 1),
            size = contract.IsDigital ? 0.1 : 0.1 * width;
        double Price(double spot = 0, double volatility = 0, double time = 0) =>
            exact
                .Price(
                    contract with
                    {
                        Maturity = contract.Maturity - time,
                        Exercise =
                            contract.Exercise.Times.Count > 0
                                ? Exercise.Bermudan(contract.Exercise.Times.Select(t => t - time))
                                : contract.Exercise,
                    },
                    market with
                    {
                        Spot = market.Spot + spot,
                        CashDividends = [.. market.CashDividends.Select(d => new CashDividend(d.Time - time, d.Amount))],
                    },
                    model with
                    {
                        V0 = Math.Pow(Math.Sqrt(model.V0) + volatility, 2),
                    }
                )
                .Price;
        void Near(double expected, double actual, double scale) =>
            Assert.Equal(expected, actual, share * (Math.Abs(expected) + size / scale));
        (double ds, double dv, double dt) = (bump * width, bump * Math.Sqrt(model.V0), bump * contract.Maturity);
        (double up, double down) = (Price(spot: ds), Price(spot: -ds));
        Near((up - down) / (2 * ds), greeks.Delta, width);
        Near((up - 2 * Price() + down) / (ds * ds), greeks.Gamma, width * width);
        Near((Price(volatility: dv) - Price(volatility: -dv)) / (2 * dv), greeks.Vega, Math.Sqrt(model.V0));
        Near((Price(time: dt) - Price(time: -dt)) / (2 * dt), greeks.TimeDecay, contract.Maturity);
    }
}
