using System.Collections.Concurrent;
using HestonNative.Numerics;
using HestonNative.Numerics.Dense;
using HestonNative.Pricing.Pde;

namespace HestonNative.Pricing.Rom;

/// <summary>
/// Splits the box into regions until each has a small model that meets the tolerance on trial parameters, then validates the
/// whole on fresh ones. Only one region's snapshots are held per thread, which bounds the memory.
/// </summary>
internal sealed class Trainer
{
    private const int PoolSize = 100_000, SnapshotSolves = 90, TrialsPerRegion = 30, StrikesPerTrial = 12, ValidationsPerRegion = 12, LeastValidations = 100;

    // A region's error estimate is this multiple of the worst that was seen in it, since a sample misses the true worst.
    private const double Margin = 1.3;

    // Unknowns times steps, summed over regions: about three minutes on two cores.
    private static double Budget => Knobs.P[73];

    // The first few sizes are fast enough to end the splitting; the others are a last resort.
    private static int FastSizes => (int)Knobs.P[74];
    private static readonly (int Modes, int Patches, int Steps)[] Sizes =
        [(16, 32, 12), (24, 48, 16), (32, 64, 20), (40, 80, 24), (48, 96, 32), (64, 144, 40), (96, 240, 64)];

    private readonly TrainingOptions _options;
    private readonly IProgress<double>? _progress;
    private readonly SolveContext _context;
    private readonly DenseAlgebra _algebra;
    private readonly HestonPricer _truth;
    private readonly PricingRequest[] _pool;
    private readonly ScaledProblem[] _problems;
    private readonly ConcurrentDictionary<int, (PricingRequest Request, double Price)[]> _trials = new();

    public Trainer(TrainingOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        (_options, _progress, _algebra) = (options, progress, Backends.Dense(options.Lapack, options.Backend));
        _context = new SolveContext(Backends.Sparse(options.Backend), false, cancellation);

        // The full solver's true error is typically a tenth of its tolerance.
        _truth = new HestonPricer(new PricerOptions { Accuracy = new(0.6 * options.Tolerance), Backend = options.Backend, Threads = 1 });

        // The arcsine law crowds samples towards the faces of the box, where errors are largest.
        var random = new Random(options.Seed);
        Exercise exercise = options.Exercise == ExerciseStyle.American ? Exercise.American : Exercise.European;
        _pool = [.. Enumerable.Range(0, PoolSize).Select(_ => options.Box.Draw(options.Type, exercise, () => (1 - Math.Cos(Math.PI * random.NextDouble())) / 2))];
        _problems = Array.ConvertAll(_pool, request => ScaledProblem.Of(request).Problem);
    }

    /// <summary>Trials aim below the tolerance, so that validation on more parameters still meets it.</summary>
    private double Aim => _options.Tolerance / Margin / Knobs.P[75];

    public TrainedModel Train()
    {
        // The first half of the pool trains and tries; the second half is for validation alone.
        var root = new Region();
        List<(Region Region, int[] Members)> level = [(root, [.. Enumerable.Range(0, PoolSize / 2)])];
        for (double spent = 0; level.Count > 0;)
        {
            RegionMesh[] meshes = [.. level.Select(job => MeshOf(job.Members))];
            double cost = meshes.Sum(mesh => (double)mesh.Space.Size * mesh.Steps), before = spent, done = 0;
            bool affordable = (spent += cost) + cost < Budget;
            var children = new (Region, int[])[level.Count][];
            Workers.For(level.Count, _options.Threads, i =>
            {
                children[i] = TrainRegion(level[i].Region, level[i].Members, meshes[i], affordable);
                lock (children)
                {
                    _progress?.Report(0.85 * Math.Min(1, (before + cost * ++done / children.Length) / Budget));
                }
            });
            Console.Error.WriteLine($"{DateTime.Now:mm:ss} level {level.Count} spent {spent:e1} errors {string.Join(" ", level.Select(j => $"{j.Region.Error * 1e6:f0}/{j.Region.Model?.Modes}{(j.Region.Split is { } sp ? "f" + sp.Feature : "")}"))}");
            level = [.. children.SelectMany(pair => pair)];
        }

        return new TrainedModel(_options.Type, _options.Exercise, _options.Box, _options.Tolerance, Validate(root), root);
    }

