using HestonNative.Numerics.Dense;

namespace HestonNative.Rom.Training;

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

    // The spread of each standardised feature. The last two matter little, so they start nearly linear.
    private static readonly double[] Spreads = [0.35, 0.5, 0.5, 0.5, 0.5, 0.5, 0.17, 0.17];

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

        double[] centres = [.. Spreads.Select((_, k) => values.Average(target => target.Inputs[k]))];
        double Deviation(int k) => Math.Sqrt(values.Average(target => Math.Pow(target.Inputs[k] - centres[k], 2)));
        double[] scales = [.. Spreads.Select((spread, k) => 1e-6 + Deviation(k) / spread)];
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
