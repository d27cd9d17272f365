using HestonNative.Numerics;
using HestonNative.Pde;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>
/// Fits a family's error estimator to refinements whose true errors are known. It minimises the logarithm of their work, plus a
/// steep charge on errors that come near the tolerance, by trying one constant at a time.
/// </summary>
internal sealed class ErrorConstantsFit
{
    // The charge is the mean of (error / tolerance)⁸ times this, so one miss in so many prices costs as much as e times the work.
    // A lower power would pay to shrink errors that are already far inside the tolerance.
    private const double PricesPerMiss = 20_000;
    private const double Steepness = 8;

    // Moving a constant by a factor of e must gain this share of the work. What no trial speaks for then stays as it is.
    private const double Inertia = 0.02;

    private const double TruthTolerance = 2e-6;

    // Misses are too rare for any sample to rule out, so no limit lets a rule ask for much less evidence than theory does.
    private static readonly Dictionary<string, (double Least, double Most)> Limits = new()
    {
        [nameof(ErrorConstants.LeastFirstPairSafety)] = (1.2, 4),
        [nameof(ErrorConstants.FirstPairSafety)] = (2, 10),
        [nameof(ErrorConstants.LeastSafety)] = (1.25, 4),
        [nameof(ErrorConstants.UsualSafety)] = (2, 6),
        [nameof(ErrorConstants.MostSafety)] = (3, 10),
        [nameof(ErrorConstants.SlowFall)] = (1.6, 4),
        [nameof(ErrorConstants.FastestFall)] = (3, 14),
        [nameof(ErrorConstants.FallPerLevel)] = (1.5, 4),
        [nameof(ErrorConstants.MostRiskOfFirstPair)] = (0.5, 2),
        [nameof(ErrorConstants.MostRisk)] = (1, 6),
        [nameof(ErrorConstants.StrongCorrelation)] = (0.6, 0.9),
        [nameof(ErrorConstants.TimeShare)] = (0.5, 2),
    };

    private readonly Constants<ErrorConstants> _constants;

    public ErrorConstantsFit(Family family, int firstSeed, int count)
    {
        _constants = new(() => ErrorConstants.Of(family) with { }, _ => true, Limits);
        double[] tolerances = family is Family.Kink ? [1e-3, 3e-4, 1e-4, 1e-5, 1e-6] : [1e-3, 3e-4, 1e-4, 3e-5, 1e-5];
        (Trial[] desk, Trial[] wide) = TrialSet.Contracts(family, firstSeed, count);
        IEnumerable<(string, double, TrialRefinement[])> Of(string name, Trial[] trials)
        {
            TrialRefinement[][] refinements = Workers.Map(trials, Environment.ProcessorCount, trial =>
                trial.Truth(TruthTolerance) is var truth
                    ? Array.ConvertAll(tolerances, one => new TrialRefinement(trial, one, truth))
                    : []
            );
            return tolerances.Select((tolerance, i) => (name, tolerance, Array.ConvertAll(refinements, all => all[i])));
        }

        Sets = [.. desk.Length > 0 ? Of("desk", desk) : [], .. Of("wide", wide)];
    }

    public (string Name, double Tolerance, TrialRefinement[] Refinements)[] Sets { get; }

    /// <summary>
    /// The mean work of some refinements, the mean charge on their errors, and the worst error over its tolerance.
    /// </summary>
    public static (double Work, double Charge, double Worst) Summarise(TrialRefinement[] refinements, ErrorConstants constants)
    {
        (double Work, double Error)[] runs = Workers.Map(refinements, Environment.ProcessorCount, one => one.Under(constants));
        return (
            runs.Average(run => run.Work),
            PricesPerMiss * runs.Average(run => Math.Pow(run.Error, Steepness)),
            runs.Max(run => run.Error)
        );
    }

    public ErrorConstants Run()
    {
        double[] start = _constants.Logarithms(),
            best = start;
        double Loss(double[] logs) =>
            Inertia * logs.Zip(start, (now, then) => Math.Abs(now - then)).Sum()
            + Sets.Select(set => Summarise(set.Refinements, _constants.With(logs)))
                .Average(set => Math.Log(set.Work) + set.Charge);
        double least = Loss(best);
        foreach (double step in (double[])[0.4, 0.4, 0.2, 0.2, 0.1, 0.1])
        {
            for (int move = 0; move < 2 * best.Length; move++)
            {
                double[] trial = [.. best];
                trial[move / 2] = _constants.Clamp(move / 2, best[move / 2] + (move % 2 == 0 ? step : -step));
                (best, least) = Loss(trial) is var loss && loss < least ? (trial, loss) : (best, least);
            }
        }

        return _constants.With(best);
    }
}
