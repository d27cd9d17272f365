using System.Diagnostics;

namespace HestonNative.Rom.Training;

/// <summary>Measures a finished model, as a user gets it, on rows that training did not see.</summary>
internal static class Validation
{
    public const int Rows = 2000;

    private const int TimedRows = 400;

    // The full solver's true error is typically a tenth of its tolerance.
    private const double TruthShare = 0.4;

    public static TrainedModel Measure(
        TrainingOptions options,
        Region root,
        PricingRequest[] rows,
        CancellationToken cancellation
    )
    {
        var model = new TrainedModel(options.Type, options.Exercise, options.Box, options.Tolerance, root);
        var full = new PricerOptions
        {
            Accuracy = new(options.Tolerance),
            Backend = options.Backend,
            Threads = options.Threads,
        };
        PriceResult[] Price(PricerOptions how, PricingRequest[] book) => new HestonPricer(how).PriceAll(book, null, cancellation);
        (PriceResult Reduced, PriceResult Truth)[] answered =
        [
            .. Price(full with { TrainedModel = model }, rows)
                .Zip(Price(full with { Accuracy = new(TruthShare * options.Tolerance) }, rows))
                .Where(pair => pair.First.Method == PricingMethod.Rom),
        ];
        double Seconds(TrainedModel? trained) =>
            Enumerable
                .Range(0, 2)
                .Min(_ =>
                {
                    long start = Stopwatch.GetTimestamp();
                    Price(full with { TrainedModel = trained, Threads = 1 }, rows[..TimedRows]);
                    return Stopwatch.GetElapsedTime(start).TotalSeconds / TimedRows;
                });
        return new TrainedModel(options.Type, options.Exercise, options.Box, options.Tolerance, root)
        {
            MeasuredError = answered
                .Where(pair => pair.Truth.Status == PriceStatus.Ok)
                .Select(pair => Math.Abs(pair.Reduced.Price - pair.Truth.Price))
                .DefaultIfEmpty()
                .Max(),
            AnsweredShare = (double)answered.Length / rows.Length,
            Timing = new(Seconds(model), Seconds(null)),
        };
    }
}
