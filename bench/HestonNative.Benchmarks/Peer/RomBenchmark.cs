using System.Diagnostics;
using HestonNative.Cli.Reports;
using HestonNative.Study;

namespace HestonNative.Benchmarks.Peer;

/// <summary>LU reuse or reduced model? Worst error against mean time over unseen parameters, with training and break-even.</summary>
internal static class RomBenchmark
{
    private const int Unseen = 500,
        PeerSample = 40;

    public static void Run(ExerciseStyle style)
    {
        (TrainedModel model, double training) = Timing.Once(() => TrainedModel.Train(new TrainingOptions { Exercise = style }));
        using var file = new MemoryStream();
        model.Save(file);
        Console.WriteLine(
            $"Trained {model.Root.Leaves.Count()} regions in {training:F0} s on {Environment.ProcessorCount} threads, with "
                + $"{Process.GetCurrentProcess().PeakWorkingSet64 / 1e6:F0} MB at the peak. The file has {file.Length / 1e6:F1} MB. "
                + $"Validation measured {model.MeasuredError:0.0e0}; the tolerance was {(model.MeetsTolerance ? "met" : "missed")}."
        );

        var random = new Random(2026);
        PricingRequest[] requests =
        [
            .. Enumerable
                .Range(0, Unseen)
                .Select(_ =>
                    model.Box.Draw(
                        OptionType.Put,
                        style == ExerciseStyle.American ? Exercise.American : Exercise.European,
                        random.NextDouble
                    )
                )
                .Select(request =>
                    request with
                    {
                        Contract = request.Contract with { Maturity = Math.Ceiling(365 * request.Contract.Maturity) / 365 },
                    }
                ),
        ];
        double[] truth =
        [
            .. new HestonPricer(new PricerOptions { Accuracy = new(1e-5) }).PriceAll(requests).Select(result => result.Price),
        ];
        Measurement Measure(PricerOptions options)
        {
            var pricer = new HestonPricer(options with { Threads = 1 });
            double[] prices = [];
            double seconds = Output.Fastest(
                () =>
                    prices = [.. requests.Select(request => pricer.Price(request.Contract, request.Market, request.Model).Price)],
                0.5
            );
            return new Measurement(prices.Zip(truth, (price, exact) => Math.Abs(price - exact)).Max(), seconds / Unseen);
        }

        Measurement reduced = Measure(new PricerOptions { TrainedModel = model });
        List<(string Name, Measurement Run)> runs = [("reduced model", reduced)];
        runs.AddRange(
            ((double[])[1e-2, 3e-3, 1e-3, model.Tolerance]).Select(tolerance =>
                (
                    $"full solver at {tolerance:0e0}",
                    Measure(new PricerOptions { Accuracy = new(tolerance), Method = PricingMethod.Pde })
                )
            )
        );
        runs.AddRange(
            style == ExerciseStyle.European
                ? [("Fourier", Measure(new PricerOptions()))]
                : QuantLibRuns(requests, truth, model.Tolerance)
        );
        Output.Table(
            $"{style} puts on {Unseen} unseen parameter sets",
            ["method", "worst error", "mean µs", "ratio", "break-even prices"],
            runs.Select(run =>
                new Value[]
                {
                    run.Name,
                    run.Run.Error,
                    1e6 * run.Run.Seconds,
                    run.Run.Seconds / reduced.Seconds,
                    run.Run.Seconds > reduced.Seconds
                        ? training * Environment.ProcessorCount / (run.Run.Seconds - reduced.Seconds)
                        : default(Value),
                }
            )
        );
    }

    /// <summary>For each grid shape, the cheapest size whose worst error is within the tolerance, on only the first few sets.</summary>
    private static List<(string, Measurement)> QuantLibRuns(PricingRequest[] requests, double[] truth, double tolerance)
    {
        using var peer = new QuantLib();
        List<(string, Measurement)> runs = [];
        foreach (
            GridFamily family in (GridFamily[])
                [
                    new("ModifiedCraigSneyd", 0, 1, 2, 1),
                    new("Hundsdorfer", 0, 2, 2, 0.5),
                    new("ModifiedCraigSneyd", 0, 2, 4, 1),
                    new("Douglas", 0, 2, 2, 0.5),
                ]
        )
        {
            for (double size = 10; ; size *= Math.Cbrt(2))
            {
                (double Price, double Seconds)[] prices =
                [
                    .. requests.Take(PeerSample).Select(request => peer.Price(request, family, size)),
                ];
                var run = new Measurement(
                    prices.Zip(truth, (price, exact) => Math.Abs(price.Price - exact)).Max(),
                    prices.Average(price => price.Seconds)
                );
                if (run.Error <= tolerance || run.Seconds > 0.15)
                {
                    runs.Add(($"QuantLib {family.Scheme} {string.Join('×', family.Grid(size))}, first {PeerSample} sets", run));
                    break;
                }
            }
        }

        return runs;
    }
}
