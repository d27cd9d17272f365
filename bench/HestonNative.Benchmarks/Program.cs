using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HestonNative.Benchmarks.Peer;

namespace HestonNative.Benchmarks;

internal static class Program
{
    private const string Usage = """
        usage: build.sh bench [WHAT]
          (nothing)                           kernels, commands and peer
          kernels                             the LU against UMFPACK, the machine's peak rates, and ten times the size
          commands [CHAIN...]                 the program's time and memory; chains are calibrated as American
          peer [european|american|barrier]    error against time beside QuantLib
          agree                               random Americans and barriers against extrapolated QuantLib
          calibration [VOLS.csv]              the fit beside QuantLib's, and the bias of ignoring early exercise
          rom [european|american]             train on the default box, then weigh it against the full solver
          sweep KIND [COUNT [TOLERANCE...]]   random contracts: european, american, barrier, bermudan or dividends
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
                PeerBenchmark.Run([]);
                return 0;
            case "kernels":
                KernelBenchmark.Run();
                return 0;
            case "commands":
                CommandBenchmark.Run(rest);
                return 0;
            case "peer":
                PeerBenchmark.Run(rest);
                return 0;
            case "agree":
                AgreementCheck.Run();
                return 0;
            case "calibration":
                CalibrationBenchmark.Run(rest.FirstOrDefault());
                return 0;
            case "rom":
                RomBenchmark.Run(rest is ["european"] ? ExerciseStyle.European : ExerciseStyle.American);
                return 0;
            case "sweep" when rest.Length > 0 && Enum.TryParse(rest[0], ignoreCase: true, out SweepKind kind):
                return Sweep.Print(kind, rest[1..]) ? 0 : 1;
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
}
