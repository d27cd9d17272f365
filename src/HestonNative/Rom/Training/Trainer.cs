using HestonNative.Numerics;
using HestonNative.Numerics.Dense;

namespace HestonNative.Rom.Training;

/// <summary>
/// Splits the box into regions until their models leave few rows to the full solver, or there are as many as the file and the time
/// allow. Only one region's snapshots are held per thread, which bounds the memory.
/// </summary>
internal sealed class Trainer
{
    private const int PoolSize = 60_000,
        EvenPoolSize = 6000,
        MostRegions = 12;

    // A region is good enough when it leaves this share of its rows uncovered. Its rows crowd at the faces, so users see fewer.
    private const double LeastUncovered = 0.004;

    // One more part is made for each such share.
    private const double UncoveredPerPart = 0.03;

    private readonly TrainingOptions _options;
    private readonly IProgress<double>? _progress;
    private readonly DenseAlgebra _algebra;
    private readonly RegionTrainer _regions;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<Region, TrainedRegion> _found = [];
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
        // Models are fitted to samples that the arcsine law crowds towards the faces of the box, where errors are largest.
        (var random, var root) = (new Random(_options.Seed), new Region());
        PricingRequest[] pool = _options.Draw(PoolSize, () => (1 - Math.Cos(Math.PI * random.NextDouble())) / 2);
        ScaledProblem[] even = Array.ConvertAll(_options.Draw(EvenPoolSize, new Random(_options.Seed).NextDouble), request =>
            ScaledQuery.Of(request).Problem
        );
        for (Region[] open = [root]; open.Length > 0; open = [.. root.Leaves.Where(leaf => leaf.Model is null)])
        {
            TrainAll(open, pool.ToLookup(request => root.LeafOf(ScaledQuery.Of(request).Problem)));
            SplitPoor(open, root, even.ToLookup(problem => root.LeafOf(problem)));
        }

        Finish([.. root.Leaves]);
        TrainedModel model = Validation.Measure(_options, root, _options.Draw(Validation.Rows, random.NextDouble), _cancellation);
        _progress?.Report(1);
        return model;
    }

    /// <summary>Splits go by an even sample of the box, so that the parts get equal shares of users' rows.</summary>
    private void SplitPoor(Region[] regions, Region root, ILookup<Region, ScaledProblem> members)
    {
        foreach (
            Region region in regions
                .Where(region => _found[region].Uncovered > LeastUncovered)
                .OrderByDescending(region => _found[region].Uncovered * members[region].Count())
        )
        {
            int parts = Math.Min(2 + (int)(_found[region].Uncovered / UncoveredPerPart), MostRegions + 1 - root.Leaves.Count());
            if (parts > 1)
            {
                new RegionSplitter((ProjectedModel)region.Model!, _algebra, _options.Threads).Split(
                    region,
                    members[region],
                    parts
                );
            }
        }
    }

    private void TrainAll(Region[] regions, ILookup<Region, PricingRequest> members)
    {
        double usualCount = regions.Average(region => members[region].Count());
        TrainedRegion[] found = Workers.Map(regions, _options.Threads, region =>
        {
            TrainedRegion trained = _regions.Train(
                [.. members[region]],
                members[region].Count() / usualCount,
                Math.Max(_options.Threads / regions.Length, 1)
            );
            _progress?.Report(Math.Min(Interlocked.Increment(ref _trained) / (MostRegions + 5.0), 0.85));
            return trained;
        });
        foreach ((Region region, TrainedRegion trained) in regions.Zip(found))
        {
            (region.Model, _found[region]) = (trained.Model, trained);
        }
    }

    /// <summary>Gives the leaves their boundary model, and then their error estimates with it.</summary>
    private void Finish(Region[] leaves)
    {
        TrainedRegion[] all = Array.ConvertAll(leaves, leaf => _found[leaf]);
        BoundaryModel? boundary = BoundaryFit.Fit([.. all.SelectMany(region => region.Targets)], _options, _cancellation);
        foreach ((Region leaf, TrainedRegion trained) in leaves.Zip(all))
        {
            ProjectedModel model = trained.Model with { Boundary = boundary };
            leaf.Model = model with { Trust = BoundaryFit.Trust(model, trained.Checks, _options.Tolerance) };
        }

        ErrorFit.Fit([.. leaves.Select(leaf => ((ProjectedModel)leaf.Model!, _found[leaf].Checks))], _options.Tolerance);
    }
}
