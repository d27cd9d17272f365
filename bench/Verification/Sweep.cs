using HestonNative.Benchmarks.Peer;
using HestonNative.Data;
using HestonNative.Numerics;
using HestonNative.Study;

namespace HestonNative.Benchmarks;

/// <summary>Where a sweep's contracts come from.</summary>
internal enum SweepRanges
{
    Wide,
    Harsh,

    /// <summary>The wide ones with σ = 0.</summary>
    Judged,
}

/// <summary>The PDE's prices of random contracts against those of <see cref="Problem.Solve"/>.</summary>
internal static class Sweep
{
    private const double LeastOkShare = 0.999,
        LeastOkShareOfAKind = 0.99,
        FinerBy = 5;

    private const int JudgedOfAKind = 1000;

    /// <summary>How many contracts each kind has. The dearer a true price is, the fewer there are.</summary>
    private static readonly Dictionary<SweepKind, int> Counts = new()
    {
        [SweepKind.European] = 71_000,
        [SweepKind.Barrier] = 15_000,
        [SweepKind.American] = 2_000,
        [SweepKind.Bermudan] = 4_000,
        [SweepKind.Dividends] = 3_000,
        [SweepKind.Schedules] = 2_000,
        [SweepKind.Pieces] = 3_000,
        [SweepKind.Events] = 10_000,
        [SweepKind.Asian] = 1_000,
        [SweepKind.ForwardStart] = 1_000,
        [SweepKind.Autocall] = 500,
        [SweepKind.Jumps] = 1_200,
        [SweepKind.Drift] = 2_000,
        [SweepKind.Steps] = 1_000,
        [SweepKind.Leverage] = 5_000,
        [SweepKind.Books] = 1_600,
        [SweepKind.Resets] = 500,
        [SweepKind.Paths] = 400,
    };

    /// <summary>Prints the results, and says whether enough of each kind and of all are ok, and no ok price misses its tolerance.</summary>
    public static bool Print(SweepKind[] kinds, int? count, double[] tolerances, SweepRanges ranges)
    {
        int Count(SweepKind kind) => count ?? (ranges == SweepRanges.Judged ? JudgedOfAKind : Counts[kind]);

        // Simulation is the only independent judge of these.
        SweepKind[] unjudged = ranges == SweepRanges.Judged ? [SweepKind.Resets, SweepKind.Paths] : [];
        Outcome[] outcomes = [.. kinds.Except(unjudged).SelectMany(kind => Run(kind, Count(kind), tolerances, ranges))];
        Output.Table(
            "Errors are shares of the tolerance. An inexact true price is trusted to within its own estimate.",
            [
                "kind",
                "tolerance",
                "count",
                "not ok",
                "misses",
                "median error",
                "worst error",
                "its seed",
                "inexact truths",
                "mean ms",
                "longest s",
            ],
            outcomes.Select(
                Value[] (o) =>

                    [
                        o.Kind.ToString(),
                        o.Tolerance,
                        $"{o.Count}",
                        o.NotOk,
                        o.Misses,
                        o.Median,
                        o.Worst.Share,
                        $"{o.Worst.Seed}",
                        o.InexactTruths,
                        1e3 * o.Mean,
                        o.Longest,
                    ]
            )
        );
        static bool Enough(IEnumerable<Outcome> some, double share) =>
            some.Sum(o => o.NotOk) <= (1 - share) * some.Sum(o => o.Count);
        bool eachIsOk = outcomes.All(o => Enough([o], LeastOkShareOfAKind)),
            allAreOk = outcomes.GroupBy(o => o.Tolerance).All(all => Enough(all, LeastOkShare));

        // The share of all is that of the usual mix.
        bool isUsualMix = ranges == SweepRanges.Wide && count is null && kinds.Length == Counts.Count;
        return outcomes.All(o => o.Misses == 0) && (ranges == SweepRanges.Harsh || (eachIsOk && (allAreOk || !isUsualMix)));
    }

    private static IEnumerable<Outcome> Run(SweepKind kind, int count, double[] tolerances, SweepRanges ranges)
    {
        PricingRequest Draw(int seed) =>
            ranges == SweepRanges.Judged
                ? RandomContracts.WithoutNoise(RandomContracts.Draw(kind, seed))
                : RandomContracts.Draw(kind, seed, ranges == SweepRanges.Harsh);
        PricingRequest[] requests = [.. Enumerable.Range(0, count).Select(Draw)];
        Problem[] truth = Problem.Solve(requests, tolerances.Min() / FinerBy);
        foreach (double tolerance in tolerances)
        {
            (PriceResult Result, double Seconds)[] runs = PriceEach(
                requests,
                tolerance,
                kind == SweepKind.Books ? RandomContracts.BookSize : 1
            );
            (double Share, int Seed)[] errors =
            [
                .. Enumerable
                    .Range(0, count)
                    .Where(i => runs[i].Result.Status == PriceStatus.Ok)
                    .Select(i => (truth[i].ErrorOf(runs[i].Result.Price) / tolerance, i))
                    .Order(),
            ];
            yield return new Outcome(kind, tolerance, count, errors[errors.Length / 2].Share, errors[^1])
            {
                NotOk = count - errors.Length,
                Misses = errors.Count(error => error.Share > 1),
                InexactTruths = truth.Count(problem => problem.Doubt > tolerances.Min() / FinerBy),
                Mean = runs.Average(run => run.Seconds),
                Longest = runs.Max(run => run.Seconds),
            };
        }
    }

    private static (PriceResult, double)[] PriceEach(PricingRequest[] requests, double tolerance, int together)
    {
        var pricer = new HestonPricer(
            new PricerOptions
            {
                Accuracy = new(tolerance),
                Method = requests[0].Contract.IsStructured ? PricingMethod.Auto : PricingMethod.Pde,
                Threads = 1,
            }
        );
        IEnumerable<(PriceResult, double)> Price(PricingRequest[] book)
        {
            (PriceResult[] results, double seconds) = Timing.Once(() => pricer.PriceAll(book));
            return results.Select(result => (result, seconds / book.Length));
        }

        return [.. Workers.Map([.. requests.Chunk(together)], Environment.ProcessorCount, Price).SelectMany(book => book)];
    }

    private sealed record Outcome(SweepKind Kind, double Tolerance, int Count, double Median, (double Share, int Seed) Worst)
    {
        public int NotOk { get; init; }

        public int Misses { get; init; }

        public int InexactTruths { get; init; }

        public double Mean { get; init; }

        public double Longest { get; init; }
    }
}
