using HestonNative.Benchmarks;
using HestonNative.Numerics.Sparse;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Tests.Pde;

/// <summary>The transposed scheme is the same scheme, so on any mesh, however coarse, both runs give one price.</summary>
public class ForwardTests
{
    [Theory]
    [InlineData("European")]
    [InlineData("Barrier")]
    [InlineData("Dividends")]
    [InlineData("Schedules")]
    [InlineData("Pieces")]
    [InlineData("Events")]
    public void The_forward_and_the_backward_run_give_the_same_price(string kind) => Assert.All(Enumerable.Range(0, 25), seed =>
        {
            PricingRequest request = RandomContracts.Draw(Enum.Parse<SweepKind>(kind), seed);
            HestonModel model = request.Model.Sigma == 0 ? request.Model with { Sigma = 0.5, Rho = -0.6 } : request.Model;
            Check(request with { Contract = request.Contract with { Exercise = Exercise.European }, Model = model }, "auto");
        });

    [SkippableTheory]
    [InlineData("native")]
    [InlineData("umfpack")]
    [InlineData("managed")]
    public void Every_back_end_runs_forwards(string backend)
    {
        Support.Sparse(backend);
        OptionContract call = new(OptionType.Call, 95, 1) { Barrier = new(lower: 80, rebate: 2) };
        Check(new(call, new(100, 0.04, 0.01) { CashDividends = [new(0.3, 4)] }, Support.Typical), backend);
    }

    /// <summary>
    /// The far discrete barrier is left out of the plan, so it cuts each line of the stretched mesh at another place.
    /// </summary>
    [Fact]
    public void A_discrete_barrier_that_lies_on_no_edge_is_transposed_too()
    {
        OptionContract put = new(OptionType.Put, 100, 0.5)
        {
            Barrier = new(92, 200, rebate: 3) { Watch = BarrierWatch.OnDates(0.2, 0.4) },
        };
        Leg leg = new Decomposition(new(put, new(100, 0.03), Support.Typical with { Sigma = 0.1 })).Legs[0];
        var query = new Query(Support.Typical.V0, leg.X, 0.5, 0.1);
        Assert.NotEqual(0, new SolutionScales(leg.Problem.Timeline(0.5), QueryBox.Of(query), query.Tolerance).Stretch.Power);
        (double backward, double forward) = BothWays(leg.Problem.Timeline(0.5), query, 3);
        Assert.Equal(backward, forward, 1e-7);
    }

    /// <summary>Both prices on a level, with time integrated as well as that level allows.</summary>
    internal static (double Backward, double Forward) BothWays(Timeline timeline, Query query, int level, string backend = "auto")
    {
        var solution = new SolutionScales(timeline, QueryBox.Of(query), query.Tolerance);
        var plan = new Plan(solution, level, 1e-9) { TimeTolerance = 1e-9 };
        using var engine = new Engine(SparseSolver.Select(backend).ForCells());
        using var transposed = new ForwardEngine(SparseSolver.Select(backend).ForCells());
        engine.Run(plan, CancellationToken.None);
        var line = new FieldLine();
        line.Aim(engine.Stage, query.V);
        return (line.Value(query.X), transposed.Price(plan, query.X, query.V, CancellationToken.None));
    }

    private static void Check(PricingRequest request, string backend)
    {
        Leg leg = new Decomposition(request).Legs[^1];
        double maturity = request.Contract.Maturity;
        (double backward, double forward) = BothWays(
            leg.Problem.Timeline(maturity),
            new(request.Model.V0, leg.X, maturity, 1e-6),
            1,
            backend
        );
        Assert.Equal(backward, forward, 1e-8);
    }
}
