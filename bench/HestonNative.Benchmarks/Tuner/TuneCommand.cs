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
        ReportingSeeds = 3_000_000;

    public static void Run(string[] chosen, int rounds)
    {
        var source = new StringBuilder(
            "// Written by \"build.sh bench tune\".\nnamespace HestonNative.Pde;\n\ninternal sealed partial record Tuning\n{"
        );
        foreach (Family family in Enum.GetValues<Family>())
        {
            Tuning fitted = Tuning.Of(family);
            if (chosen.Length == 0 || chosen.Contains(family.ToString(), StringComparer.OrdinalIgnoreCase))
            {
                fitted = new ConstantFit(family, TrialSet.Draw(family, FittingSeeds, Contracts(family))).Run(rounds);
                Report(family, fitted);
            }

            source.Append(Declaration(family, fitted));
        }

        string path = Path.Combine(Output.Folder, "Tuning.Fitted.cs");
        File.WriteAllText(path, source.Append("}\n").ToString());
        Console.WriteLine($"\nTo adopt the constants, copy {path} to src/HestonNative/Pde, and run the sweeps.");
    }

    /// <summary>A contract with gates takes about ten times as long as others.</summary>
    private static int Contracts(Family family) => family == Family.Gate ? 300 : 1200;

    /// <summary>The other families take the constants that they do not fit from the obstacle's.</summary>
    private static string Declaration(Family family, Tuning values)
    {
        bool first = family == Family.Obstacle;
        IEnumerable<PropertyInfo> written = first
            ? ConstantFit.All.Where(constant => (double)constant.GetValue(values)! != 0)
            : ConstantFit.Named(family);
        string lines = string.Concat(
            written.Select(constant =>
                FormattableString.Invariant($"        {constant.Name} = {constant.GetValue(values):G3},\n")
            )
        );
        return $"\n    public static Tuning {family} {{ get; }} = {(first ? "new()" : $"{Family.Obstacle} with")}\n    {{\n{lines}    }};\n";
    }

    private static void Report(Family family, Tuning fitted) =>
        Output.Table(
            $"{family}: unseen contracts, with the present constants and the fitted ones",
            ["set", "rung", "work", "median error", "95% error", "fitted: work", "its median", "its 95%", "cost ratio"],
            TrialSet
                .Draw(family, ReportingSeeds, Contracts(family) / 2)
                .Select(
                    Value[] (set) =>
                    {
                        (Summary before, Summary after) = (
                            Summarise(set, family, Tuning.Of(family)),
                            Summarise(set, family, fitted)
                        );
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

    private static Summary Summarise(TrialSet set, Family family, Tuning tuning)
    {
        (double Work, double Error)[] runs = Workers.Map(set.Trials, Environment.ProcessorCount, trial =>
            trial.Measure(set.Rung, tuning)
        );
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
