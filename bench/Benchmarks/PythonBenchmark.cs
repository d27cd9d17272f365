using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>The wheel of "build.sh pack" beside the C# library, on the same books.</summary>
internal static class PythonBenchmark
{
    private const int Calls = 500;

    public static void Run()
    {
        string package = Path.Combine(Output.Folder, "wheel");
        ZipFile.ExtractToDirectory(
            Directory.GetFiles(Path.Combine(Output.Root, "artifacts", "packages"), "*.whl").Single(),
            package,
            true
        );
        string Desk(SweepKind kind, int rows) =>
            BuiltProgram.WriteBook($"{kind}.csv", Enumerable.Range(0, rows).Select(seed => DeskContracts.Draw(kind, seed)));
        Output.Table(
            $"Python against C# at 1e-4, on {Environment.ProcessorCount} threads",
            ["book", "import ms", "first row in C# µs", "Python adds µs", "book in C# s", "Python's ratio"],
            [
                Row("2,000 Americans", Desk(SweepKind.American, 2000), package),
                Row("10,000 Europeans", Desk(SweepKind.European, 10_000), package),
                Row("200,000 Europeans on one model", CommandBenchmark.OneModelBook(200_000), package),
            ]
        );
    }

    private static Value[] Row(string name, string file, string package)
    {
        string path = Path.Combine(Output.Folder, file);
        (IReadOnlyList<PricingRequest> book, var pricer) = (
            Book.Load(path).Requests,
            new HestonPricer(new() { Accuracy = new(1e-4) })
        );
        (OptionContract contract, Market market, HestonModel model) = book[0];
        Seconds InCSharp() =>
            new(
                0,
                Output.Fastest(() => Enumerable.Range(0, Calls).ToList().ForEach(_ => pricer.Price(contract, market, model)), 0.5)
                    / Calls,
                Output.Fastest(() => pricer.PriceAll([.. book.Select(row => Rebuilt(row, book[0]))]), 1.5)
            );
        (Seconds ours, Seconds python) = Output.Paired(InCSharp, () => InPython(path, package), run => run.Book);
        return [name, 1e3 * python.Import, 1e6 * ours.Call, 1e6 * (python.Call - ours.Call), ours.Book, python.Book / ours.Book];
    }

    private static Seconds InPython(string book, string package)
    {
        using Process python = Process.Start(
            new ProcessStartInfo(Output.Python, [Path.Combine(Output.Root, "bench", "python", "overhead.py"), book])
            {
                RedirectStandardOutput = true,
                Environment = { ["PYTHONPATH"] = package },
            }
        )!;
        return JsonSerializer.Deserialize<Seconds>(python.StandardOutput.ReadToEnd(), JsonSerializerOptions.Web);
    }

    /// <summary>Python starts from arrays of numbers, so C# also makes its records, and shares those that all rows share.</summary>
    private static PricingRequest Rebuilt(PricingRequest row, PricingRequest first) =>
        new(
            new(row.Contract.Type, row.Contract.Strike, row.Contract.Maturity) { Exercise = row.Contract.Exercise },
            ReferenceEquals(row.Market, first.Market)
                ? row.Market
                : new(row.Market.Spot, row.Market.Rate.ZeroRate(1), row.Market.Dividend.ZeroRate(1)),
            ReferenceEquals(row.Model, first.Model)
                ? row.Model
                : new(row.Model.V0, row.Model.Kappa, row.Model.Theta, row.Model.Sigma, row.Model.Rho)
        );

    private readonly record struct Seconds(double Import, double Call, double Book);
}
