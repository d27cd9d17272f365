using System.Runtime.InteropServices;
using System.Text;

namespace HestonNative.Cli.Tests;

/// <summary>The simulate command against the library, and simulation as a method of price.</summary>
public class SimulateCommandTests : CommandTest
{
    private const string Stored = "~/tests/HestonNative.Tests/Data/model-v3.json";

    [Fact]
    public void The_files_hold_the_librarys_paths_in_the_market_of_a_fit()
    {
        Outcome outcome = Run($"simulate --model {Stored} --times 0.1,6m,2027-01-16 --paths 300 --steps 24 --seed 5 --out @/out");
        var fit = FittedModel.FromJson(File.ReadAllText(Path.Combine(Root, Stored[2..])));
        SimulatedPaths paths = new Simulator(new() { Steps = 24, Seed = 5 }).Simulate(fit.Market!, fit.Model, [0.1, 0.5, 1], 300);
        double[] ByTime(Func<int, IReadOnlyList<double>> row) =>
            [.. from date in Enumerable.Range(0, 3) from path in Enumerable.Range(0, 300) select row(path)[date]];
        Assert.True(outcome.Code == 0, outcome.Errors);
        Assert.Equal(ByTime(paths.Spot), Numbers("spot.npy", "'fortran_order': True, 'shape': (300, 3)"));
        Assert.Equal(ByTime(paths.Variance), Numbers("variance.npy", "(300, 3)"));
        Assert.Equal(paths.Discount, Numbers("discount.npy", "(3,)"));
    }

    [Theory]
    [InlineData($"--spot 100 {Model} --paths 10", "--times is missing")]
    [InlineData($"--spot 100 {Model} --times 1", "--paths is missing")]
    [InlineData("--spot 100 --times 1 --paths 10", "v0, kappa, theta, sigma, rho are missing")]
    [InlineData($"--spot 100 {Model} --times 2027-01-16 --paths 10", "--valuation-date is needed")]
    [InlineData($"--spot 100 {Model} --times 1,2 --paths 2000000000", "over the limit")]
    public void What_cannot_be_drawn_is_refused(string flags, string words) => Run($"simulate {flags}").AssertRefused(words);

    [Fact]
    public void Price_takes_the_method_and_a_seed_but_then_gives_no_risk()
    {
        const string Put = $"--type put --spot 100 --strike 100 --maturity 1 {Model} --tolerance 2e-3 --format json";
        Outcome simulated = Run($"price {Put} --method simulation --seed 2");
        Assert.Equal(("simulation", "ok"), (simulated.Texts("method")[0], simulated.Texts("status")[0]));
        Assert.Equal(Run($"price {Put}").Numbers("price")[0], simulated.Numbers("price")[0], 0.2);
        Assert.NotEqual(Run($"price {Put} --method simulation").Numbers("price"), simulated.Numbers("price"));
        Run($"price {Put} --method simulation --greeks").AssertRefused("gives no Greeks");
        Run($"risk {Put} --method simulation").AssertRefused("gives no Greeks");
    }

    private double[] Numbers(string name, string shape)
    {
        byte[] file = File.ReadAllBytes(Path.Combine(Folder, "out", name));
        int start = 10 + BitConverter.ToUInt16(file, 8);
        Assert.Contains(shape, Encoding.ASCII.GetString(file, 10, start - 10));
        return MemoryMarshal.Cast<byte, double>(file.AsSpan(start)).ToArray();
    }
}
