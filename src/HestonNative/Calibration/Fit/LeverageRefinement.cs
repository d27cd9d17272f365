namespace HestonNative.Calibration;

/// <summary>A leverage, its time values with their errors, and the level that it was fitted on.</summary>
internal sealed record RefinedLeverage(LeverageRun Run, double[] Errors, int LevelOfFit);

/// <summary>Refines the forward run of a fit, and fits again while the run's own error is a large part of the misfit.</summary>
internal static class LeverageRefinement
{
    private const int LastLevelOfFit = 5,
        LastLevel = 8;

    // A fit is made again on a finer level while the run's own error is over this share of the misfit, and over the least.
    private const double OwnShare = 0.3,
        LeastOwnError = 1e-4;

    /// <param name="fitter">The fit's.</param>
    /// <param name="run">Its fit on the first level.</param>
    /// <param name="tolerance">That of the time values.</param>
    public static RefinedLeverage Refine(LeverageFitter fitter, LeverageRun run, double tolerance)
    {
        for (int level = LeverageFitter.FirstLevel + 1, levelOfFit = level - 1; ; level++)
        {
            double[] fine = fitter.Price(level, run.Leverage),
                errors = [.. fine.Zip(run.TimeValues, (after, before) => 2 * Math.Abs(after - before))];
            double ownError = fitter.Distance(run.TimeValues, fine);
            if (level <= LastLevelOfFit && ownError > Math.Max(OwnShare * fitter.Distance(fine, fitter.Worths), LeastOwnError))
            {
                run = fitter.Fit(level, run.Leverage);
                levelOfFit = level;
            }
            else if (level == LastLevel || errors.Max() <= tolerance)
            {
                return new(run with { TimeValues = fine }, errors, levelOfFit);
            }
            else
            {
                run = run with { TimeValues = fine };
            }
        }
    }
}
