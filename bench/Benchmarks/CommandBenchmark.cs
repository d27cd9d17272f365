using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>The built program as a user runs it: wall time with start-up, and peak memory.</summary>
internal static class CommandBenchmark
{
    public const string OnePut =
        "price --type put --strike 100 --maturity 1 --spot 100 --rate 0.03 --v0 0.04 --kappa 2 --theta 0.05 --sigma 0.6 --rho -0.7";

    public static void Run(string[] chains)
    {
        string one = OnePut,
            small = OneModelBook(100_000),
            large = OneModelBook(1_000_000);
        (string Name, string Arguments, int Runs)[] commands =
        [
            ("one price, Fourier", one, 7),
            ("one price, PDE", $"{one} --method pde", 7),
            ("one American price", $"{one} --exercise american", 7),
            ("study european, with its report", "study european --out study", 3),
            ("100,000 rows, Fourier", $"price {small} --format csv", 3),
            ("100,000 rows, PDE", $"price {small} --format csv --method pde", 3),
            ("1,000,000 rows, Fourier", $"price {large} --format csv", 1),
            ("1,000,000 rows, PDE", $"price {large} --format csv --method pde", 1),
            .. chains.Select(chain =>
                ($"calibrate {Path.GetFileName(chain)}", $"calibrate \"{Path.GetFullPath(chain)}\" --exercise american", 1)
            ),
        ];
        Output.Table(
            "Commands: the median run",
            ["command", "seconds", "peak MB"],
            commands.Select(command =>
                Enumerable
                    .Range(0, command.Runs)
                    .Select(_ => BuiltProgram.Measure(command.Arguments))
                    .Order()
                    .ElementAt(command.Runs / 2)
                    is var (seconds, bytes)
                    ? new Value[] { command.Name, seconds, seconds > 0.5 ? bytes / 1e6 : default(Value) }
                    : []
            )
        );

        PricingRequest[] distinct =
        [
            .. Enumerable
                .Range(0, 1000)
                .Select(i => new PricingRequest(
                    new(OptionType.Put, 100, 1),
                    new(100, 0.03),
                    new(0.04, 1 + i / 500.0, 0.05, 0.6, -0.7)
                )),
        ];
        double Seconds(int threads) =>
            Output.Fastest(() => new HestonPricer(new() { Method = PricingMethod.Pde, Threads = threads }).PriceAll(distinct), 1);
        (double single, double two) = Output.Paired(() => Seconds(1), () => Seconds(2));
        Output.Table(
            "1,000 distinct models by the PDE",
            ["one thread s", "two threads s", "ratio"],
            [
                [single, two, single / two],
            ]
        );
    }

    /// <summary>Calls and puts on one model and 20 maturities, with every parameter on every row.</summary>
    public static string OneModelBook(int rows)
    {
        var random = new Random(1);
        (Market market, HestonModel model) = (new(100, 0.03, 0.01), new(0.04, 2, 0.05, 0.6, -0.7));
        return BuiltProgram.WriteBook(
            $"book{rows}.csv",
            Enumerable
                .Range(0, rows)
                .Select(i => new PricingRequest(
                    new((OptionType)random.Next(2), 70 + 60 * random.NextDouble(), (1 + i % 20) / 10.0),
                    market,
                    model
                ))
        );
    }
}
