using HestonNative.Numerics;
using HestonNative.Pde;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>
/// Minimises the refinement's expected work, which on a level is about work × error^order. Each trial is solved with the
/// logarithms of the constants moved one random way and then the opposite way, and Adam's rule follows the gradient that many
/// trials add up to.
/// </summary>
internal sealed class ConstantFit(Family family, IReadOnlyList<TrialSet> sets)
{
    private const double Nudge = 0.12,
        FirstStep = 0.05,
        HeaviestTrial = 8;

    // The limits keep every kind of error falling from level to level, which the error estimate needs, and the implicit step
    // stable.
    private static readonly Dictionary<string, (double Least, double Most)> Limits = new()
    {
        [nameof(Tuning.Discount)] = (1, 12),
        [nameof(Tuning.Degree)] = (3, 6),
        [nameof(Tuning.Pole)] = (0.02, 0.14),
        [nameof(Tuning.FinenessPower)] = (0.7, 2),
        [nameof(Tuning.StepsPower)] = (1.3, 3),
        [nameof(Tuning.VarianceTailExponent)] = (0.8, 3),
        [nameof(Tuning.DownReach)] = (0.7, 3),
        [nameof(Tuning.UpReach)] = (0.7, 3),
        [nameof(Tuning.TailReach)] = (0.15, 3),
        [nameof(Tuning.Relaxation)] = (1, 1.9),
        [nameof(Tuning.Headroom)] = (1.05, 3),
        [nameof(Tuning.Remoteness)] = (1.5, 20),

        // These guard against errors that all levels would share, or that too few trials show.
        [nameof(Tuning.Outlook)] = (0.8, 3),
        [nameof(Tuning.LeastVarianceWidth)] = (0.02, 0.2),
        [nameof(Tuning.EarlyReach)] = (1.4, 3),
        [nameof(Tuning.FeatureReach)] = (0.6, 2),
        [nameof(Tuning.PastFeature)] = (0.4, 2),
        [nameof(Tuning.FallByTail)] = (0.1, 1),
        [nameof(Tuning.MostFall)] = (0.2, 1),
        [nameof(Tuning.DiscontinuitySize)] = (0.05, 1),
        [nameof(Tuning.MetKinkSize)] = (0.1, 1.5),
        [nameof(Tuning.ClearanceShare)] = (0.2, 1.5),
        [nameof(Tuning.QueryGap)] = (0.05, 0.4),
        [nameof(Tuning.StageRatio)] = (2, 9),
        [nameof(Tuning.LengthRatio)] = (5, 100),
        [nameof(Tuning.CellsAlong)] = (24, 48),
        [nameof(Tuning.BendSize)] = (0.2, 0.5),
        [nameof(Tuning.PoleSlack)] = (1.15, 2),
    };

    private readonly Constants<Tuning> _constants = new(() => Tuning.Of(family) with { }, name => Serves(name, family), Limits);

    /// <summary>Work × error^order, where the order is what the family's refinement shows from level to level.</summary>
    public static double Cost(Family family, (double Work, double Error) run) =>
        run.Work
        * Math.Pow(
            run.Error,
            family == Family.Obstacle || family == Family.Front ? 1.3
                : family is Family.ContinuousBarrier or Family.DiscreteBarrier ? 1
                : family == Family.Kink ? 0.55
                : 0.7
        );

    public Tuning Run(int rounds)
    {
        double[] logs = _constants.Logarithms(),
            mean = new double[logs.Length],
            square = new double[logs.Length];
        var random = new Random(1);
        for (int round = 1; round <= rounds; round++)
        {
            double[] gradient = new double[logs.Length];
            foreach (TrialSet set in sets)
            {
                AddGradient(set, logs, random, gradient);
            }

            double step = FirstStep * (1.05 - (double)round / rounds);
            for (int k = 0; k < logs.Length; k++)
            {
                mean[k] = double.Lerp(mean[k], gradient[k], 0.2);
                square[k] = double.Lerp(square[k], gradient[k] * gradient[k], Math.Max(1.0 / round, 0.05));
                logs[k] = _constants.Clamp(k, logs[k] - step * mean[k] / Math.Sqrt(square[k] + 1e-30));
            }
        }

        return _constants.With(logs);
    }

    /// <summary>
    /// Whether a family's solves depend on a constant. The error aimed at only names the levels, so it is not fitted.
    /// </summary>
    private static bool Serves(string constant, Family family)
    {
        bool Names(params string[] parts) => Array.Exists(parts, constant.Contains);
        bool isBarrier = family is Family.ContinuousBarrier or Family.DiscreteBarrier;
        return !Names("Digits")
            && (
                Names("Boundary", "Steps", "Lead", nameof(Tuning.Relaxation), nameof(Tuning.Headroom)) ? family == Family.Obstacle
                : Names("Barrier", "Discontinuity", nameof(Tuning.StretchBySkew)) ? isBarrier
                : Names("Met", "Smoothed", "Clearance", "Persistence") ? isBarrier || family == Family.Obstacle
                : Names("Front") ? family is Family.Kink or Family.Discontinuity
                : !Names("Sheared") || family == Family.Front
            );
    }

    private Tuning With(double[] logs, double[] direction, double distance) =>
        _constants.With(logs.Zip(direction, (log, sign) => log + distance * sign));

    /// <summary>Adds the gradient of the logarithm of a set's mean cost, from a sample of it.</summary>
    private void AddGradient(TrialSet set, double[] logs, Random random, double[] gradient)
    {
        (Trial Trial, double[] Direction)[] sample =
        [
            .. random
                .GetItems(set.Trials, Math.Max((family == Family.DiscreteBarrier ? 200 : 400) >> set.Level, 8))
                .Select(trial => (trial, random.GetItems([-1.0, 1.0], logs.Length))),
        ];
        (double Up, double Down)[] costs = Workers.Map(sample, Environment.ProcessorCount, one =>
        {
            double CostAt(double distance) => Cost(family, one.Trial.Measure(set.Level, With(logs, one.Direction, distance)));
            return (CostAt(Nudge), CostAt(-Nudge));
        });
        double typical = costs.Average(cost => cost.Up + cost.Down);
        foreach (((double up, double down), (_, double[] direction)) in costs.Zip(sample))
        {
            double slope = (up - down) / (up + down) * Math.Min((up + down) / typical, HeaviestTrial) / sample.Length;
            for (int k = 0; k < gradient.Length; k++)
            {
                gradient[k] += slope * direction[k];
            }
        }
    }
}
