using HestonNative.Cli.Reports;
using HestonNative.Pde;
using HestonNative.Pricing;
using HestonNative.Problems;

namespace HestonNative.Benchmarks;

/// <summary>What risk costs beside a price: on one rung of the ladder, and as a user gets it, settled.</summary>
internal static class RiskBenchmark
{
    private const int Rows = 100;

    private static readonly SweepKind[] Kinds = [SweepKind.European, SweepKind.Barrier, SweepKind.American];

    public static void Run()
    {
        Output.Table(
            $"One solve of {Rows} desk contracts, each on the rung where its risk settles, on one thread",
            ["kind", "rung", "contracts", "price µs", "with all risk µs", "ratio"],
            Kinds.SelectMany(ByRung)
        );
        Output.Table(
            "The same by the PDE at the default tolerance, refined until all has settled",
            ["kind", "price ms", "with Greeks ms", "with all risk ms", "not ok"],
            Kinds.Select(
                Value[] (kind) =>
                {
                    var options = new PricerOptions { Method = PricingMethod.Pde, Threads = 1 };
                    (double risk, int notOk) = Settled(kind, options with { Risk = true });
                    return
                    [
                        kind.ToString(),
                        1e3 * Settled(kind, options).Seconds,
                        1e3 * Settled(kind, options with { Greeks = true }).Seconds,
                        1e3 * risk,
                        notOk,
                    ];
                }
            )
        );
    }

    private static PricingRequest[] Book(SweepKind kind) =>
        [.. Enumerable.Range(0, Rows).Select(seed => DeskContracts.Draw(kind, seed))];

    private static (double Seconds, int NotOk) Settled(SweepKind kind, PricerOptions options)
    {
        (var pricer, PricingRequest[] book, PriceResult[] results) = (new HestonPricer(options), Book(kind), []);
        double seconds = Output.Fastest(() => results = pricer.PriceAll(book), 1);
        return (seconds / Rows, results.Count(result => result.Status != PriceStatus.Ok));
    }

    /// <summary>A row for all the contracts of a kind, and one for those of each rung.</summary>
    private static IEnumerable<Value[]> ByRung(SweepKind kind)
    {
        using var ladder = new Ladder(Backends.Sparse(SparseBackend.Auto).ForCells());
        Solve[] all = Array.ConvertAll(Book(kind), request => Settle(request, ladder));
        Value[] Row(Value rung, Solve[] solves)
        {
            (double price, double risk) = Output.Paired(() => Seconds(solves, risk: false), () => Seconds(solves, risk: true));
            return [kind.ToString(), rung, solves.Length, 1e6 * price, 1e6 * risk, risk / price];
        }

        return
        [
            Row("all", all),
            .. all.GroupBy(solve => solve.Rung).OrderBy(group => group.Key).Select(group => Row(group.Key, [.. group])),
        ];
    }

    private static Solve Settle(PricingRequest request, Ladder ladder)
    {
        Leg leg = new Decomposition(request).Legs[^1];
        var query = new Query(request.Model.V0, leg.X, request.Contract.Maturity, Accuracy.Default.Tolerance);
        ladder.Solve(
            leg.Problem.Timeline(query.Maturity, query.V),
            [query],
            new(Derivative.All),
            new Jet[1],
            CancellationToken.None
        );
        return new(leg.Problem, query, ladder.LastRung);
    }

    private static double Seconds(Solve[] solves, bool risk)
    {
        using var engine = new Engine(Backends.Sparse(SparseBackend.Auto).ForCells());
        var line = new FieldLine();
        void Run(Solve solve)
        {
            (UnitProblem problem, Query query, int rung) = solve;
            Timeline timeline = problem.Timeline(query.Maturity, risk ? query.V : null);
            var outline = new Outline(timeline, QueryBox.Of(query), query.Tolerance, wanted: new(Derivative.All));
            engine.Run(new(outline, rung, Ladder.TimeTolerance * query.Tolerance), CancellationToken.None);
            line.Aim(engine.Stage, query.V, derivatives: risk);
            line.Value(query.X);
            if (risk)
            {
                Derivatives.Read(
                    line,
                    query.X,
                    engine.Rate(),
                    timeline.Directions,
                    stackalloc double[Derivatives.Count(Detail.All)]
                );
            }
        }

        // The first pass grows the workspace.
        Array.ForEach(solves, Run);
        return Output.Fastest(() => Array.ForEach(solves, Run)) / solves.Length;
    }

    private sealed record Solve(UnitProblem Problem, Query Query, int Rung);
}
