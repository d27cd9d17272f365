using HestonNative.Data;
using HestonNative.Numerics.Sparse;
using HestonNative.Study;

namespace HestonNative.Benchmarks;

/// <summary>The paper's call on each back end, and its reduced models of one run and of a box.</summary>
internal static class StudyBenchmark
{
    private static readonly StudyCase Call = StudyCase.Paper(StudyKind.European) with { Threads = 1 };

    public static Dictionary<string, Action> Parts { get; } =
        new()
        {
            ["backends"] = SparseBackends,
            ["payoffs"] = ThroughputBenchmark.Payoffs,
            ["threads"] = ThroughputBenchmark.Threads,
            ["managed"] = WithoutNativeCode,
            ["replay"] = Replay,
            ["unseen"] = Unseen,
        };

    private static void SparseBackends() =>
        Output.Table(
            "The paper's call: the LU with its 100 steps, each in turn with the native one",
            ["back end", "LU ms", "steps ms", "factors MB", "native's total ms", "total over native's"],
            ((string[])["native", "managed", "umfpack", "pardiso"]).Where(name => SparseSolver.Find(name) is not null).Select(Row)
        );

    private static void WithoutNativeCode()
    {
        ((StudyResult Result, double Seconds) native, (StudyResult Result, double Seconds) managed) = Output.Paired(
            () => Timing.Once(() => Call.Run()),
            () => Timing.Once(() => (Call with { Backend = SparseBackend.Managed }).Run()),
            run => run.Seconds
        );
        Output.Table(
            $"The whole study, and each method's offline work at its largest size, beside {native.Result.DenseBackend}",
            ["work", "native s", "managed s", "ratio"],
            native
                .Result.Methods.Zip(
                    managed.Result.Methods,
                    (a, b) => (a.Method, a.Runs[^1].OfflineSeconds, b.Runs[^1].OfflineSeconds)
                )
                .Prepend(("study", native.Seconds, managed.Seconds))
                .Select(Value[] (row) => [row.Item1, row.Item2, row.Item3, row.Item3 / row.Item2])
        );
    }

    private static void Replay()
    {
        StudyResult study = (Call with { Modes = [8, 12] }).Run();
        PrintModels($"The paper's call, against {study.Full.StepSeconds:G3} s for its steps", study.Runs);
    }

    private static void Unseen()
    {
        var box = new Dictionary<string, ParameterRange> { ["kappa"] = new(1.5, 3.5), ["sigma"] = new(0.3, 0.5) };
        StudyResult study = (Call with { Vary = box, Modes = [40] }).Run();
        double query = study.Full.AssembleSeconds + study.Full.FactorSeconds + study.Full.StepSeconds;
        PrintModels($"κ from 1.5 to 3.5 and σ from 0.3 to 0.5 from 16 runs, against {query:G3} s for a run", study.Unseen);
    }

    private static void PrintModels(string title, IEnumerable<ReducedResult> runs) =>
        Output.Table(
            title,
            ["method", "modes", "price error", "Frobenius", "offline s", "online µs", "estimate µs", "speed-up", "break-even"],
            runs.Select(Value[] (run) =>
                [
                    run.Method,
                    run.Modes,
                    run.RelativePriceError,
                    run.RelativeFrobeniusError,
                    run.OfflineSeconds,
                    1e6 * run.OnlineSeconds,
                    1e6 * run.EstimateSeconds,
                    run.Speedup,
                    run.BreakEvenQueries,
                ]
            )
        );

    private static Value[] Row(string backend)
    {
        static double Total(FullOrderResult full) => full.FactorSeconds + full.StepSeconds;
        static FullOrderResult Solve(string name)
        {
            using var run = new FullOrderRun(Call, SparseSolver.Select(name));
            return run.Result;
        }

        (FullOrderResult native, FullOrderResult other) = Output.Paired(
            () => Solve("auto"),
            () => Solve(backend),
            Total,
            pairs: 5
        );
        return
        [
            backend,
            1e3 * other.FactorSeconds,
            1e3 * other.StepSeconds,
            other.FactorBytes / 1e6,
            1e3 * Total(native),
            Total(other) / Total(native),
        ];
    }
}
