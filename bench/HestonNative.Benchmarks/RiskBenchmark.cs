using HestonNative.Cli.Reports;
using HestonNative.Pde;
using HestonNative.Pricing;

namespace HestonNative.Benchmarks;

/// <summary>What risk costs beside a price: on one rung of the ladder, and as a user gets it, settled.</summary>
internal static class RiskBenchmark
{
    private const int Rows = 100;

    private static readonly SweepKind[] Kinds = [SweepKind.European, SweepKind.Barrier, SweepKind.American];

    public static void Run()
    {
        Output.Table(
            $"One solve of {Rows} desk contracts on one of the rungs that settle risk, on one thread",
            ["kind", "rung", "price µs", "with all risk µs", "ratio"],
            from kind in Kinds
            from rung in (int[])[2, 3, 4]
            let pair = Output.Paired(() => RungSeconds(kind, rung, risk: false), () => RungSeconds(kind, rung, risk: true))
            select (Value[])[kind.ToString(), rung, 1e6 * pair.First, 1e6 * pair.Second, pair.Second / pair.First]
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

    private static double RungSeconds(SweepKind kind, int rung, bool risk)
    {
        using var engine = new Engine(Backends.Sparse(SparseBackend.Auto).ForCells());
        (var line, double[] row) = (new FieldLine(), new double[Derivatives.OfField + 6]);
        PricingRequest[] book = Book(kind);
        void Solve(PricingRequest request)
        {
            (Leg leg, double v0, double maturity) = (
                new Decomposition(request).Legs[^1],
                request.Model.V0,
                request.Contract.Maturity
            );
            Timeline timeline = leg.Problem.Timeline(maturity, risk ? v0 : null);
            engine.Outline.Draw(timeline, QueryBox.Of(new Query(v0, leg.X, maturity, 1e-5)), 1e-5);
            engine.Run(new Rung(rung, engine.Outline.Tuning, forDerivatives: true), 4e-6, CancellationToken.None);
            line.Aim(engine.Stage, v0, derivatives: risk);
            line.Value(leg.X);
            if (risk)
            {
                line.Derivatives(leg.X, engine.Rate(), row.AsSpan(0, Derivatives.Count(Detail.All, timeline)));
            }
        }

        return Output.Fastest(() => Array.ForEach(book, Solve), 0.4) / Rows;
    }
}
