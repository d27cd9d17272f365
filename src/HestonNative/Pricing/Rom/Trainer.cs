using System.Collections.Concurrent;
using HestonNative.Numerics;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.Pde;

namespace HestonNative.Pricing.Rom;

/// <summary>
/// Splits the box into regions until each has a small model that meets the tolerance on trial parameters, then validates the
/// whole on fresh ones; a region that fails is split again. Only one region's snapshots are held per thread, which bounds the memory.
/// </summary>
internal sealed class Trainer
{
    private const int PoolSize = 200_000,
        SnapshotSolves = 100,
        TrialsPerRegion = 40,
        StrikesPerTrial = 12,
        ValidationsPerRegion = 16,
        LeastValidations = 100;

    // A region's error estimate is this multiple of the worst that was seen in it, since a sample misses the true worst.
    private const double Margin = 1.2;

    // Unknowns times steps, summed over regions: about two minutes on two cores, and one more for regions that fail validation.
    private const double Budget = 3.4e7,
        RepairBudget = 6e7;

    // The first few sizes are fast enough to end the splitting; the others are a last resort.
    private const int FastSizes = 5,
        MostDepth = 6,
        Rounds = 3;

    private static readonly (int Modes, int Patches, int Steps)[] Sizes =
    [
        (16, 32, 10),
        (24, 40, 12),
        (32, 48, 15),
        (40, 56, 17),
        (48, 64, 20),
        (56, 96, 28),
        (72, 144, 40),
        (96, 256, 100),
    ];

    private readonly TrainingOptions _options;
    private readonly IProgress<double>? _progress;
    private readonly SparseSolver _solver;
    private readonly CancellationToken _cancellation;
    private readonly DenseAlgebra _algebra;
    private readonly HestonPricer _truth;
    private readonly PricingRequest[] _pool;
    private readonly ScaledProblem[] _problems;
    private readonly ConcurrentDictionary<int, (PricingRequest Request, double Price)[]> _trials = new();
    private double _spent;

    public Trainer(TrainingOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        (_options, _progress, _algebra) = (options, progress, Backends.Dense(options.Lapack, options.Backend));
        (_solver, _cancellation) = (Backends.Sparse(options.Backend), cancellation);

        // The full solver's true error is typically a tenth of its tolerance.
        _truth = new HestonPricer(
            new PricerOptions
            {
                Accuracy = new(0.5 * options.Tolerance),
                Backend = options.Backend,
                Threads = 1,
            }
        );

        // The arcsine law crowds samples towards the faces of the box, where errors are largest.
        var random = new Random(options.Seed);
        Exercise exercise = options.Exercise == ExerciseStyle.American ? Exercise.American : Exercise.European;
        _pool =
        [
            .. Enumerable
                .Range(0, PoolSize)
                .Select(_ => options.Box.Draw(options.Type, exercise, () => (1 - Math.Cos(Math.PI * random.NextDouble())) / 2)),
        ];
        _problems = Array.ConvertAll(_pool, request => ScaledProblem.Of(request).Problem);
    }

    /// <summary>Trials aim below the tolerance, so that validation on more parameters still meets it.</summary>
    private double Aim => _options.Tolerance / Margin / 1.1;

    public TrainedModel Train()
    {
        var root = new Region();
        Dictionary<Region, double> validated = [];
        Region[] open = [root];
        for (int round = 0; round < Rounds && open.Length > 0 && _spent < RepairBudget; round++)
        {
            // The first half of the pool trains. A validation sample joins it once it has been used.
            ILookup<Region, int> pools = Enumerable.Range(0, PoolSize).ToLookup(i => root.LeafOf(_problems[i]));
            Grow(
                [
                    .. open.Select(region =>
                        (region, pools[region].Where(i => i < PoolSize / 2 || _trials.ContainsKey(i)).ToArray())
                    ),
                ],
                round
            );
            Validate(root, [.. open.SelectMany(region => region.Leaves)], validated);
            open = [.. root.Leaves.Where(leaf => leaf.Error > _options.Tolerance)];
        }

        _progress?.Report(1);
        return new TrainedModel(
            _options.Type,
            _options.Exercise,
            _options.Box,
            _options.Tolerance,
            root.Leaves.Max(leaf => validated[leaf]),
            root
        );
    }

    /// <summary>Trains regions level by level while the budget lasts. Later rounds split once, and take snapshots on finer meshes.</summary>
    private void Grow(List<(Region Region, int[] Members)> level, int round)
    {
        for (int splits = round == 0 ? MostDepth : 1; level.Count > 0; splits--)
        {
            RegionMesh[] meshes = [.. level.Select(job => MeshOf(job.Members, _options.Tolerance / (1 + round)))];
            double cost = meshes.Sum(mesh => (double)mesh.Space.Size * mesh.Steps),
                before = _spent;
            _spent += cost;
            bool maySplit = splits > 0 && _spent + cost < (round == 0 ? Budget : RepairBudget);
            var children = new (Region, int[])[level.Count][];
            int done = 0;
            Workers.For(level.Count, _options.Threads, i =>
            {
                children[i] = TrainRegion(level[i].Region, level[i].Members, meshes[i], maySplit);
                _progress?.Report(
                    Math.Min(0.99, (before + cost * Interlocked.Increment(ref done) / children.Length) / RepairBudget)
                );
            });
            level = [.. children.SelectMany(pair => pair)];
        }
    }

