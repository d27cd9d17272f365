using System.Diagnostics;
using HestonNative.Benchmarks.Peer;
using HestonNative.Data;
using HestonNative.Study;

namespace HestonNative.Benchmarks;

/// <summary>LU reuse or reduced model? Trains a model, and prices unseen rows with and without the model in turn.</summary>
internal static class RomBenchmark
{
    private const int Unseen = 10_000;

    public static void Run(TrainingOptions options)
    {
        double tolerance = options.Tolerance;
        (TrainedModel model, double training) = Timing.Once(() => TrainedModel.Train(options));
        double peak = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        using var file = new MemoryStream();
        model.Save(file);

        PricingRequest[] rows = options.Draw(Unseen, new Random(2025 + options.Seed).NextDouble);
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
        double[] errors = Array.ConvertAll(answered, row => truth[row].ErrorOf(results[row].Price));
        Output.Table(
            $"{options.Exercise} {Words.Of(options.Type)}s at {tolerance:0e0}, trained on {options.Threads} threads; {Unseen} unseen rows on one thread",
            [
                "training s",
                "peak MB",
                "file MB",
                "answered %",
                "worst error",
                "missed",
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
                    errors.DefaultIfEmpty().Max(),
                    errors.Count(error => error > tolerance),
                    1e6 * Price(model, Array.ConvertAll(answered, row => rows[row])).Seconds / Math.Max(answered.Length, 1),
                    1e6 * with / Unseen,
                    1e6 * without / Unseen,
                    without / with,
                    without > with ? training * options.Threads * Unseen / (without - with) : default(Value),
                ],
            ]
        );
    }
}
