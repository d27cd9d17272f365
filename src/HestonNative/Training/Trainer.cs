using HestonNative.Numerics;
using HestonNative.Numerics.Dense;
using HestonNative.Pricing.Rom;

namespace HestonNative.Training;

/// <summary>
/// Splits the box into regions until their models leave few rows to the full solver, or there are as many as the file and the time
/// allow. Only one region's snapshots are held per thread, which bounds the memory.
/// </summary>
internal sealed class Trainer
{
    private const int PoolSize = 60_000,
        MostRegions = 13;

    // A region is good enough when it leaves this share of its rows uncovered. Its rows crowd at the faces, so users see fewer.
    private const double LeastUncovered = 0.004;

    // One more part is made for each such share.
    private const double UncoveredPerPart = 0.03;

    private readonly TrainingOptions _options;
    private readonly IProgress<double>? _progress;
    private readonly DenseAlgebra _algebra;
    private readonly RegionTrainer _regions;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<Region, double> _uncovered = [];
    private int _trained;

    public Trainer(TrainingOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        (_options, _progress, _algebra, _cancellation) = (
            options,
            progress,
            Backends.Dense(options.Lapack, options.Backend),
            cancellation
        );
        _regions = new RegionTrainer(options, Backends.Sparse(options.Backend), _algebra, cancellation);
    }

    public TrainedModel Train()
    {
        // The arcsine law crowds samples towards the faces of the box, where errors are largest.
        (var random, var root) = (new Random(_options.Seed), new Region());
        PricingRequest[] pool = _options.Draw(PoolSize, () => (1 - Math.Cos(Math.PI * random.NextDouble())) / 2);
        for (Region[] open = [root]; open.Length > 0; open = [.. root.Leaves.Where(leaf => leaf.Model is null)])
        {
            ILookup<Region, PricingRequest> members = pool.ToLookup(request => root.LeafOf(ScaledQuery.Of(request).Problem));
            TrainAll(open, members);
            foreach (
                Region region in open.Where(region => _uncovered[region] > LeastUncovered)
                    .OrderByDescending(region => _uncovered[region] * members[region].Count())
            )
            {
                int parts = Math.Min(2 + (int)(_uncovered[region] / UncoveredPerPart), MostRegions + 1 - root.Leaves.Count());
                new RegionSplitter((ProjectedModel)region.Model!, _algebra).Split(
                    region,
                    members[region].Select(request => ScaledQuery.Of(request).Problem),
                    parts
                );
            }
        }

        TrainedModel model = Validation.Measure(_options, root, _options.Draw(Validation.Rows, random.NextDouble), _cancellation);
        _progress?.Report(1);
        return model;
    }

    private void TrainAll(Region[] regions, ILookup<Region, PricingRequest> members)
    {
        double[] shares = new double[regions.Length];
        Workers.For(regions.Length, _options.Threads, i =>
        {
            (regions[i].Model, shares[i]) = _regions.Train([.. members[regions[i]]]);
            _progress?.Report(Math.Min(Interlocked.Increment(ref _trained) / (MostRegions + 3.0), 0.95));
        });
        foreach ((Region region, double share) in regions.Zip(shares))
        {
            _uncovered[region] = share;
        }
    }
}