    private RegionMesh MeshOf(int[] members, double tolerance)
    {
        ScaledProblem[] problems = [.. members.Select(i => _problems[i])];
        double[] ends =
        [
            .. members.SelectMany(i =>
                new[] { _options.Box.Moneyness.Low, _options.Box.Moneyness.High }.Select(spot =>
                    ScaledProblem.Of(_pool[i] with { Market = _pool[i].Market with { Spot = spot } }).X / _problems[i].Deviation
                )
            ),
        ];
        return new RegionMesh(problems, (ends.Min(), ends.Max()), tolerance);
    }

    /// <summary>Gives the region its smallest good model, or splits it and returns the halves.</summary>
    private (Region, int[])[] TrainRegion(Region region, int[] members, RegionMesh mesh, bool maySplit)
    {
        int[] trials = [.. members.Where((index, k) => k < TrialsPerRegion || _trials.ContainsKey(index))];
        ScaledProblem[] samples = Sampling.SpreadOut(
            [.. members.Skip(TrialsPerRegion).Take(3000).Select(i => _problems[i])],
            SnapshotSolves
        );
        bool american = _options.Exercise == ExerciseStyle.American;
        var trainer = new RegionTrainer(mesh, samples, american, _algebra, _solver, _cancellation);
        double stretch = Math.Pow(Math.Max(1, 2e-4 / _options.Tolerance), 0.6);
        region.Error = double.MaxValue;
        for (int size = 0; size < Sizes.Length && region.Error > Margin * Aim; size++)
        {
            if (size == FastSizes && maySplit && trainer.BestSplit(samples) is { } feature)
            {
                double threshold = (Median(samples, feature) + Median([.. members.Select(i => _problems[i])], feature)) / 2;
                ILookup<bool, int> sides = members.ToLookup(i => _problems[i].Feature(feature) < threshold);
                if (Math.Min(sides[true].Count(), sides[false].Count()) > 2 * SnapshotSolves)
                {
                    (region.Model, region.Split) = (null, (feature, threshold, new Region(), new Region()));
                    return [(region.Split.Value.Below, [.. sides[true]]), (region.Split.Value.Above, [.. sides[false]])];
                }
            }

            LocalModel model = trainer.Build(
                Sizes[size].Modes,
                (int)(mesh.Difficulty * Sizes[size].Patches),
                (int)(mesh.Difficulty * stretch * Sizes[size].Steps)
            );
            double error = Margin * trials.Max(i => WorstError(model, i));
            (region.Model, region.Error) = error < region.Error ? (model, error) : (region.Model, region.Error);
        }

        return [];
    }

    private static double Median(ScaledProblem[] problems, int feature) =>
        problems.Select(p => p.Feature(feature)).Order().ElementAt(problems.Length / 2);

    /// <summary>Every region gets its share of the fresh parameters, however small it is.</summary>
    private void Validate(Region root, Region[] leaves, Dictionary<Region, double> worst)
    {
        ILookup<Region, int> fresh = Enumerable
            .Range(PoolSize / 2, PoolSize / 2)
            .Where(i => !_trials.ContainsKey(i))
            .ToLookup(i => root.LeafOf(_problems[i]));
        int each = Math.Max(ValidationsPerRegion, LeastValidations / root.Leaves.Count());
        (Region Region, int Index)[] checks = [.. leaves.SelectMany(leaf => fresh[leaf].Take(each).Select(i => (leaf, i)))];
        double[] errors = new double[checks.Length];
        Workers.For(checks.Length, _options.Threads, k => errors[k] = WorstError(checks[k].Region.Model!, checks[k].Index));
        foreach (Region leaf in leaves)
        {
            worst[leaf] = errors.Where((_, k) => checks[k].Region == leaf).DefaultIfEmpty(leaf.Error).Max();
            leaf.Error = Math.Max(leaf.Error, Margin * worst[leaf]);
        }
    }

    /// <summary>Over strikes that span the box, at one parameter set of the pool; 1 if the model has no answer.</summary>
    private double WorstError(LocalModel model, int index) =>
        _trials
            .GetOrAdd(index, Trial)
            .Max(trial =>
                OnlineSolver.OfThisThread.Value(model, trial.Request, greeks: false) is { } value
                    ? Math.Min(
                        Math.Abs(
                            new Valuation(trial.Request, Detail.Value).Finish(value, 0, PricingMethod.Rom, 1, null).Price
                                - trial.Price
                        ),
                        1
                    )
                    : 1
            );

    private (PricingRequest, double)[] Trial(int index)
    {
        (ParameterRange range, PricingRequest sample) = (_options.Box.Moneyness, _pool[index]);
        PricingRequest[] requests =
        [
            .. Enumerable
                .Range(0, StrikesPerTrial)
                .Select(k =>
                    sample with
                    {
                        Market = sample.Market with
                        {
                            Spot = double.Lerp(
                                range.Low,
                                range.High,
                                Math.Clamp((k - 0.5 + index * 0.618 % 1) / (StrikesPerTrial - 1), 0, 1)
                            ),
                        },
                    }
                ),
        ];
        return [.. requests.Zip(_truth.PriceAll(requests, null, _cancellation), (request, result) => (request, result.Price))];
    }
}
