using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>
/// A trial's refinement at one tolerance per unit of strike. Its levels are solved when some estimator first asks for them.
/// </summary>
internal sealed class TrialRefinement(Trial trial, double tolerance, Jet truth)
{
    // No rule refines further from a level that took this many multiplications.
    private const double MostWork = 3e8;

    private readonly SolutionScales _solution = trial.Draw(tolerance / trial.Unit);
    private readonly List<(LevelRun Run, double Gap)> _levels = [];

    private double Allowed => tolerance / trial.Unit;

    /// <summary>The work until a rule stops, and the error then as a share of the tolerance. That is 0 if it gives up.</summary>
    public (double Work, double Error) Under(ErrorConstants constants)
    {
        (var estimator, double work) = (new ErrorEstimator(_solution, constants), 0);
        for (int level = 0; level < RefinementLevel.Count && (level < 4 || _levels[level - 1].Run.Work < MostWork); level++)
        {
            (LevelRun run, double gap) = At(level);
            work += run.Work;
            if (level > 0 && estimator.Estimate(level, gap, _levels[level - 1].Gap, Allowed, run.TimeError) <= Allowed)
            {
                return (work, Math.Max(Math.Abs(run.Values[0] - truth.Value) - truth.Error, 0) / Allowed);
            }
        }

        return (work, 0);
    }

    private (LevelRun Run, double Gap) At(int level)
    {
        if (level == _levels.Count)
        {
            LevelRun run = trial.Solve(new(_solution, level, Refinement.TimeTolerance * Allowed));
            _levels.Add((run, level == 0 ? double.NaN : run.Gap(_levels[^1].Run, _solution.Zooms(level))));
        }

        return _levels[level];
    }
}
