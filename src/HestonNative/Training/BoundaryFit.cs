using HestonNative.Numerics.Dense;
using HestonNative.Pricing.Rom;

namespace HestonNative.Training;

/// <summary>Fits one <see cref="BoundaryModel"/> for all regions, to the full solves that gave their snapshots.</summary>
internal static class BoundaryFit
{
    // Each round draws its targets afresh, so that the network cannot learn a sample by heart. The early ones need few.
    private static readonly (int Values, int Iterations, double Damping)[] Rounds =
    [
        (2000, 20, 1e-3),
        (3000, 12, 1e-7),
        (3000, 12, 1e-7),
        (4000, 12, 1e-7),
        (5000, 10, 1e-7),
        (8000, 8, 1e-7),
    ];

    private const double CeilingsPerValue = 0.36;

    // With fewer values than this for each weight, there is no fit.
    private const int LeastValuesPerWeight = 2;

    // A trust of one half counts as much as pulls whose squares sum to this many squared tolerances.
    private const double TrustPrior = 1;

    // The fit stops at this share of the tolerance.
    private const double SmallEnough = 0.03;

    // The excess is about carry × distance², so over this many times the carry it stands clear of the mesh's error.
    private const double Clearance = 0.004;

    // A point this many deviations from any that is clear counts as exercised.
    private const double ExercisedDistance = 0.4;

    // The spread of each standardised feature. The last two matter little, so they start nearly linear.
    private static readonly double[] Spreads = [0.35, 0.5, 0.5, 0.5, 0.5, 0.5, 0.17, 0.17];

    /// <summary>The roots along a line, between two log-moneynesses. The weight makes a miss of the root one of the price.</summary>
    public static IEnumerable<Target> Targets(SolutionLine line, ParameterRange window)
    {
        (ScaledProblem problem, double[] xi, double[] excess) = line;
        double Least(int node) => Clearance * (problem.Carry(xi[node]) + 0.02);
        int strike = Array.IndexOf(xi, 0);
        int[] clear = [strike, .. Enumerable.Range(0, strike).Where(node => excess[node] > Least(node))];
        for (int node = 0; node < strike; node++)
        {
            double x = problem.Deviation * xi[node],
                margin = 0.2 * problem.Deviation;
            if (
                x < window.Low - margin
                || x > window.High + margin
                || problem.Carry(xi[node]) < BoundaryModel.LeastCarry
                || excess[node] > BoundaryModel.MostShare * excess[strike]
            )
            {
                continue;
            }

            double[] features = new double[BoundaryModel.FeatureCount];
            BoundaryModel.WriteFeatures(problem, xi[node], features);
            double distance = clear.Min(other => Math.Abs(xi[other] - xi[node])),
                root = distance == 0
                    ? Math.Sqrt(excess[node])
                    : Math.Sqrt(Least(node)) * Math.Max(1 - distance / ExercisedDistance, 0);
            yield return new(features, root, problem.Deviation * (2 * root + 0.01), IsCeiling: distance > 0);
        }
    }

    /// <summary>Null if the box holds too little of the boundary.</summary>
    public static BoundaryModel? Fit(Target[] all, TrainingOptions options, CancellationToken cancellation)
    {
        var random = new Random(options.Seed);
        random.Shuffle(all);
        Target[] values = [.. all.Where(target => !target.IsCeiling).Take(Rounds[^1].Values)];
        TanhNetwork start = TanhNetwork.Start(BoundaryModel.FeatureCount, random);
        if (values.Length < LeastValuesPerWeight * start.Weights.Length)
        {
            return null;
        }

        double[] centres = [.. Spreads.Select((_, k) => values.Average(target => target.Inputs[k]))],
            scales =

            [
                .. Spreads.Select(
                    (spread, k) => 1e-6 + Math.Sqrt(values.Average(target => Math.Pow(target.Inputs[k] - centres[k], 2))) / spread
                ),
            ];
        var model = new BoundaryModel(centres, scales, start);

        // The network is fitted to values of about 1, and its output is scaled back.
        double size = values.Average(target => target.Value) / 2;
        Target Standardised(Target target)
        {
            double[] inputs = [.. target.Inputs];
            model.Standardise(inputs);
            return new(inputs, target.Value / size, target.Weight * size, target.IsCeiling);
        }

        Target[] pool = Array.ConvertAll(all, Standardised);
        TanhNetwork network = start;
        foreach ((int count, int iterations, double damping) in Rounds)
        {
            network = new NetworkFit(network, Draw(pool, count, random), damping, options.Threads).Run(
                iterations,
                SmallEnough * options.Tolerance,
                cancellation
            );
        }

        return model with
        {
            Root = network.Times(size),
        };
    }

    /// <summary>
    /// The share of the boundary model's answer that leaves the least squares of the checks' errors. A check where it differs from
    /// the modes by more than the tolerance is left out, since such a row goes to the full solver.
    /// </summary>
    public static double Trust(ProjectedModel model, Check[] checks, double tolerance)
    {
        (double along, double square) = (0.5 * TrustPrior * tolerance * tolerance, TrustPrior * tolerance * tolerance);
        foreach ((ScaledProblem problem, double xi, double truth) in checks)
        {
            Answer answer = model.Answer(problem, xi);
            (double pull, double miss) = (
                problem.Deviation * answer.Pull,
                problem.Deviation * (truth - Math.Max(answer.OfModes, 0))
            );
            if (Math.Abs(pull) <= tolerance && double.IsFinite(miss))
            {
                (along, square) = (along + pull * miss, square + pull * pull);
            }
        }

        return Math.Clamp(along / square, 0, 1);
    }

    private static Target[] Draw(Target[] pool, int values, Random random)
    {
        random.Shuffle(pool);
        Target[] drawn =
        [
            .. pool.Where(target => !target.IsCeiling).Take(values),
            .. pool.Where(target => target.IsCeiling).Take((int)(CeilingsPerValue * values)),
        ];
        random.Shuffle(drawn);
        return drawn;
    }
}
