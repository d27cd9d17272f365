using HestonNative.Benchmarks.Judge;
using HestonNative.Numerics;

namespace HestonNative.Benchmarks.Peer;

/// <summary>The worst error per unit of strike over some prices, and the mean time of one.</summary>
internal readonly record struct Measurement(double Error, double Seconds);

/// <summary>A contract, its true price, and the doubt in that price if it is inexact. Doubts and errors are per unit of strike.</summary>
internal readonly record struct Problem(PricingRequest Request, double Truth, double Doubt = 0)
{
    public double ErrorOf(double price) => Math.Max(Math.Abs(price - Truth) / Request.Unit - Doubt, 0);

    /// <summary>The true prices are Fourier's, or the judge's where σ is 0, or else ours on meshes of their own. They aim at a tolerance.</summary>
    public static Problem[] Solve(PricingRequest[] requests, double tolerance)
    {
        var pricer = new HestonPricer(new PricerOptions { Accuracy = new(tolerance), Threads = 1, UsesColumns = false });
        return Workers.Map(requests, Environment.ProcessorCount, request =>
        {
            bool isPlain =
                request is
                {
                    Contract: { Barrier: null, IsStructured: false, Exercise.Style: ExerciseStyle.European },
                    Market.CashDividends: [],
                    Model.Leverage: null
                };
            if (!isPlain && request.Model.Pieces.All(piece => piece.Sigma == 0))
            {
                Verdict verdict = BlackScholesJudge.Price(request, tolerance / 2 * request.Unit);
                return new(request, verdict.Price, verdict.Doubt / request.Unit);
            }

            HestonModel model = RandomContracts.WithoutConstantLeverage(request.Model);
            PriceResult result = pricer.PriceAll([request with { Model = model }])[0];
            return result.Status != PriceStatus.Error
                ? new Problem(request, result.Price, result.Status == PriceStatus.Ok ? 0 : result.ErrorEstimate)
                : throw new InvalidOperationException($"no true price for {request}: {result.Message}");
        });
    }
}

/// <summary>
/// QuantLib's runs on several problems, each priced alone, in series from coarse to fine. On a single problem some coarse grid is
/// always right by cancellation.
/// </summary>
internal sealed class Frontier(IReadOnlyList<List<Measurement>> allSeries)
{
    /// <summary>The longest run. Where an error was not reached, it is a lower bound on the time.</summary>
    public double Longest => allSeries.Max(series => series[^1].Seconds);

    /// <summary>The cheapest run within an error, chosen with hindsight.</summary>
    public double? SecondsTo(double error) =>
        allSeries.SelectMany(series => series).Where(run => run.Error <= error).Min(run => (double?)run.Seconds);

    /// <summary>
    /// A tournament: every scheme and grid shape runs up to a few milliseconds, the best few further, and the best of those until
    /// it has the error or a run takes the longest time allowed.
    /// </summary>
    public static Frontier OfQuantLib(QuantLib peer, Problem[] problems, double tightest, double longestSeconds)
    {
        (GridFamily Family, List<Measurement> Series)[] all =
        [
            .. from scheme in (string[])["Hundsdorfer", "ModifiedCraigSneyd", "CraigSneyd", "Douglas"]
            from damping in (int[])[0, 2]
            from shape in ((double Time, double Spot, double Variance)[])
                [(1, 2, 1), (0.5, 4, 1), (1, 4, 0.5), (0.5, 8, 0.5), (4, 2, 0.5), (2, 4, 1)]
            select (new GridFamily(scheme, damping, shape.Time, shape.Spot, shape.Variance), new List<Measurement>()),
        ];
        var running = all;
        foreach ((double limit, int survivors) in ((double, int)[])[(0.002, 12), (0.015, 4), (0.12, 1), (longestSeconds, 0)])
        {
            foreach ((GridFamily family, List<Measurement> series) in running)
            {
                // A slow run prices only the problems that were worst before, which can only flatter it.
                Problem[] order = problems;
                while (series.Count < 2 || (series[^1].Seconds < limit / 1.4 && series[^1].Error > tightest))
                {
                    double size = 8 * Math.Pow(2, series.Count / 3.0);
                    Measurement[] runs =
                    [
                        .. order
                            .Take(series is [.., { Seconds: > 0.25 }] ? 2 : order.Length)
                            .Select(problem =>
                                peer.Price(problem.Request, family, size) is var (price, seconds)
                                    ? new Measurement(problem.ErrorOf(price), seconds)
                                    : default
                            ),
                    ];
                    order = [.. order.Zip(runs).OrderByDescending(pair => pair.Second.Error).Select(pair => pair.First)];
                    series.Add(Together(runs));
                }
            }

            // At second order in three dimensions, the error falls as time^(−2/3).
            running =
            [
                .. running
                    .OrderBy(entry => entry.Series[^2..].Max(run => run.Error * Math.Pow(run.Seconds, 2.0 / 3)))
                    .Take(survivors),
            ];
        }

        return new Frontier([.. all.Select(entry => entry.Series)]);
    }

    private static Measurement Together(IEnumerable<Measurement> prices) =>
        prices.ToArray() is var runs ? new(runs.Max(run => run.Error), runs.Average(run => run.Seconds)) : default;
}
