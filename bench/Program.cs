using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HestonNative.Benchmarks.Peer;
using HestonNative.Benchmarks.Tuner;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

internal static class Program
{
    private const string Usage = """
        usage: build.sh bench [WHAT]
          (nothing)                           kernels, commands and race
          race [adi] [BOOK.csv]               time to a tolerance beside a tuned ADI and QuantLib, or the ADI alone
          columns [PROGRAM]                   a book under a leverage beside the ADI, and beside another release
          fourier                             a European by default, and at the tightest tolerance
          kernels                             the LUs on each back end, the machine's peak rates, and ten times the size
          study [PART...]                     the paper's call: backends, payoffs, threads, managed, replay or unseen
          estimate [NAME=VALUE...]            a parametric model's error estimate; the settings are those of study, with case
          own [COUNT]                         a study's default price for random problems, against Fourier
          commands [CHAIN...]                 the program's time and memory; chains are calibrated as American
          risk [BOOK.csv]                     the cost of sensitivities beside that of a price and of the ADI's solves
          bumps [BOOK.csv]                    gamma from bumps of the spot against the reported one
          beside PROGRAM [BOOK.csv [CHAIN]]   the built program beside another release's
          differences [ROWS | BOOK.csv]       the risk of barriers and Americans against central differences
          dates                               the cost of a barrier by its number of dates
          structures                          the cost of Asians, autocallables and Americans with jumps
          simulation                          the cost of a step of a simulated path
          agree                               random Americans and barriers against extrapolated QuantLib
          calibration [VOLS.csv]              the fit beside QuantLib's, and the bias of ignoring early exercise
          chains CHAIN...                     the time to read real chains and fit them as American
          fits [INDEX STOCK]                  the time of a leverage's fit and of American ones, beside their targets
          leverage CHAIN...                   the fit of a leverage to European chains beside QuantLib's, and a barrier under it
          book CHAIN [N | BOOK.csv | check]   the cost of a book's risk under the chain's leverage, or its accuracy
          python                              what the wheel of build.sh pack adds to the times of C#
          rom [STYLE [TOLERANCE [FLAG...]]]   train a european or american model, then weigh it against the full solver;
                                              the flags are those of train, such as --type=call or --range=rate=0:0.1
          sweep [KIND [COUNT [TOLERANCE...]]] random contracts: all, european, american, barrier, bermudan, dividends,
                                              schedules, pieces, events, asian, forwardstart, autocall, jumps, drift, steps,
                                              leverage, books, resets or paths
          harsh [KIND [COUNT [TOLERANCE...]]] the same over wider ranges
          judged [KIND [COUNT [TOLERANCE...]]] the same with σ = 0, against finite differences in one dimension
          simulated [KIND [COUNT [TOLERANCE]]] the same without early exercise, and with leverages, against simulation
          tune [ROUNDS [FAMILY...]]           refit the meshes' constants of each Family, or of those named
          tune rule [FAMILY...]               refit the error estimator's
          micro [--filter PATTERN]            BenchmarkDotNet on every back end
        """;

