using HestonNative.Benchmarks;

namespace HestonNative.Tests.Pricing;

public class BatchTests
{
    private static readonly Market Market = new(100, 0.04);

    [Fact]
    public void Results_are_the_same_on_any_number_of_threads()
    {
        PricingRequest[] book =
        [
            .. Enum.GetValues<SweepKind>()
                .Except([SweepKind.Drift])
                .SelectMany(kind => Enumerable.Range(0, 6).Select(seed => RandomContracts.Draw(kind, seed))),
        ];
        PriceResult[] Price(int threads) =>
            new HestonPricer(
                new()
                {
                    Threads = threads,
                    Method = PricingMethod.Pde,
                    Accuracy = new(1e-2),
                    Greeks = true,
                }
            ).PriceAll(book);
        Assert.Equal(Price(1), Price(5));
    }

    [Fact]
    public void Strikes_share_a_solve_and_so_do_near_european_maturities_and_variances()
    {
        PricingRequest Row(double strike, double maturity, double v0, Exercise exercise) =>
            new(new(OptionType.Put, strike, maturity) { Exercise = exercise }, Market, Support.Typical with { V0 = v0 });
        PricingRequest[] book =
        [
            Row(80, 1, 0.04, Exercise.European),
            Row(90, 1, 0.04, Exercise.American),
            Row(130, 1.9, 0.06, Exercise.European),
            Row(110, 1, 0.04, Exercise.American),
            Row(100, 1.3, 0.035, Exercise.European),
            Row(100, 2, 0.04, Exercise.American),
            Row(1e-4, 1.5, 0.04, Exercise.European),
        ];
        HestonPricer pricer = Support.Pricer(1e-5, PricingMethod.Pde);
        Assert.Equal([0, 1, 0, 1, 0, 2, 0], pricer.Groups(book));
        Assert.All(book.Zip(pricer.PriceAll(book)), pair =>
            Assert.Equal(
                new HestonPricer().Price(pair.First.Contract, Market, pair.First.Model).Price,
                pair.Second.Price,
                1e-5 * pair.First.Contract.Strike
            )
        );
    }

    [Fact]
    public void A_bad_row_leaves_the_others_priced_and_progress_reaches_one()
    {
        var progress = new LastReport();
        PricingRequest good = new(new(OptionType.Call, 100, 1), Market, Support.Typical);
        PriceResult[] results = new HestonPricer(new() { Threads = 1 }).PriceAll(
            [good with { Contract = good.Contract with { Wing = 3 } }, default, good],
            progress
        );
        Assert.Equal([PriceStatus.Error, PriceStatus.Error, PriceStatus.Ok], results.Select(result => result.Status));
        Assert.Contains("only a butterfly", results[0].Message);
        Assert.Equal(1, progress.Value);
    }

    [Fact]
    public void Cancellation_stops_a_batch_midway()
    {
        using var source = new CancellationTokenSource();
        PricingRequest[] book = [.. Enumerable.Range(0, 50).Select(seed => RandomContracts.Draw(SweepKind.American, seed))];
        var progress = new LastReport(source.Cancel);
        Assert.ThrowsAny<OperationCanceledException>(() => Support.Pricer(1e-3).PriceAll(book, progress, source.Token));
        Assert.InRange(progress.Value, 0.001, 0.5);
    }

    private sealed class LastReport(Action? then = null) : IProgress<double>
    {
        public double Value { get; private set; }

        public void Report(double value)
        {
            Value = value;
            then?.Invoke();
        }
    }
}
