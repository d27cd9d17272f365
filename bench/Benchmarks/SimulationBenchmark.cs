using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>The cost of one step of one path on one thread. The variance reaches zero, so both of Andersen's branches are taken.</summary>
internal static class SimulationBenchmark
{
    private const int Paths = 16_384;
    private const int Steps = 720;

    public static void Run()
    {
        var heston = new HestonModel(0.02, 3, 0.05, 1.2, -0.75);
        var simulator = new Simulator(new() { Steps = Steps, Threads = 1 });
        Value[] Row(string name, HestonModel model) =>
            [name, 1e9 * Output.Fastest(() => simulator.Simulate(new(100, 0.03), model, [1], Paths), 1) / Paths / Steps];

        HestonModel leveraged =
            heston with { Leverage = SimulatedContracts.Skew(spot: 100, maturity: 1, deviation: 0.2, new(1)) };
        Output.Table(
            $"{Paths} paths of {Steps} steps",
            ["model", "ns a step"],
            [Row("Heston", heston), Row("a leverage", leveraged), Row("and jumps", leveraged with { Jumps = new(1, -0.1, 0.1) })]
        );
    }
}