    private static int Main(string[] args)
    {
        string[] rest = args.Length > 0 ? args[1..] : [];
        switch (args.FirstOrDefault())
        {
            case null:
                KernelBenchmark.Run();
                CommandBenchmark.Run([]);
                return Race.Run(withQuantLib: true, null) ? 0 : 1;
            case "kernels":
                KernelBenchmark.Run();
                return 0;
            case "study" when rest.All(StudyBenchmark.Parts.ContainsKey):
                Array.ForEach(rest is [] ? [.. StudyBenchmark.Parts.Keys] : rest, part => StudyBenchmark.Parts[part]());
                return 0;
            case "estimate":
                IEnumerable<string[]> pairs = rest.Select(flag => flag.Split('=', 2));
                return EstimateCheck.Run([.. pairs.Select(parts => new Setting(parts[0], parts[^1]))]) ? 0 : 1;
            case "own":
                return OwnStudyCheck.Run((int)Number(rest.FirstOrDefault() ?? "300")) ? 0 : 1;
            case "commands":
                CommandBenchmark.Run(rest);
                return 0;
            case "race":
                return Race.Run(!rest.Contains("adi"), Requests(Array.Find(rest, word => word != "adi"))) ? 0 : 1;
            case "columns":
                return new BookRace(rest.FirstOrDefault()).Run() ? 0 : 1;
            case "fourier":
                FourierBenchmark.Run();
                return 0;
            case "risk":
                RiskBenchmark.Run(Requests(rest.FirstOrDefault()));
                return 0;
            case "bumps":
                return BumpCheck.Run(Requests(rest.FirstOrDefault())) ? 0 : 1;
            case "beside" when rest is [var other, ..]:
                ReleaseBenchmark.Run(other, Requests(rest.ElementAtOrDefault(1)), rest.ElementAtOrDefault(2));
                return 0;
            case "differences":
                string source = rest.FirstOrDefault() ?? "100";
                return RiskCheck.Run(int.TryParse(source, out int rows) ? RiskCheck.Draw(rows) : Book.Load(source).Requests)
                    ? 0
                    : 1;
            case "dates":
                DatesBenchmark.Run();
                return 0;
            case "structures":
                StructureBenchmark.Run();
                return 0;
            case "simulation":
                SimulationBenchmark.Run();
                return 0;
            case "simulated" when Kinds(rest.FirstOrDefault() ?? "all") is [_, ..] judged:
                int count = (int)Number(rest.ElementAtOrDefault(1) ?? "50");
                return SimulationCheck.Run(judged, count, Number(rest.ElementAtOrDefault(2) ?? "1e-3")) ? 0 : 1;
            case "agree":
                return AgreementCheck.Run() ? 0 : 1;
            case "calibration":
                CalibrationBenchmark.Run(rest.FirstOrDefault());
                return 0;
            case "chains":
                CalibrationBenchmark.RunAmerican(rest);
                return 0;
            case "fits":
                return FitBenchmark.Run(rest.ElementAtOrDefault(0), rest.ElementAtOrDefault(1)) ? 0 : 1;
            case "leverage":
                LeverageBenchmark.Run(rest);
                return 0;
            case "book" when rest is [var chain, "check"]:
                return BookCheck.Run(chain) ? 0 : 1;
            case "book" when rest is [var chain, ..]:
                BookBenchmark.Run(chain, rest.ElementAtOrDefault(1) ?? "1000");
                return 0;
            case "python":
                PythonBenchmark.Run();
                return 0;
            case "rom":
                Setting[] flags =
                [
                    new("exercise", rest.FirstOrDefault() ?? "american"),
                    new("tolerance", rest.ElementAtOrDefault(1) ?? "1e-4"),
                    .. rest.Skip(2).Select(flag => flag.Split('=', 2)).Select(parts => new Setting(parts[0], parts[^1])),
                ];
                RomBenchmark.Run(TrainJob.From(TrainJob.Command.Read(flags)));
                return 0;
            case "sweep" or "harsh" or "judged" when Kinds(rest.FirstOrDefault() ?? "all") is [_, ..] kinds:
                double[] tolerances = rest.Length > 2 ? Array.ConvertAll(rest[2..], Number) : [1e-4, 1e-5];
                var ranges = Enum.Parse<SweepRanges>(args[0] == "sweep" ? nameof(SweepRanges.Wide) : args[0], ignoreCase: true);
                return Sweep.Print(kinds, rest.Length > 1 ? (int)Number(rest[1]) : null, tolerances, ranges) ? 0 : 1;
            case "tune" when rest is ["rule", .. var families]:
                TuneCommand.FitErrorConstants(families);
                return 0;
            case "tune":
                TuneCommand.FitMeshes([.. rest.Skip(1)], rest.Length > 0 ? (int)Number(rest[0]) : 200);
                return 0;
            case "micro":
                IConfig config = DefaultConfig
                    .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
                    .WithArtifactsPath(Output.Folder);
                BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(rest.Length > 0 ? rest : ["--filter", "*"], config);
                return 0;
            default:
                Console.Error.WriteLine(Usage);
                return 2;
        }
    }

    private static IReadOnlyList<PricingRequest>? Requests(string? book) => book is null ? null : Book.Load(book).Requests;

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static SweepKind[] Kinds(string name) =>
        Array.FindAll(Enum.GetValues<SweepKind>(), kind =>
            name == "all" || name.Equals(kind.ToString(), StringComparison.OrdinalIgnoreCase)
        );
}
