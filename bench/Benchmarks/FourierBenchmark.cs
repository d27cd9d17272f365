using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>The default European beside the same one on panels, which a tight tolerance asks for.</summary>
internal static class FourierBenchmark
{
    private const int Rows = 2000;

    public static void Run()
    {
        PricingRequest[] book = [.. Enumerable.Range(0, Rows).Select(seed => DeskContracts.Draw(SweepKind.European, seed))];
        var usual = new HestonPricer(new() { Threads = 1 });
        var tight = new HestonPricer(new() { Threads = 1, Accuracy = new(1e-12) });
        (double contour, double panels) = Output.Paired(
            () => Output.Fastest(() => usual.PriceAll(book), 1),
            () => Output.Fastest(() => tight.PriceAll(book), 1)
        );
        double difference = book.Zip(usual.PriceAll(book), tight.PriceAll(book))
            .Max(row => Math.Abs(row.Second.Price - row.Third.Price) / row.First.Contract.Strike);
        Value[] figures = [1e6 * contour / Rows, 1e6 * panels / Rows, panels / contour, difference];
        Output.Table(
            $"Mean time of {Rows} desk Europeans, each with its own model, on one thread",
            ["default µs", "at 1e-12 µs", "ratio", "worst difference"],
            [figures]
        );
    }
}
