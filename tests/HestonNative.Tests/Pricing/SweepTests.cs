using HestonNative.Benchmarks;

namespace HestonNative.Tests.Pricing;

/// <summary>A slice of the sweeps that "build.sh bench sweep" runs in full, and the invariants that hold on the same contracts.</summary>
public class SweepTests
{
    private const double Tolerance = 1e-4;

    private static readonly HestonPricer Pricer = Support.Pricer(Tolerance, PricingMethod.Pde);

    [Theory]
    [InlineData("European", 400, 1e-4, 1e-10)]
    [InlineData("European", 100, 1e-6, 1e-10)]
    [InlineData("American", 30, 2e-4, 2e-5)]
    [InlineData("Barrier", 30, 1e-4, 1e-5)]
    [InlineData("Bermudan", 12, 1e-4, 1e-5)]
    [InlineData("Dividends", 12, 2e-4, 2e-5)]
    [InlineData("Schedules", 40, 2e-4, 2e-5)]
    [InlineData("Pieces", 60, 1e-4, 2e-5)]
    public void Ok_prices_are_within_their_tolerance_of_a_finer_one(string kind, int count, double tolerance, double finer)
    {
        PricingRequest[] requests = Draw(Enum.Parse<SweepKind>(kind), count);
        PriceResult[] results = Support.Pricer(tolerance, PricingMethod.Pde).PriceAll(requests),
            truth = Support.Pricer(finer).PriceAll(requests);
        Assert.All(Enumerable.Range(0, count), i =>
        {
            Assert.Equal(PriceStatus.Ok, results[i].Status);
            Assert.Equal(truth[i].Price, results[i].Price, tolerance * requests[i].Contract.Unit);
        });
    }

    /// <summary>With κT large the solution barely depends on v, and a mesh that is too coarse there hides its own error.</summary>
    [Fact]
    public void The_estimate_covers_the_error_under_fast_mean_reversion()
    {
        PricingRequest[] requests =
        [
            .. Draw(SweepKind.European, 600).Where(request => request.Model.Kappa * request.Contract.Maturity > 40),
        ];
        PriceResult[] results = Support.Pricer(1e-6, PricingMethod.Pde).PriceAll(requests);
        Assert.NotEmpty(requests);
        Assert.All(requests.Zip(results, new HestonPricer().PriceAll(requests)), row =>
            Assert.Equal(row.Third.Price, row.Second.Price, (row.Second.ErrorEstimate + 1e-7) * row.First.Contract.Unit)
        );
    }

    [Fact]
    public void More_exercise_rights_are_worth_more() => Assert.All(Draw(SweepKind.Bermudan, 12), request =>
        {
            (OptionContract bermudan, Market market, HestonModel model) = request;
            double american = Pricer.Ok(bermudan.American(), market, model).Price,
                some = Pricer.Ok(bermudan, market, model).Price;
            double european = new HestonPricer().Ok(bermudan with { Exercise = Exercise.European }, market, model).Price;
            Assert.True(american >= bermudan.Payoff(market.Spot));
            Assert.True(american >= some - Tolerance * bermudan.Strike);
            Assert.True(Math.Min(american, some) >= european - 1e-10 * bermudan.Strike);
        });

    [Fact]
    public void Knock_in_and_knock_out_add_up_to_the_vanilla() => Assert.All(Draw(SweepKind.Barrier, 15), request =>
        {
            (OptionContract contract, Market market, HestonModel model) = request;
            double Price(Knock knock) =>
                Pricer
                    .Ok(contract with { Barrier = new(contract.Barrier!.Lower, contract.Barrier.Upper, knock) }, market, model)
                    .Price;
            Assert.Equal(
                new HestonPricer().Ok(contract with { Barrier = null }, market, model).Price,
                Price(Knock.In) + Price(Knock.Out),
                Tolerance * contract.Unit
            );
        });

    [Fact]
    public void An_american_call_without_dividends_is_the_european() => Assert.All(Draw(SweepKind.American, 10), request =>
        {
            (OptionContract call, Market market) = (request.Contract with { Type = OptionType.Call }, new Market(100, 0.04));
            double european = new HestonPricer().Ok(call with { Exercise = Exercise.European }, market, request.Model).Price;
            Assert.Equal(european, Pricer.Ok(call, market, request.Model).Price, Tolerance * call.Strike);

            // The least yield sends the call through the exercise solver under the share measure.
            Assert.Equal(
                european,
                Pricer.Ok(call, market with { Dividend = 1e-9 }, request.Model).Price,
                Tolerance * call.Strike
            );
        });

    [Fact]
    public void European_prices_respect_the_no_arbitrage_bounds() => Assert.All(Draw(SweepKind.European, 60), request =>
        {
            (OptionContract contract, Market market, HestonModel model) = request;
            double discount = market.Discount(contract.Maturity),
                forward = market.Forward(contract.Maturity);
            (double least, double most) = contract.Type switch
            {
                OptionType.Call => (contract.Payoff(forward), forward),
                OptionType.Put => (contract.Payoff(forward), contract.Strike),
                _ => (0, contract.IsDigital ? 1 : contract.Wing),
            };
            Assert.InRange(
                Support.Pricer(0.05, PricingMethod.Pde).Price(contract, market, model).Price,
                discount * least,
                discount * most
            );
        });

    private static PricingRequest[] Draw(SweepKind kind, int count) =>
        [.. Enumerable.Range(0, count).Select(seed => RandomContracts.Draw(kind, seed))];
}
