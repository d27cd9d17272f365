using System.Reflection;
using HestonNative.Numerics;
using HestonNative.Pde;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>
/// Minimises the ladder's expected work, which on a rung is about work × error^order. Each trial is solved with the logarithms of
/// the constants moved one random way and then the opposite way, and Adam's rule follows the gradient that many trials add up to.
/// </summary>
internal sealed class ConstantFit(Family family, IReadOnlyList<TrialSet> sets)
{
    private const double Nudge = 0.12,
        FirstStep = 0.05,
        HeaviestTrial = 8;

    // The limits keep every kind of error falling from rung to rung, which the error estimate needs, and the implicit step stable.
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
    };

    private static readonly string[] OfObstacles = ["Edge", "Steps", "Lead", nameof(Tuning.Relaxation), nameof(Tuning.Headroom)],
        OfWalls = ["Wall", nameof(Tuning.StretchBySkew)];

    // The error aimed at only names the rungs, so it is not fitted.
    private readonly PropertyInfo[] _constants =
    [
        .. Named(family).Where(constant => !constant.Name.StartsWith("Digits", StringComparison.Ordinal)),
    ];

    public static PropertyInfo[] All { get; } = typeof(Tuning).GetProperties(BindingFlags.Public | BindingFlags.Instance);

    /// <summary>The constants that a family sets for itself.</summary>
    public static IEnumerable<PropertyInfo> Named(Family family) =>
        All.Where(constant =>
            Array.Exists(OfObstacles, constant.Name.Contains) ? family == Family.Obstacle
            : Array.Exists(OfWalls, constant.Name.Contains) ? family is Family.Wall or Family.Gate
            : constant.Name != nameof(Tuning.SizeByPersistence) || family is Family.Obstacle or Family.Wall or Family.Gate
        );

    /// <summary>Work × error^order, where the order is what the family's ladder shows from rung to rung.</summary>
    public static double Cost(Family family, (double Work, double Error) run) =>
        run.Work
        * Math.Pow(
            run.Error,
            family == Family.Obstacle || family == Family.Front ? 1.3
                : family is Family.Wall or Family.Gate ? 1
                : family == Family.Kink ? 0.55
                : 0.7
        );

    public Tuning Run(int rounds)
    {
        double[] logs = Array.ConvertAll(_constants, constant => Math.Log((double)constant.GetValue(Tuning.Of(family))!)),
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
                (double least, double most) = Limits.GetValueOrDefault(_constants[k].Name, (1e-3, 1e3));
                logs[k] = Math.Clamp(logs[k] - step * mean[k] / Math.Sqrt(square[k] + 1e-30), Math.Log(least), Math.Log(most));
            }
        }

        return With(logs, new double[logs.Length], 0);
    }

    private Tuning With(double[] logs, double[] direction, double distance)
    {
        Tuning tuning = Tuning.Of(family) with { };
        for (int k = 0; k < logs.Length; k++)
        {
            _constants[k].SetValue(tuning, Math.Exp(logs[k] + distance * direction[k]));
        }

        return tuning;
    }

    /// <summary>Adds the gradient of the logarithm of a set's mean cost, from a sample of it.</summary>
    private void AddGradient(TrialSet set, double[] logs, Random random, double[] gradient)
    {
        (Trial Trial, double[] Direction)[] sample =
        [
            .. random
                .GetItems(set.Trials, Math.Max((family == Family.Gate ? 100 : 400) >> set.Rung, 8))
                .Select(trial => (trial, random.GetItems([-1.0, 1.0], logs.Length))),
        ];
        (double Up, double Down)[] costs = Workers.Map(sample, Environment.ProcessorCount, one =>
        {
            double CostAt(double distance) => Cost(family, one.Trial.Measure(set.Rung, With(logs, one.Direction, distance)));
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
