using HestonNative.Cli.Reports;
using HestonNative.Data;
using HestonNative.Numerics.Sparse;
using HestonNative.Study;

namespace HestonNative.Benchmarks;

/// <summary>The paper's call on each sparse back end that is present, and its reduced models on unseen parameters, on one thread.</summary>
internal static class StudyBenchmark
{
    private static readonly StudyCase Call = StudyCase.Paper(StudyKind.European) with { Threads = 1 };

    public static void Run()
    {
        Output.Table(
            "The paper's call: the LU with its 100 steps, each in turn with the native one",
            ["back end", "LU ms", "steps ms", "factors MB", "native's total ms", "total over native's"],
            ((string[])["native", "managed", "umfpack", "pardiso"]).Where(name => SparseSolver.Find(name) is not null).Select(Row)
        );
        var box = new Dictionary<string, ParameterRange> { ["kappa"] = new(1.5, 3.5), ["sigma"] = new(0.3, 0.5) };
        Output.Table(
            "Unseen parameters: κ from 1.5 to 3.5 and σ from 0.3 to 0.5, from 16 runs",
            ["cells", "method", "modes", "worst price error", "offline s", "online µs", "speed-up", "break-even"],
            from cells in (int[])[24, 48]
            from run in (Call with { CellsV = cells, CellsX = 2 * cells, Vary = box, Modes = [20, 40] }).Run().Unseen
            select (Value[])
                [
                    $"{cells} × {2 * cells}",
                    run.Method,
                    run.Modes,
                    run.RelativePriceError,
                    run.OfflineSeconds,
                    1e6 * run.OnlineSeconds,
                    run.Speedup,
                    run.BreakEvenQueries,
                ]
        );
    }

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
