namespace HestonNative.Pde;

/// <summary>
/// Turns the disagreements of successive levels into an estimate of the last one's error. Two levels can agree by chance, which
/// does harm only if the error is above the tolerance. So the larger a level's usual error is beside the tolerance, the more
/// evidence is asked for.
/// </summary>
internal readonly struct ErrorEstimator
{
    // A refinement that gets past this level has found its problem harder than usual, and never goes below the usual safety.
    private const int LastUsualLevel = 2;

    // From this level on, the refinement's own record says more than the usual error does.
    private const int FirstProvenLevel = 8;

    // Beyond this noise ratio the variance is nearly always zero. Gaps then fall so slowly that they count this many times.
    private const double StuckNoise = 10,
        StuckFactor = 2;

    // Under a drift of more deviations than this, the coarse levels disperse what it carries, and do so alike.
    private const double StrongConvection = 3;

    private readonly int _firstBelieved;
    private readonly ErrorConstants _constants;
    private readonly double _usualError,
        _mostRisk,
        _gapFactor,
        _fastestFall;

    /// <param name="solution">The problem.</param>
    /// <param name="trial">Constants that stand in for the fitted ones.</param>
    /// <param name="averagesLeverage">Whether the nodes average any leverage, so that no level can miss a bend of it.</param>
    public ErrorEstimator(in SolutionScales solution, ErrorConstants? trial = null, bool averagesLeverage = false)
    {
        (_constants, Scales scales) = (trial ?? ErrorConstants.Of(solution.Family), solution.Scales);

        // The first three levels can all miss alike a window's ends, a front, a leverage, a strong drift, or a piece that is
        // harder than the typical one.
        bool hasWindow = solution is { Family: Family.ContinuousBarrier, Timeline.HasWindow: true };
        _mostRisk =
            hasWindow
            || solution.Timeline.HasPieces
            || (solution.Timeline.HasLeverage && !averagesLeverage)
            || solution.Convection > StrongConvection
            || Math.Abs(solution.Model.Rho) > _constants.StrongCorrelation
                ? 0
                : _constants.MostRisk;

        // A front is so narrow that the first four levels can all step over it.
        _firstBelieved = solution.IsSheared || solution.HasUnshearedFront ? LastUsualLevel + 2 : 0;
        _fastestFall = solution.HasUnshearedFront ? 1 : _constants.FastestFall;
        _gapFactor = scales.NoiseRatio > StuckNoise || solution.HasUnshearedFront ? StuckFactor : 1;

        // The cells along a drift are limited in number. Where they are wider than a deviation, they flatten a narrow band of value
        // by that ratio, and its gaps with it.
        _gapFactor *= solution.Timeline.HasCuts ? Math.Max(solution.Convection / solution.Tuning.CellsAlong, 1) : 1;

        // A long life, a variance that sticks at zero and fast mean reversion each make a contract harder.
        double hardness =
            1
            + Square(scales.Deviation / _constants.HardDeviation)
            + Square(scales.NoiseRatio / _constants.HardNoise)
            + Square(_constants.HardPersistence / scales.Persistence);
        _usualError =
            _constants.UsualError
            * (hasWindow ? _constants.WindowFactor : 1)
            * hardness
            * solution.Amplitude
            * Math.Max(solution.Barriers.Stake, 1);
    }

    /// <param name="level">The last level.</param>
    /// <param name="last">Its disagreement with the one before.</param>
    /// <param name="before">The disagreement before that. A faster fall than levels usually show is taken for chance.</param>
    /// <param name="tolerance">The error allowed.</param>
    /// <param name="timeError">Arnoldi's estimate of its own error on the last level.</param>
    public double Estimate(int level, double last, double before, double tolerance, double timeError = 0) =>
        level < _firstBelieved
            ? double.PositiveInfinity
            : _gapFactor * OfSpace(level, last, before, _usualError / tolerance) + _constants.TimeShare * timeError;

    /// <summary>Whether no estimate at a tolerance would use the first level, since three levels are too few.</summary>
    public bool SkipsFirst(double tolerance) => _usualError / tolerance / _constants.FallPerLevel > _mostRisk;

    private static double Square(double x) => x * x;

    private double OfSpace(int level, double last, double before, double risk)
    {
        if (level <= 1)
        {
            return level == 1 && risk < Math.Min(_constants.MostRiskOfFirstPair, _mostRisk)
                ? Math.Max(_constants.FirstPairSafety * risk, _constants.LeastFirstPairSafety) * last
                : double.PositiveInfinity;
        }

        for (int passed = 1; passed < level; passed++)
        {
            risk /= _constants.FallPerLevel;
        }

        double least = level <= LastUsualLevel && _constants.SlowFall * last <= before
            ? _constants.LeastSafety
            : _constants.UsualSafety,
            most = level < FirstProvenLevel ? _constants.MostSafety : _constants.UsualSafety,
            safety = Math.Max(Math.Min(_constants.UsualSafety * Math.Sqrt(risk), most), least);
        return level <= LastUsualLevel && risk > _mostRisk
            ? double.PositiveInfinity
            : safety * Math.Max(last, before / _fastestFall);
    }
}
