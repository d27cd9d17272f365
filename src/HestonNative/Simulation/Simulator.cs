using HestonNative.Models;
using HestonNative.Numerics;
using HestonNative.Simulation;

namespace HestonNative;

/// <summary>The settings of a <see cref="Simulator"/>.</summary>
public sealed record SimulationOptions
{
    /// <summary>The steps in a year, up to 1,000,000. If null there are 730, but at least 32 in all.</summary>
    public int? Steps
    {
        get;
        init => field = value is { } steps ? (int)Require.Between("steps", steps, 1, 1_000_000) : null;
    }

    /// <summary>The same seed gives the same paths.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The most threads to use; all cores by default. The paths do not depend on it.</summary>
    public int Threads
    {
        get;
        init => field = (int)Require.Between("threads", value, 1, 4096);
    } = Environment.ProcessorCount;
}

/// <summary>Draws paths of the spot and the variance under the pricing measure. It can be shared between threads.</summary>
/// <param name="options">The settings, or null for the defaults.</param>
public sealed class Simulator(SimulationOptions? options = null)
{
    private const int MostTimes = 10_000;
    private const double MostValues = 5e7;
    private const double MostSteps = 1e11;
    private const int UsualStepsInAYear = 730;
    private const int FewestSteps = 32;
    private const int BlocksPerTask = 8;

    private readonly SimulationOptions _options = options ?? new();

    /// <summary>Draws some paths, and keeps each at up to 10,000 ascending times. A dividend at such a time has been paid.</summary>
    /// <param name="market">The spot, rates and dividends.</param>
    /// <param name="model">The model, with any pieces, leverage and jumps.</param>
    /// <param name="times">In years from today.</param>
    /// <param name="paths">How many. With more of them, the first stay as they were.</param>
    /// <param name="cancellation">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">A time is impossible, or there would be over 5e7 spots or 1e11 steps.</exception>
    public SimulatedPaths Simulate(
        Market market,
        HestonModel model,
        IReadOnlyList<double> times,
        int paths,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(market);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(times);
        Require.Between("the number of times", times.Count, 1, MostTimes);
        double[] wanted = [.. times.Select(time => Require.Time("times", time))];
        Require.Ascending("times", wanted);
        Require.Between("paths", paths, 1, int.MaxValue);
        RequireFew(paths, wanted.Length, MostValues, "times");

        double step = 1.0 / _options.Steps ?? Math.Min(1.0 / UsualStepsInAYear, wanted[^1] / FewestSteps);
        var grid = new TimeGrid(market, model, wanted, null, step);
        RequireFew(Math.Max(paths, Block.Paths), grid.Steps, MostSteps, "steps");

        var drawn = new SimulatedPaths(wanted, Array.ConvertAll(wanted, market.Discount), paths);
        int blocks = (paths + Block.Paths - 1) / Block.Paths;
        Workers.For((blocks + BlocksPerTask - 1) / BlocksPerTask, _options.Threads, task =>
        {
            var drawer = new PathDrawer(grid, level: 0);
            for (int block = task * BlocksPerTask; block < Math.Min((task + 1) * BlocksPerTask, blocks); block++)
            {
                drawer.Draw(_options.Seed, stream: 0, block, cancellation);
                drawn.Keep(drawer.Fine, block * Block.Paths);
            }
        });
        return drawn;
    }

    private static void RequireFew(int paths, long each, double most, string what)
    {
        if ((double)paths * each > most)
        {
            throw new InvalidInputException(
                ErrorCode.Unsupported,
                "paths",
                $"{paths} paths of {each} {what} are over the limit of {most:0e0} in all; draw them in parts, each with its own seed"
            );
        }
    }
}
