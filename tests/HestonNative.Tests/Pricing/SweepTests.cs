using HestonNative.Benchmarks;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Tests.Pricing;

/// <summary>A slice of the sweeps that "build.sh bench sweep" runs in full, and the invariants that hold on the same contracts.</summary>
public class SweepTests
{
    private const double Tolerance = 1e-4;

    private static readonly RefinementPool Pool = new(Backends.Sparse(SparseBackend.Auto));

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
            Assert.Equal(truth[i].Price, results[i].Price, tolerance * requests[i].Unit);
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
            Assert.Equal(row.Third.Price, row.Second.Price, (row.Second.ErrorEstimate + 1e-7) * row.First.Unit)
        );
    }

    /// <summary>Contracts of the harsh sweep whose first levels agree far better than they are right.</summary>
    [Theory]
    [InlineData("European", 12223, 1e-3, 1e-10)]
    [InlineData("Barrier", 123, 1e-2, 2e-3)]
    [InlineData("Pieces", 873, 1e-4, 1e-10)]
    public void Coarse_levels_that_agree_by_chance_are_not_believed(string kind, int seed, double tolerance, double finer)
    {
        (OptionContract contract, Market market, HestonModel model) = RandomContracts.Draw(
            Enum.Parse<SweepKind>(kind),
            seed,
            harsh: true
        );
        Assert.Equal(
            Support.Pricer(finer).Ok(contract, market, model).Price,
            Support.Pricer(tolerance, PricingMethod.Pde).Ok(contract, market, model).Price,
            tolerance * (contract.IsDigital ? 1 : contract.Strike)
        );
    }

    /// <summary>With ρσ above κ the variance explodes under the share measure, and the price rests on a few paths that rise far.</summary>
    [Fact]
    public void The_domain_holds_the_paths_of_an_exploding_variance()
    {
        PricingRequest[] requests =
        [
            .. from rho in (double[])[0.8, 0.9, 0.98]
            from sigma in (double[])[1, 3]
            from strike in (double[])[40, 100]
            select new PricingRequest(new(OptionType.Put, strike, 10), new(100, 0.01), new(0.01, 0.2, 0.02, sigma, rho)),
        ];
        Assert.All(requests, row =>
            Assert.Equal(
                new HestonPricer().Ok(row.Contract, row.Market, row.Model).Price,
                Support.Pricer(Tolerance, PricingMethod.Pde).Ok(row.Contract, row.Market, row.Model).Price,
                Tolerance * row.Contract.Strike
            )
        );
    }

    [Fact]
    public void More_exercise_rights_are_worth_more() => Assert.All(Draw(SweepKind.Bermudan, 12), request =>
        {
            (OptionContract bermudan, Market market, HestonModel model) = request;
            (double american, double some) = (Unclamped(request with { Contract = bermudan.American() }), Unclamped(request));
            double european = new HestonPricer().Ok(bermudan with { Exercise = Exercise.European }, market, model).Price,
                slack = Tolerance * bermudan.Strike;
            Assert.True(american >= Math.Max(some, bermudan.Payoff(market.Spot)) - slack);
            Assert.True(Math.Min(american, some) >= european - slack);
        });

    /// <summary>Without correlation or carry, reflection makes a down-and-in call K/B puts of strike B²/K (Carr and Lee, 2009).</summary>
    [Fact]
    public void Knock_ins_equal_their_reflected_europeans() => Assert.All(Draw(SweepKind.Barrier, 15), request =>
        {
            (HestonModel model, double maturity, var market) = (
                request.Model with
                {
                    Rho = 0,
                },
                request.Contract.Maturity,
                new Market(100, 0.03, 0.03)
            );
            double away = Math.Exp(0.5 * Math.Sqrt(model.TotalVariance(maturity)));
            foreach (
                (OptionType type, double level) in ((OptionType, double)[])
                    [(OptionType.Call, 100 / away), (OptionType.Put, 100 * away)]
            )
            {
                OptionBarrier barrier =
                    type == OptionType.Call ? new(lower: level, knock: Knock.In) : new(upper: level, knock: Knock.In);
                OptionContract mirrored = new(
                    type == OptionType.Call ? OptionType.Put : OptionType.Call,
                    level * level / 100,
                    maturity
                );
                Assert.Equal(
                    100 / level * new HestonPricer().Ok(mirrored, market, model).Price,
                    Unclamped(new(new(type, 100, maturity) { Barrier = barrier }, market, model)),
                    100 * Tolerance
                );
            }
        });

    [Fact]
    public void An_american_call_without_dividends_is_the_european() => Assert.All(Draw(SweepKind.American, 10), request =>
        {
            (OptionContract call, Market market) = (request.Contract with { Type = OptionType.Call }, new Market(100, 0.04));
            double european = new HestonPricer().Ok(call with { Exercise = Exercise.European }, market, request.Model).Price;
            // The least yield sends the call through the exercise solver under the share measure.
            Assert.Equal(european, Unclamped(new(call, market with { Dividend = 1e-9 }, request.Model)), Tolerance * call.Strike);
        });

    [Fact]
    public void European_values_are_right_before_any_bound_is_enforced() =>
        Assert.All(Draw(SweepKind.European, 60), request =>
            Assert.Equal(
                new HestonPricer().Ok(request.Contract, request.Market, request.Model).Price,
                Unclamped(request),
                Tolerance * request.Unit
            )
        );

    /// <summary>The engine's own value, before a pricer moves it inside the no-arbitrage bounds.</summary>
    private static double Unclamped(PricingRequest request)
    {
        (var terms, var valuation, double maturity) = (
            new Decomposition(request),
            new Valuation(request),
            request.Contract.Maturity
        );
        double Value(Leg leg)
        {
            var answer = new Jet[1];
            double tolerance = Tolerance * request.Unit / Math.Abs(terms.Legs.Count * valuation.Scale(leg.Frame, leg.Weight));
            Pool.Use(refinement =>
                refinement.Solve(
                    leg.Problem.Timeline(maturity),
                    [new(request.Model.V0, leg.X, maturity, tolerance)],
                    new(Derivative.None),
                    answer,
                    default
                )
            );
            Assert.InRange(answer[0].Error, 0, tolerance);
            return valuation.Of(leg.Frame, leg.Weight, answer[0]).Value;
        }

        return valuation.Of(terms.Delivery).Value + terms.Legs.Sum(Value);
    }

    private static PricingRequest[] Draw(SweepKind kind, int count) =>
        [.. Enumerable.Range(0, count).Select(seed => RandomContracts.Draw(kind, seed))];
}
