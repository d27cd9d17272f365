namespace HestonNative.Tests.Pricing;

public class TrainedModelTests
{
    private static readonly ParameterBox Small = new()
    {
        V0 = new(0.04, 0.06),
        Kappa = new(1.5, 2.5),
        Theta = new(0.05, 0.07),
        Sigma = new(0.4, 0.55),
        Rho = new(-0.75, -0.6),
        Rate = new(0.02, 0.04),
        Dividend = new(0.01, 0.03),
        Maturity = new(0.4, 0.6),
        Moneyness = new(0.85, 1.15),
    };

    private static readonly Lazy<TrainedModel> AmericanPuts = new(() => TrainedModel.Train(new TrainingOptions { Box = Small }));
    private static readonly OptionContract Put = new OptionContract(OptionType.Put, 100, 0.5).American();
    private static readonly Market Market = new(100, 0.03, 0.02);

    [Theory]
    [InlineData(OptionType.Put, ExerciseStyle.American, 2e-4)]
    [InlineData(OptionType.Call, ExerciseStyle.American, 2e-4)]
    [InlineData(OptionType.Call, ExerciseStyle.European, 1e-5)]
    [Trait("Needs", "NativeSpeed")]
    public void Unseen_parameters_are_priced_within_the_tolerance(OptionType type, ExerciseStyle style, double tolerance)
    {
        TrainedModel model =
            type == OptionType.Put
                ? AmericanPuts.Value
                : TrainedModel.Train(
                    new()
                    {
                        Type = type,
                        Exercise = style,
                        Box = Small,
                        Accuracy = new(tolerance),
                    }
                );
        Assert.True(model.MeetsTolerance);
        Assert.InRange(model.MeasuredError, 1e-9, tolerance);

        var random = new Random(77);
        PricingRequest[] requests =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(_ =>
                    Small.Draw(type, style == ExerciseStyle.American ? Exercise.American : Exercise.European, random.NextDouble)
                ),
        ];
        PriceResult[] reduced = new HestonPricer(new() { TrainedModel = model, Greeks = true }).PriceAll(requests);
        Assert.All(reduced.Zip(Support.Pricer(tolerance, greeks: true).PriceAll(requests)), pair =>
        {
            (Greeks actual, Greeks expected) = (pair.First.Greeks!.Value, pair.Second.Greeks!.Value);
            Assert.Equal((PricingMethod.Rom, PriceStatus.Ok), (pair.First.Method, pair.First.Status));
            Assert.Equal(pair.Second.Price, pair.First.Price, tolerance);
            Assert.Equal(expected.Delta, actual.Delta, 0.01);

            // Gamma jumps at the exercise boundary, which a few smooth modes cannot follow.
            Assert.Equal(expected.Gamma, actual.Gamma, Math.Abs(expected.Delta) > 0.75 ? 0.8 : 0.4);
            Assert.Equal(expected.Vega, actual.Vega, 0.01);
            Assert.Equal(expected.TimeDecay, actual.TimeDecay, 0.003);
        });
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void What_the_model_does_not_cover_goes_to_the_full_solver_and_says_so()
    {
        var pricer = new HestonPricer(new() { TrainedModel = AmericanPuts.Value });
        PriceResult[] results = pricer.PriceAll([
            new(Put, Market, Support.Typical),
            new(Put, Market, Support.Typical with { Kappa = 2.6 }),
            new(Put with { Type = OptionType.Call }, Market, Support.Typical),
            new(Put, Market with { CashDividends = [new(0.1, 1)] }, Support.Typical),
        ]);
        Assert.Equal(
            [PricingMethod.Rom, PricingMethod.Pde, PricingMethod.Pde, PricingMethod.Pde],
            results.Select(result => result.Method)
        );
        Assert.Contains("kappa is 2.6, outside the trained model's range, 1.5 to 2.5", results[1].Message);

        PriceResult tight = new HestonPricer(new() { TrainedModel = AmericanPuts.Value, Accuracy = new(5e-6) }).Ok(
            Put,
            Market,
            Support.Typical
        );
        Assert.Equal(PricingMethod.Pde, tight.Method);
        Assert.Contains("exceeds the tolerance", tight.Message);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void An_online_price_allocates_nothing()
    {
        var pricer = new HestonPricer(new() { TrainedModel = AmericanPuts.Value, Greeks = true });
        HestonModel other = Support.Typical with { Kappa = 2.2 };
        long fewest = Enumerable
            .Range(0, 3)
            .Min(_ =>
            {
                pricer.Price(Put, Market, Support.Typical);
                long before = GC.GetAllocatedBytesForCurrentThread();
                pricer.Price(Put, Market, other);
                return GC.GetAllocatedBytesForCurrentThread() - before;
            });
        Assert.Equal(0, fewest);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void A_saved_model_prices_the_same_and_damage_is_refused()
    {
        using var file = new MemoryStream();
        AmericanPuts.Value.Save(file);
        byte[] bytes = file.ToArray();
        Assert.Equal(Price(AmericanPuts.Value), Price(TrainedModel.Load(new MemoryStream(bytes))));

        void Refused(string words, byte[] data) =>
            Assert.Contains(words, Assert.Throws<InvalidInputException>(() => TrainedModel.Load(new MemoryStream(data))).Message);
        byte[] Changed(int at) => [.. bytes[..at], (byte)(bytes[at] + 1), .. bytes[(at + 1)..]];
        Refused("cut off", bytes[..^1]);
        Refused("cut off", bytes[..10]);
        Refused("corrupt", Changed(bytes.Length / 2));
        Refused("corrupt", [.. bytes, 0]);
        Refused("version is 2, newer", Changed(8));
        Refused("not a trained model", "type,strike"u8.ToArray());
        Refused("not a trained model", []);
    }

    [Fact]
    public void A_version_1_file_still_opens_and_prices()
    {
        using FileStream file = File.OpenRead(Support.DataFile("american-put-v1.rom"));
        TrainedModel model = TrainedModel.Load(file);
        Assert.Equal(
            (OptionType.Put, ExerciseStyle.American, Small, 2e-4),
            (model.Type, model.Exercise, model.Box, model.Tolerance)
        );
        PriceResult result = Price(model);
        Assert.Equal(PricingMethod.Rom, result.Method);
        Assert.Equal(new HestonPricer().Price(Put, Market, Support.Typical).Price, result.Price, 100 * result.ErrorEstimate);
    }

    private static PriceResult Price(TrainedModel model) =>
        new HestonPricer(new() { TrainedModel = model, Backend = SparseBackend.Managed }).Ok(Put, Market, Support.Typical);
}
