using System.Reflection;
using System.Text;
using HestonNative.Cli.Reports;
using HestonNative.Numerics;
using HestonNative.Pde;
using MathNet.Numerics.Statistics;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>Refits the engine's constants on some seeds, reports on others, and writes a new Tuning.Fitted.cs to compare or adopt.</summary>
internal static class TuneCommand
{
    // The sweeps and the race use seeds from 0, so they see neither set.
    private const int FittingSeeds = 1_000_000,
        ReportingSeeds = 3_000_000,
        Contracts = 1200;

    /// <summary>The first is the one that the others take their unfitted constants from.</summary>
    public static string[] Families { get; } =
    [nameof(Tuning.Obstacle), nameof(Tuning.Wall), nameof(Tuning.Kink), nameof(Tuning.Jump), nameof(Tuning.Front)];

    public static void Run(string[] chosen, int rounds)
    {
        var source = new StringBuilder(
            "// Written by \"build.sh bench tune\".\nnamespace HestonNative.Pde;\n\ninternal sealed partial record Tuning\n{"
        );
        foreach (string name in Families)
        {
            var present = (Tuning)typeof(Tuning).GetProperty(name)!.GetValue(null)!;
            Tuning fitted = present;
            if (chosen.Length == 0 || chosen.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                fitted = new ConstantFit(present, TrialSet.Draw(present, FittingSeeds, Contracts)).Run(rounds);
                Report(name, present, fitted);
            }

            source.Append(Declaration(name, present, fitted));
        }

        string path = Path.Combine(Output.Folder, "Tuning.Fitted.cs");
        File.WriteAllText(path, source.Append("}\n").ToString());
        Console.WriteLine($"\nTo adopt the constants, copy {path} to src/HestonNative/Pde, and run the sweeps.");
    }

    private static string Declaration(string name, Tuning family, Tuning values)
    {
        bool first = name == Families[0];
        IEnumerable<PropertyInfo> written = first
            ? ConstantFit.All.Where(constant => (double)constant.GetValue(values)! != 0)
            : ConstantFit.Named(family);
        string lines = string.Concat(
            written.Select(constant =>
                FormattableString.Invariant($"        {constant.Name} = {constant.GetValue(values):G3},\n")
            )
        );
        return $"\n    public static Tuning {name} {{ get; }} = {(first ? "new()" : $"{Families[0]} with")}\n    {{\n{lines}    }};\n";
    }

    private static void Report(string name, Tuning present, Tuning fitted) =>
        Output.Table(
            $"{name}: unseen contracts, with the present constants and the fitted ones",
            ["set", "rung", "work", "median error", "95% error", "fitted: work", "its median", "its 95%", "cost ratio"],
            TrialSet
                .Draw(present, ReportingSeeds, Contracts / 2)
                .Select(
                    Value[] (set) =>
                    {
                        (Summary before, Summary after) = (Summarise(set, present, present), Summarise(set, present, fitted));
                        return
                        [
                            set.Name,
                            set.Rung,
                            before.Work,
                            before.Median,
                            before.Tail,
                            after.Work,
                            after.Median,
                            after.Tail,
                            after.Cost / before.Cost,
                        ];
                    }
                )
        );

    private static Summary Summarise(TrialSet set, Tuning family, Tuning tuning)
    {
        var runs = new (double Work, double Error)[set.Trials.Length];
        Workers.For(runs.Length, Environment.ProcessorCount, i => runs[i] = set.Trials[i].Measure(set.Rung, tuning));
        double[] errors = Array.ConvertAll(runs, run => run.Error);
        return new(
            runs.Average(run => run.Work),
            errors.Median(),
            errors.Quantile(0.95),
            runs.Average(run => ConstantFit.Cost(family, run))
        );
    }

    private readonly record struct Summary(double Work, double Median, double Tail, double Cost);
}
