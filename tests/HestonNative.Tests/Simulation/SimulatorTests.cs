using HestonNative.Simulation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HestonNative.Tests.Simulation;

/// <summary>Paths against the laws that they are drawn from.</summary>
public class SimulatorTests
{
    private const int Paths = 40_000;

    private static readonly Market Market = new(100, 0.03, 0.01);

    [Fact]
    public void Quantiles_and_tails_are_those_of_the_normal_distribution()
    {
        float[] z = [.. Enumerable.Range(0, Block.Paths).Select(k => (float)Math.Tanh((k - 127.5) / 17))];
        double[] exact = Array.ConvertAll(z, x => Normal.InvCDF(0, 1, (1.0 + x) / 2));
        float[] tails = new float[Block.Paths];
        Gaussian.Quantiles(z.Vectors());
        Gaussian.Tails(z.Vectors(), tails.Vectors());
        Support.AssertClose(exact, z.Select(one => (double)one), 3e-6);
        Support.AssertClose(z.Select(one => Normal.CDF(0, 1, -one)), tails.Select(one => (double)one), 4e-7);
    }

    /// <summary>The scheme has the variance's first two moments at any step, also where it reaches zero or reverts within a step.</summary>
    [Theory]
    [InlineData(2, 0.3)]
    [InlineData(1, 1.5)]
    [InlineData(500, 4)]
    [InlineData(0, 0.4)]
    public void The_variance_has_the_mean_and_the_deviation_of_its_equation(double kappa, double sigma)
    {
        (double v0, double theta) = (0.09, 0.04);
        SimulatedPaths paths = new Simulator(new() { Steps = 8 })
            .Simulate(Market, new(v0, kappa, theta, sigma, -0.7), [1], Paths);
        double[] last = Each(paths, path => paths.Variance(path)[0]);
        double kept = Math.Exp(-kappa);
        double memory = kappa == 0 ? 1 : (1 - kept) / kappa;
        double mean = theta + (v0 - theta) * kept;
        AssertMean(mean, last);
        AssertMean(sigma * sigma * memory * (v0 * kept + theta * (1 - kept) / 2), [.. last.Select(v => (v - mean) * (v - mean))]);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Puts_on_the_paths_have_the_solvers_prices_in_a_model_with_everything()
    {
        var market = new Market(100)
        {
            Rate = RateCurve.FromZeroRates([(0.2, 0.01), (1, 0.06)]),
            Dividend = 0.02,
            CashDividends = [new(0.25, 3), new(0.4, 2)],
        };
        HestonModel model = Support.Typical with
        {
            LaterPieces = [new(0.3, 1, 0.15, 0.9, -0.3)],
            Jumps = new(2, -0.1, 0.1),
            Leverage = new([new(0.2, 80, 1.5), new(0.2, 120, 0.7), new(1, 70, 0.9), new(1, 130, 1.3)]),
        };
        double[] times = [0, 0.25, 0.5];
        SimulatedPaths paths = new Simulator().Simulate(market, model, times, Paths);
        Assert.Equal([100], Each(paths, path => paths.Spot(path)[0]).Distinct());
        foreach ((int date, double strike) in ((int, double)[])[(1, 85), (1, 105), (2, 75), (2, 100), (2, 140)])
        {
            AssertMean(
                Support.Pricer(1e-4).Ok(new(OptionType.Put, strike, times[date]), market, model).Price,
                Each(paths, path => paths.Discount[date] * Math.Max(strike - paths.Spot(path)[date], 0))
            );
        }
    }

    [Fact]
    public void Without_variance_the_spot_follows_its_forward_and_a_dividend_can_wipe_it_out()
    {
        Market market = Market with { CashDividends = [new(1, 2), new(2.5, 500)] };
        IReadOnlyList<double> spot = new Simulator().Simulate(market, new(0, 1, 0, 0.5, 0), [1, 2, 3], 1).Spot(0);
        double first = 100 * Math.Exp(0.02) - 2;
        Support.AssertClose([first, first * Math.Exp(0.02), 0], spot, 5e-5);
    }

    [Fact]
    public void A_seed_gives_the_same_paths_on_any_threads_and_among_any_number()
    {
        HestonModel model = Support.Typical with { Jumps = new(3, -0.1, 0.1) };
        double[] Draw(int seed, int threads, int count)
        {
            SimulatedPaths paths = new Simulator(new() { Seed = seed, Threads = threads, Steps = 12 })
                .Simulate(Market, model, [1], count);
            return Each(paths, path => paths.Spot(path)[0]);
        }

        Assert.Equal(Draw(7, 1, 5000), Draw(7, 3, 9000)[..5000]);
        Assert.InRange(Correlation.Pearson(Draw(7, 1, 9000), Draw(8, 1, 9000)), -0.04, 0.04);
    }

    [Theory]
    [InlineData(new[] { 1.0, 0.5 }, 10, "times")]
    [InlineData(new[] { -1.0 }, 10, "times")]
    [InlineData(new[] { 1.0 }, 0, "paths")]
    [InlineData(new[] { 1.0 }, int.MaxValue, "paths")]
    [InlineData(new[] { 100.0 }, 10_000_000, "paths")]
    public void What_is_impossible_or_too_much_is_refused(double[] times, int paths, string field) =>
        Assert.Equal(
            field,
            Assert.Throws<InvalidInputException>(() => new Simulator().Simulate(Market, Support.Typical, times, paths)).Field
        );

    private static double[] Each(SimulatedPaths paths, Func<int, double> value) =>
        [.. Enumerable.Range(0, paths.Count).Select(value)];

    private static void AssertMean(double expected, double[] samples) =>
        Assert.Equal(expected, samples.Mean(), 3.5 * samples.StandardDeviation() / Math.Sqrt(samples.Length));
}