    private RegionMesh MeshOf(int[] members)
    {
        ScaledProblem[] problems = [.. members.Select(i => _problems[i])];
        double[] ends = [.. members.SelectMany(i => new[] { _options.Box.Moneyness.Low, _options.Box.Moneyness.High }
            .Select(spot => ScaledProblem.Of(_pool[i] with { Market = _pool[i].Market with { Spot = spot } }).X / _problems[i].Deviation))];
        return new RegionMesh(problems, (ends.Min(), ends.Max()), _options.Tolerance);
    }

    /// <summary>Gives the region its smallest good model, or splits it and returns the halves.</summary>
    private (Region, int[])[] TrainRegion(Region region, int[] members, RegionMesh mesh, bool maySplit)
    {
        ScaledProblem[] samples = Sampling.SpreadOut([.. members.Skip(TrialsPerRegion).Take(3000).Select(i => _problems[i])], SnapshotSolves);
        var trainer = new RegionTrainer(mesh, samples, _options.Exercise == ExerciseStyle.American, _algebra, _context);
        double stretch = Math.Pow(Math.Max(1, 2e-4 / _options.Tolerance), 0.6);
        region.Error = double.MaxValue;
        for (int size = 0; size < Sizes.Length && region.Error > Margin * Aim; size++)
        {
            if (size == FastSizes && maySplit && members.Length > 8 * SnapshotSolves && trainer.BestSplit(samples) is { } feature)
            {
                double threshold = (samples.Select(p => p.Feature(feature)).Order().ElementAt(samples.Length / 2) + Median(members, feature)) / 2;
                ILookup<bool, int> sides = members.ToLookup(i => _problems[i].Feature(feature) < threshold);
                if (Math.Min(sides[true].Count(), sides[false].Count()) > 2 * SnapshotSolves)
                {
                    (region.Model, region.Split) = (null, (feature, threshold, new Region(), new Region()));
                    return [(region.Split.Value.Below, [.. sides[true]]), (region.Split.Value.Above, [.. sides[false]])];
                }
            }

            LocalModel model = trainer.Build(Sizes[size].Modes, Sizes[size].Patches, (int)(stretch * Sizes[size].Steps));
            double error = Margin * members.Take(TrialsPerRegion).Max(i => WorstError(model, i));
            (region.Model, region.Error) = error < region.Error ? (model, error) : (region.Model, region.Error);
        }

        return [];
    }

    private double Median(int[] members, int feature) => members.Select(i => _problems[i].Feature(feature)).Order().ElementAt(members.Length / 2);

    /// <summary>Every region gets its share of the fresh parameters, however small it is.</summary>
    private double Validate(Region root)
    {
        IGrouping<Region, int>[] regions = [.. Enumerable.Range(PoolSize / 2, PoolSize / 2).GroupBy(i => root.LeafOf(_problems[i]))];
        (Region Region, int Index)[] checks =
            [.. regions.SelectMany(region => region.Take(Math.Max(ValidationsPerRegion, LeastValidations / regions.Length)).Select(i => (region.Key, i)))];
        double[] errors = new double[checks.Length];
        int done = 0;
        Workers.For(checks.Length, _options.Threads, k =>
        {
            errors[k] = WorstError(checks[k].Region.Model!, checks[k].Index);
            _progress?.Report(0.85 + 0.15 * Interlocked.Increment(ref done) / checks.Length);
        });
        foreach (((Region region, _), double error) in checks.Zip(errors))
        {
            region.Error = Math.Max(region.Error, Margin * error);
        }

        return errors.Max();
    }

    /// <summary>Over strikes that span the box, at one parameter set of the pool; 1 if the model has no answer.</summary>
    private double WorstError(LocalModel model, int index) => _trials.GetOrAdd(index, Trial).Max(trial =>
        OnlineSolver.OfThisThread.Value(model, trial.Request, greeks: false) is { } value
            ? Math.Min(Math.Abs(new Valuation(trial.Request, false).Finish(value, 0, PricingMethod.Rom, 1, null).Price - trial.Price), 1)
            : 1);

    private (PricingRequest, double)[] Trial(int index)
    {
        (ParameterRange range, PricingRequest sample) = (_options.Box.Moneyness, _pool[index]);
        PricingRequest[] requests = [.. Enumerable.Range(0, StrikesPerTrial).Select(k => sample with
        {
            Market = sample.Market with { Spot = double.Lerp(range.Low, range.High, Math.Clamp((k - 0.5 + index * 0.618 % 1) / (StrikesPerTrial - 1), 0, 1)) },
        })];
        return [.. requests.Zip(_truth.PriceAll(requests, null, _context.Cancellation), (request, result) => (request, result.Price))];
    }
}
