using HestonNative.Benchmarks.Peer;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>What sensitivities cost as a user gets them, settled, beside a price and beside the ADI's solves.</summary>
internal static class RiskBenchmark
{
    private const double AdiError = 1e-4;

    private static readonly PricerOptions Plain = new() { Method = PricingMethod.Pde, Threads = 1 };

    private static readonly (string Name, PricerOptions Options)[] Asked =
    [
        ("price", Plain),
        ("delta, gamma, vega", Plain with { Sensitivities = Sensitivity.Delta | Sensitivity.Gamma | Sensitivity.Vega }),
        ("--greeks", Plain with { Greeks = true }),
        ("d_rate", Plain with { Sensitivities = Sensitivity.ByRate }),
        ("--risk", Plain with { Risk = true }),
    ];

    public static void Run(IReadOnlyList<PricingRequest>? book)
    {
        var adi = new Adi();
        Output.Table(
            $"Desk contracts by the PDE at the default tolerance, on one thread. The ADI solves to {AdiError}.",
            ["kind", "asked for", "mean ms", "not ok", "ADI ms", "in ADI solves"],
            ((SweepKind[])[SweepKind.European, SweepKind.Barrier, SweepKind.American]).SelectMany(kind =>
                Rows(adi, kind, Race.Contracts(kind, book))
            )
        );
    }

    private static IEnumerable<Value[]> Rows(Adi adi, SweepKind kind, PricingRequest[] requests)
    {
        Problem[] problems = Problem.Solve(requests, AdiError / 10);
        foreach ((string name, PricerOptions options) in requests.Length == 0 ? [] : Asked)
        {
            (var pricer, PriceResult[] results) = (new HestonPricer(options), []);
            (double solve, double seconds) = Output.Paired(
                () => adi.SecondsTo(kind, problems, AdiError).Seconds,
                () => Output.Fastest(() => results = pricer.PriceAll(requests), 1) / requests.Length,
                time => time,
                pairs: kind == SweepKind.American ? 3 : 1
            );
            yield return
            [
                kind.ToString(),
                name,
                1e3 * seconds,
                results.Count(result => result.Status != PriceStatus.Ok),
                1e3 * solve,
                seconds / solve,
            ];
        }
    }
}
