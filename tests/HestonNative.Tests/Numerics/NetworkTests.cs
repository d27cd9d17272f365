using HestonNative.Numerics.Dense;
using HestonNative.Rom.Training;

namespace HestonNative.Tests.Numerics;

public class NetworkTests
{
    [Fact]
    public void The_gradient_in_the_weights_equals_central_differences()
    {
        var random = new Random(1);
        var network = new TanhNetwork(3, random.RandomValues(TanhNetwork.WeightCount(3)));
        (double[] x, double[] gradient) = (random.RandomValues(3), new double[network.Weights.Length]);
        network.Evaluate(x, gradient);
        double Moved(int k, double by) =>
            (network with { Weights = [.. network.Weights.Select((weight, i) => i == k ? weight + by : weight)] }).Evaluate(x);
        Support.AssertClose(gradient.Select((_, k) => (Moved(k, 1e-5) - Moved(k, -1e-5)) / 2e-5), gradient, 1e-9);
        Assert.Equal(3 * network.Evaluate(x), network.Times(3).Evaluate(x), 1e-14);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(32, 64)]
    [InlineData(70, 150)]
    public void The_normal_equations_of_a_fit_are_summed_and_solved(int size, int count)
    {
        const double Shift = 0.1;
        var random = new Random(size);
        double[][] vectors = [.. Enumerable.Range(0, count).Select(_ => random.RandomValues(size))];
        (var gram, var upper, var cholesky) = (new GramMatrix(size), new DenseMatrix(size, size), new Cholesky(size));
        gram.Clear();
        Array.ForEach(vectors, vector => gram.Add(vector));
        gram.AddTo(upper);

        double[] x = random.RandomValues(size),
            image = [.. x.Select((own, i) => Shift * own + vectors.Sum(g => g[i] * g.Zip(x, (a, b) => a * b).Sum()))];
        Assert.True(cholesky.TryFactor(upper, Shift));
        cholesky.Solve(image);
        Support.AssertClose(x, image, 1e-11);
        Assert.False(cholesky.TryFactor(upper, -count));
    }

    /// <summary>Where the function is negative, the fit is told only that it is. Fitting those ceilings as values would bend it.</summary>
    [Fact]
    public void A_fit_finds_a_smooth_function_under_ceilings_and_threads_change_no_digit()
    {
        var random = new Random(2);
        static double Truth(double[] x) => Math.Sin(2 * x[0]) + x[1] * x[1];
        Target[] Draw(int count) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => random.RandomValues(2))
                    .Select(x => new Target(x, Math.Max(Truth(x), 0), 1, Truth(x) < 0)),
            ];
        (Target[] targets, TanhNetwork start) = (Draw(600), TanhNetwork.Start(2, random));
        TanhNetwork Fit(int threads) => new NetworkFit(start, targets, 1e-3, threads).Run(25, 1e-5, default);
        TanhNetwork network = Fit(1);
        Assert.All(Draw(200), unseen => Assert.Equal(unseen.Value, Math.Max(network.Evaluate(unseen.Inputs), 0), 2e-3));
        Assert.Equal(network.Weights, Fit(3).Weights);
    }
}
