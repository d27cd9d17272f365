using HestonNative.Data;
using HestonNative.Numerics;
using HestonNative.Pde;
using MathNet.Numerics.Statistics;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>
/// Refits the engine's constants on some seeds, reports on others, and writes their source to compare or adopt. The error
/// estimator depends on the meshes, so it is fitted once those have been adopted.
/// </summary>
internal static class TuneCommand
{
    // The sweeps and the race use seeds from 0, so they see neither set.
    private const int FittingSeeds = 1_000_000,
        ReportingSeeds = 3_000_000;

    public static void FitMeshes(string[] chosen, int rounds) => Write(chosen, Tuning.Of, "Planning", family =>
        {
            Tuning fitted = new ConstantFit(family, TrialSet.Draw(family, FittingSeeds, Contracts(family))).Run(rounds);
            Report(family, fitted);
            return fitted;
        });

    public static void FitErrorConstants(string[] chosen) => Write(chosen, ErrorConstants.Of, "Refinement", family =>
        {
            int count = (family is Family.Kink or Family.Discontinuity ? 3 : 1) * Contracts(family);
            ErrorConstants fitted = new ErrorConstantsFit(family, FittingSeeds, count).Run();
            Report(new ErrorConstantsFit(family, ReportingSeeds, count / 2), fitted);
            return fitted;
        });

    /// <summary>A contract with discrete barriers takes about ten times as long as others.</summary>
    private static int Contracts(Family family) => family == Family.DiscreteBarrier ? 800 : 1200;

    private static void Write<T>(string[] chosen, Func<Family, T> present, string folder, Func<Family, T> fit)
        where T : class
    {
        bool IsChosen(Family family) =>
            chosen.Length == 0 || chosen.Contains(family.ToString(), StringComparer.OrdinalIgnoreCase);
        var all = Enum.GetValues<Family>()
            .ToDictionary(family => family, family => IsChosen(family) ? fit(family) : present(family));
        string path = Path.Combine(Output.Folder, $"{typeof(T).Name}.Fitted.cs");
        File.WriteAllText(path, Constants<T>.Source(family => all[family]));
        Console.WriteLine($"\nTo adopt the constants, copy {path} to src/HestonNative/Pde/{folder}, and run the sweeps.");
    }

    private static void Report(ErrorConstantsFit unseen, ErrorConstants fitted) =>
        Output.Table(
            $"{fitted.Family}: unseen contracts, with the present error rule and the fitted one. Errors are shares of the tolerance.",
            ["set", "tolerance", "worst error", "fitted: worst error", "work ratio"],
            unseen.Sets.Select(
                Value[] (set) =>
                {
                    (double before, _, double worstBefore) =
                        ErrorConstantsFit.Summarise(set.Refinements, ErrorConstants.Of(fitted.Family));
                    (double after, _, double worstAfter) = ErrorConstantsFit.Summarise(set.Refinements, fitted);
                    return [set.Name, set.Tolerance, worstBefore, worstAfter, after / before];
                }
            )
        );

    private static void Report(Family family, Tuning fitted) =>
        Output.Table(
            $"{family}: unseen contracts, with the present constants and the fitted ones",
            ["set", "level", "work", "median error", "95% error", "fitted: work", "its median", "its 95%", "cost ratio"],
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
                            set.Level,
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
            trial.Measure(set.Level, tuning)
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
