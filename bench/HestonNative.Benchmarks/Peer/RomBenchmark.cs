using System.Diagnostics;
using HestonNative.Cli.Reports;
using HestonNative.Study;

namespace HestonNative.Benchmarks.Peer;

/// <summary>LU reuse or reduced model? Trains on the default box, and prices unseen rows with and without the model in turn.</summary>
internal static class RomBenchmark
{
    private const int Unseen = 10_000;

    public static void Run(ExerciseStyle style, double tolerance)
    {
        var options = new TrainingOptions { Exercise = style, Accuracy = new(tolerance) };
        (TrainedModel model, double training) = Timing.Once(() => TrainedModel.Train(options));
        double peak = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        using var file = new MemoryStream();
        model.Save(file);

        PricingRequest[] rows = options.Draw(Unseen, new Random(2026).NextDouble);
        Problem[] truth = Problem.Solve(rows, tolerance / 4);
        (PriceResult[] Results, double Seconds) Price(TrainedModel? trained, PricingRequest[] book) =>
            Timing.Once(() =>
                new HestonPricer(
                    new()
                    {
                        Accuracy = new(tolerance),
                        TrainedModel = trained,
                        Threads = 1,
                    }
                ).PriceAll(book)
            );
        ((PriceResult[] results, double with), (_, double without)) = Output.Paired(
            () => Price(model, rows),
            () => Price(null, rows),
            run => run.Seconds
        );
        int[] answered = [.. Enumerable.Range(0, Unseen).Where(row => results[row].Method == PricingMethod.Rom)];
        Output.Table(
            $"{style} puts at {tolerance:0e0}, trained on {Environment.ProcessorCount} threads; {Unseen} unseen rows on one thread",
            [
                "training s",
                "peak MB",
                "file MB",
                "answered %",
                "worst error",
                "its µs",
                "all rows µs",
                "without it µs",
                "speed-up",
                "break-even",
            ],
            [
                [
                    training,
                    peak,
                    file.Length / 1e6,
                    100.0 * answered.Length / Unseen,
                    answered.Select(row => truth[row].ErrorOf(results[row].Price)).DefaultIfEmpty().Max(),
                    1e6 * Price(model, Array.ConvertAll(answered, row => rows[row])).Seconds / Math.Max(answered.Length, 1),
                    1e6 * with / Unseen,
                    1e6 * without / Unseen,
                    without / with,
                    without > with ? training * Environment.ProcessorCount * Unseen / (without - with) : default(Value),
                ],
            ]
        );
    }
}
