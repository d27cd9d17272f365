using HestonNative.Benchmarks;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Tests.Pde;

public class RefinementTests
{
    [SkippableTheory]
    [InlineData("native")]
    [InlineData("managed")]
    public void A_workspace_that_has_grown_allocates_nothing_in_a_solve(string backend)
    {
        using var refinement = new Refinement(Support.Sparse(backend).ForCells());
        (Timeline Timeline, Query[] Queries)[] problems = [.. Book(4).Select(UnitOf)];
        var answers = new Jet[1];
        long SolveAll()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach ((Timeline timeline, Query[] queries) in problems)
            {
                refinement.Solve(timeline, queries, new(Derivative.OfGreeks), answers, CancellationToken.None);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // A solve's two stages swap places, so each needs a turn to grow.
        Assert.NotEqual(0, SolveAll());
        SolveAll();
        Assert.Equal(0, SolveAll());
    }

    [Fact]
    public void A_result_does_not_depend_on_what_its_workspace_solved_before()
    {
        PricingRequest[] book = Book(8);
        PricerOptions options = new()
        {
            Method = PricingMethod.Pde,
            Accuracy = new(1e-4),
            Greeks = true,
            Threads = 1,
        };
        Assert.Equal(
            book.Select(row => new HestonPricer(options).Price(row.Contract, row.Market, row.Model)),
            new HestonPricer(options).PriceAll(book)
        );
    }

    [SkippableTheory]
    [InlineData(SparseBackend.Native)]
    [InlineData(SparseBackend.Umfpack)]
    public void Back_ends_agree_far_inside_the_tolerance(SparseBackend backend)
    {
        Support.Sparse(backend == SparseBackend.Native ? "native" : "umfpack");
        PricingRequest[] book = Book(5);
        IEnumerable<double> Prices(SparseBackend chosen) => new HestonPricer(
                new()
                {
                    Method = PricingMethod.Pde,
                    Accuracy = new(1e-4),
                    Backend = chosen,
                }
            ).PriceAll(book).Zip(book, (result, row) => result.Price / row.Unit);
        Support.AssertClose(Prices(SparseBackend.Managed), Prices(backend), 1e-9);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-5)]
    public void Other_rows_move_a_price_only_within_its_tolerance(double tolerance)
    {
        // With ρ = 0 and no drift, an up-and-out put is put(K) − (K/B) call(B²/K).
        HestonModel model = Support.Typical with { Rho = 0 };
        var contract = new OptionContract(OptionType.Put, 100, 1) { Barrier = new(upper: 125) };
        PricingRequest[] book =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(i => new PricingRequest(
                    contract,
                    new(124.9 - 2.5 * i),
                    model with
                    {
                        V0 = 0.032 + i * 17 % 30 / 1000.0,
                    }
                )),
        ];
        HestonPricer pricer = Support.Pricer(tolerance);
        Assert.Single(pricer.Groups(book).Distinct());
        Assert.All(book.Zip(pricer.PriceAll(book)), row =>
        {
            double Vanilla(OptionType type, double strike) =>
                pricer.Ok(new(type, strike, 1), row.First.Market, row.First.Model).Price;
            Assert.Equal(PriceStatus.Ok, row.Second.Status);
            Assert.Equal(
                Vanilla(OptionType.Put, 100) - 0.8 * Vanilla(OptionType.Call, 156.25),
                row.Second.Price,
                100 * tolerance
            );
        });
    }

    /// <summary>Gaps that keep falling by a ratio q leave q / (1 − q) times the last one still to come.</summary>
    [Theory]
    [InlineData(0.3)]
    [InlineData(0.55)]
    [InlineData(0.66)]
    public void The_estimate_covers_the_gaps_still_to_come(double ratio)
    {
        (Timeline timeline, Query[] queries) = UnitOf(new(new(OptionType.Put, 100, 1), new(100), Support.Typical));
        var solution = new SolutionScales(timeline, QueryBox.Of(queries[0]), 0.01);
        double estimate = new ErrorEstimator(solution).Estimate(2, 1e-3 * ratio, 1e-3, 0.01);
        Assert.InRange(estimate, 1e-3 * ratio * ratio / (1 - ratio), 0.01);
    }

    private static PricingRequest[] Book(int ofEachKind) =>
        [
            .. Enum.GetValues<SweepKind>()
                .Except([SweepKind.Asian, SweepKind.ForwardStart, SweepKind.Drift, SweepKind.Books])
                .Except([SweepKind.Resets, SweepKind.Paths])
                .SelectMany(kind => Enumerable.Range(0, ofEachKind).Select(seed => RandomContracts.Draw(kind, seed))),
        ];

    private static (Timeline, Query[]) UnitOf(PricingRequest request)
    {
        Leg leg = new Decomposition(request).Legs[^1];
        double maturity = request.Contract.Maturity;
        return (leg.Problem.Timeline(maturity), [new Query(request.Model.V0, leg.X, maturity, 1e-3)]);
    }
}
