namespace HestonNative.Simulation;

/// <summary>
/// A mean by the multilevel Monte Carlo of M. Giles (2008): that on coarse steps, plus its change with each halving of them. The
/// changes fall geometrically, so the last also measures the bias that is left.
/// </summary>
/// <param name="sampler">The payoff.</param>
/// <param name="unit">The payoff's usual size.</param>
/// <param name="threads">The most to use.</param>
internal sealed class Multilevel(PayoffSampler sampler, double unit, int threads)
{
    private const int FewestLevels = 3;
    private const int MostLevels = 11;

    // In steps of a path. A tolerance that would need more than the most gets only the usual.
    private const double MostWork = 2e9;
    private const double UsualWork = 1e8;

    private const double StandardErrors = 3;

    // The shares of the tolerance for noise and for what no path has shown. The rest is for the bias.
    private const double ShareOfNoise = 0.6;
    private const double ShareOfUnseen = 0.1;

    // An event of a chance over this number over N shows in N paths 99 times in 100.
    private const double UnseenPaths = 4.6;

    // What single precision leaves open, as a share of the unit.
    private const double Rounding = 5e-7;

    // A level grows by no more than this factor before its variance is measured again.
    private const int MostGrowth = 8;

    private readonly List<Moments> _levels = [];

    private double Spent => _levels.Select((moments, level) => moments.Count * sampler.Work(level)).Sum();

    private double Noise => StandardErrors * Math.Sqrt(_levels.Select((moments, level) => Variance(level) / moments.Count).Sum());

    /// <summary>The change before the last guards against a last one that is small by chance.</summary>
    private double Bias
    {
        get
        {
            double ratio = sampler.Convergence(_levels.Count - 1);
            return Math.Max(Math.Abs(_levels[^1].Mean), Math.Abs(_levels[^2].Mean) / ratio) / (ratio - 1);
        }
    }

    private double Error => Noise + Bias + unit * (UnseenPaths / _levels[0].Count + Rounding);

    /// <summary>Σ √(variance × work). A standard error e takes work of at least the square of this over e.</summary>
    private double Difficulty => _levels.Select((_, level) => Math.Sqrt(Variance(level) * sampler.Work(level))).Sum();

    /// <summary>The mean and its error, which is over the tolerance if that is out of reach.</summary>
    public (double Mean, double Error) Estimate(double tolerance)
    {
        while (_levels.Count < FewestLevels)
        {
            AddLevel();
        }

        while (Error > tolerance && Spent < MostWork && Improve(tolerance)) { }

        return (_levels.Sum(moments => moments.Mean), Error);
    }

    /// <summary>Adds paths until the noise is small enough, and then a level. False if neither is worth its work.</summary>
    private bool Improve(double tolerance)
    {
        double aim = Reachable(MostWork) <= tolerance ? tolerance : Math.Max(Reachable(UsualWork), tolerance);
        if (AddPaths(aim))
        {
            return true;
        }

        bool hasRoom = _levels.Count < MostLevels && PayoffSampler.BatchSize * sampler.Work(_levels.Count) < MostWork - Spent;
        if (Error <= aim || !hasRoom)
        {
            return false;
        }

        AddLevel();
        return true;
    }

    /// <summary>A variance that falls faster than the step squared comes of rare paths, which the level has not yet met.</summary>
    private double Variance(int level) => Math.Max(_levels[level].Variance, level < 2 ? 0 : _levels[level - 1].Variance / 4);

    /// <summary>The least tolerance that some work can meet.</summary>
    private double Reachable(double work)
    {
        double byNoise = StandardErrors * Difficulty / Math.Sqrt(work) / ShareOfNoise;
        double byUnseen = unit * (UnseenPaths * sampler.Work(0) / work + Rounding) / ShareOfUnseen;
        return Math.Max(byNoise, byUnseen);
    }

    /// <summary>The least work for some noise gives each level paths in proportion to √(variance / work). False if all have them.</summary>
    private bool AddPaths(double aim)
    {
        double standardError = ShareOfNoise * aim / StandardErrors;
        double scale = Difficulty / (standardError * standardError);
        bool hasAdded = false;
        for (int level = 0; level < _levels.Count; level++)
        {
            Moments drawn = _levels[level];
            double wanted = scale * Math.Sqrt(Variance(level) / sampler.Work(level));
            wanted = level > 0 ? wanted : Math.Max(wanted, UnseenPaths * unit / (ShareOfUnseen * aim));
            double affordable = Math.Min((MostGrowth - 1) * drawn.Count, (MostWork - Spent) / sampler.Work(level));
            int batches = (int)Math.Ceiling(Math.Min(wanted - drawn.Count, affordable) / PayoffSampler.BatchSize);
            if (batches > 0)
            {
                _levels[level] += sampler.Sample(level, (int)(drawn.Count / PayoffSampler.BatchSize), batches, threads);
                hasAdded = true;
            }
        }

        return hasAdded;
    }

    private void AddLevel() => _levels.Add(sampler.Sample(_levels.Count, firstBatch: 0, batches: 1, threads));
}
