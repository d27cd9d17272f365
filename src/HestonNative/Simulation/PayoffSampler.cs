using System.Numerics.Tensors;
using HestonNative.Numerics;

namespace HestonNative.Simulation;

/// <summary>The number, the sum and the sum of squares of some samples.</summary>
internal readonly record struct Moments(long Count, double Sum, double Squares)
{
    public double Mean => Sum / Count;

    public double Variance => Math.Max(Squares / Count - Mean * Mean, 0);

    public static Moments operator +(Moments a, Moments b) => new(a.Count + b.Count, a.Sum + b.Sum, a.Squares + b.Squares);
}

/// <summary>Samples a payoff less its controls: itself on level 0, and on any other its change from the level before.</summary>
internal sealed class PayoffSampler
{
    private const int BlocksPerBatch = 16;

    /// <summary>The paths in a batch, which is the work of one thread.</summary>
    public const int BatchSize = BlocksPerBatch * Block.Paths;

    // The coarsest level has steps of at most a month, and of at most this share of the life.
    private const double LongestStep = 1 / 12.0;
    private const double LongestShare = 1 / 8.0;

    // The change of log L over one deviation of a step, up to which L counts as smooth.
    private const double LargestSmoothLeap = 0.3;

    // The controls' weights come from paths of their own, so that they bias nothing.
    private const int StreamOfWeights = -1;

    private readonly PathPayoff _payoff;
    private readonly TimeGrid _grid;
    private readonly Controls _controls;
    private readonly double[] _weights;
    private readonly int _seed;
    private readonly CancellationToken _cancellation;

    public PayoffSampler(PathPayoff payoff, PricingRequest request, int seed, CancellationToken cancellation)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        double step = Math.Min(LongestStep, LongestShare * contract.Maturity);
        _payoff = payoff;
        _seed = seed;
        _cancellation = cancellation;
        _grid = new(market, model, [.. payoff.Times, .. Controls.Times(contract.Maturity)], contract.Barrier, step);
        _controls = new(model, contract.Maturity, payoff.Times.Count);
        _weights = FitWeights();
    }

    /// <summary>Whether the samples have a finite variance.</summary>
    public bool HasStandardError => _controls.HasFiniteVariance || !_payoff.GrowsWithSpot;

    /// <summary>The work of one sample, in steps of a path. Reading the payoff and the controls counts as a few.</summary>
    public double Work(int level) => (_grid.Steps << level) * (level == 0 ? 1 : 1.5) + (level == 0 ? 1 : 2) * (8 + _grid.Records);

    /// <summary>The factor by which the bias falls from a level to the next. It is of half order while a step leaps over a change in L.</summary>
    public double Convergence(int level)
    {
        double horizon = _grid.Intervals[^1].End;
        double variance = Math.Max(_grid.Model.V0, _grid.Model.TotalVariance(horizon) / horizon);
        double Leap(Interval interval) =>
            (interval.Leverage?.Steepness ?? 0)
            * Math.Sqrt(variance * (interval.End - interval.Start) / (interval.Steps << level));
        return _grid.Intervals.Skip(1).Any(interval => Leap(interval) > LargestSmoothLeap) ? Math.Sqrt(2) : 2;
    }

    /// <summary>Some consecutive batches of a level, added in order so that the threads change no digit.</summary>
    public Moments Sample(int level, int firstBatch, int batches, int threads) =>
        Workers
            .Map([.. Enumerable.Range(firstBatch, batches)], threads, batch => SampleBatch(level, batch))
            .Aggregate((sum, batch) => sum + batch);

    private Moments SampleBatch(int level, int batch)
    {
        var drawer = new PathDrawer(_grid, level);
        double[] controls = new double[Controls.Count];
        double Controlled(PathBlock block, int path)
        {
            _controls.Read(block, path, controls);
            return _payoff.Value(new(block, path)) - TensorPrimitives.Dot<double>(_weights, controls);
        }

        Moments moments = default;
        for (int block = 0; block < BlocksPerBatch; block++)
        {
            drawer.Draw(_seed, level, batch * BlocksPerBatch + block, _cancellation);
            for (int path = 0; path < Block.Paths; path++)
            {
                double sample = Controlled(drawer.Fine, path) - (drawer.Coarse is { } coarse ? Controlled(coarse, path) : 0);
                moments += new Moments(1, sample, sample * sample);
            }
        }

        return moments;
    }

    private double[] FitWeights()
    {
        var drawer = new PathDrawer(_grid, level: 0);
        double[][] controls = new double[BatchSize][];
        double[] values = new double[BatchSize];
        for (int block = 0; block < BlocksPerBatch; block++)
        {
            drawer.Draw(_seed, StreamOfWeights, block, _cancellation);
            for (int path = 0; path < Block.Paths; path++)
            {
                int sample = block * Block.Paths + path;
                controls[sample] = new double[Controls.Count];
                _controls.Read(drawer.Fine, path, controls[sample]);
                values[sample] = _payoff.Value(new(drawer.Fine, path));
            }
        }

        bool areFinite = double.IsFinite(controls.Sum(row => row.Sum()) + values.Sum());
        return areFinite ? Controls.Weights(controls, values) : new double[Controls.Count];
    }
}
