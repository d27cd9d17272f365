using HestonNative.Rom;
using HestonNative.Rom.Training;

namespace HestonNative.Tests.Rom;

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

        PricingRequest[] requests = new TrainingOptions
        {
            Type = type,
            Exercise = style,
            Box = Small,
        }.Draw(300, new Random(77).NextDouble);
        PriceResult[] reduced = new HestonPricer(new() { TrainedModel = model }).PriceAll(requests);
        Assert.InRange(reduced.Count(result => result.Method == PricingMethod.Rom), 295, 300);
        Assert.All(reduced.Zip(Support.Pricer(tolerance / 4).PriceAll(requests)), pair =>
        {
            Assert.Equal(PriceStatus.Ok, pair.First.Status);
            Assert.Equal(pair.Second.Price, pair.First.Price, tolerance);
        });
    }

    /// <summary>The spots run from where the put is exercised to where it is clearly held.</summary>
    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Next_to_the_exercise_boundary_the_network_improves_on_the_modes()
    {
        var options = new TrainingOptions
        {
            Box = Small with { Rate = new(0.04, 0.07), Dividend = new(0, 0.01), Moneyness = new(0.65, 0.95) },
        };
        TrainedModel model = TrainedModel.Train(options);
        PricingRequest[] requests = options.Draw(400, new Random(3).NextDouble);
        (double ofModes, double ofBoth, int near) = (0, 0, 0);
        foreach ((PricingRequest request, PriceResult truth) in requests.Zip(Support.Pricer(1e-5).PriceAll(requests)))
        {
            (var query, var region) = (ScaledQuery.Of(request), (ProjectedModel)model.RegionOf(request).Model!);
            Answer answer = region.Answer(query.Problem, query.Xi);
            ofModes += Math.Pow(query.PriceOf(Math.Max(answer.OfModes, 0)) - truth.Price, 2);
            ofBoth += Math.Pow(query.PriceOf(region.Excess(answer)) - truth.Price, 2);
            near += answer.Nearness > 0 ? 1 : 0;
            if (model.TryPrice(request, model.Tolerance, Sensitivity.None, out PriceResult result) is null)
            {
                Assert.Equal(truth.Price, result.Price, model.Tolerance);
            }
        }

        Assert.InRange(near, 200, 400);
        Assert.InRange(Math.Sqrt(ofBoth / ofModes), 0, 0.8);
    }

    [Fact]
    public void Greeks_come_from_the_full_solver()
    {
        PricerOptions options = new() { Accuracy = new(2e-4), Greeks = true };
        PriceResult result = new HestonPricer(options with { TrainedModel = Stored(2) }).Ok(Put, Market, Support.Typical);
        Assert.Contains("gives no Greeks", result.Message);
        Assert.Equal(
            1,
            result.Greeks!.Value.Gamma / Support.Pricer(1e-6, greeks: true).Ok(Put, Market, Support.Typical).Greeks!.Value.Gamma,
            0.01
        );
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void A_trained_american_is_never_below_the_european()
    {
        PricingRequest[] requests = new TrainingOptions { Box = Small }.Draw(2000, new Random(5).NextDouble);
        PriceResult[] europeans = new HestonPricer().PriceAll([
            .. requests.Select(row => row with { Contract = row.Contract with { Exercise = Exercise.European } }),
        ]);
        Assert.All(new HestonPricer(new() { TrainedModel = AmericanPuts.Value }).PriceAll(requests).Zip(europeans), pair =>
            Assert.True(pair.First.Price >= pair.Second.Price - 1e-14)
        );
    }

    [Fact]
    public void The_method_rom_needs_a_model_and_uses_it()
    {
        Assert.Equal(
            "method",
            Assert.Throws<InvalidInputException>(() => new HestonPricer(new() { Method = PricingMethod.Rom })).Field
        );
        Assert.Equal(
            PricingMethod.Rom,
            new HestonPricer(new() { Method = PricingMethod.Rom, TrainedModel = Stored(2) })
                .Ok(Put, Market, Support.Typical)
                .Method
        );
    }

    [Theory]
    [InlineData(0.03, 0.03)]
    [InlineData(0, 0.02)]
    [Trait("Needs", "NativeSpeed")]
    public void A_box_that_is_one_point_trains(double rate, double dividend)
    {
        ParameterBox point = ParameterBox.From([
            .. ((double[])[0.05, 2, 0.06, 0.5, -0.7, rate, dividend, 0.5, 1]).Select(value => new ParameterRange(value, value)),
        ]);
        Market market = new(100, rate, dividend);
        PriceResult result = new HestonPricer(new() { TrainedModel = TrainedModel.Train(new() { Box = point }) }).Ok(
            Put,
            market,
            Support.Typical
        );
        Assert.Equal(PricingMethod.Rom, result.Method);
        Assert.Equal(new HestonPricer().Ok(Put, market, Support.Typical).Price, result.Price, 2e-2);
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

        PriceResult tight = new HestonPricer(new() { TrainedModel = AmericanPuts.Value, Accuracy = new(1e-6) }).Ok(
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
        var pricer = new HestonPricer(new() { TrainedModel = AmericanPuts.Value });
        Market unrewarding = new(100, 0.02, 0.03);
        HestonModel other = Support.Typical with { Kappa = 2.2 };
        long fewest = Enumerable
            .Range(0, 3)
            .Min(_ =>
            {
                pricer.Price(Put, Market, Support.Typical);
                long before = GC.GetAllocatedBytesForCurrentThread();
                pricer.Price(Put, Market, other);
                pricer.Price(Put, unrewarding, other);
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
        Refused("version is 3, newer", Changed(8));
        Refused("not a trained model", "type,strike"u8.ToArray());
        Refused("not a trained model", []);
    }

    /// <summary>The prices are those that the release which wrote each file gave.</summary>
    [Theory]
    [InlineData(1, 5.8769470)]
    [InlineData(2, 5.8805466)]
    public void A_stored_file_gives_the_price_that_it_always_gave(int version, double price)
    {
        TrainedModel model = Stored(version);
        Assert.Equal(
            (OptionType.Put, ExerciseStyle.American, Small, 2e-4, true),
            (model.Type, model.Exercise, model.Box, model.Tolerance, model.MeetsTolerance)
        );
        PriceResult result = Price(model);
        Assert.Equal(PricingMethod.Rom, result.Method);
        Assert.Equal(price, result.Price, 2e-5);
        Assert.Equal(new HestonPricer().Price(Put, Market, Support.Typical).Price, result.Price, 100 * result.ErrorEstimate);

        using var saved = new MemoryStream();
        model.Save(saved);
        Assert.Equal(File.ReadAllBytes(Support.DataFile($"american-put-v{version}.rom")), saved.ToArray());
    }

    [Fact]
    public void A_stored_network_and_error_estimate_keep_their_meaning()
    {
        PriceResult result = new HestonPricer(new() { TrainedModel = Stored(2) }).Ok(Put, new(85, 0.04, 0.01), Support.Typical);
        Assert.Equal(15.0387294, result.Price, 2e-5);
        Assert.Equal(5.557e-5, result.ErrorEstimate, 2e-7);
    }

    /// <summary>In a very wide box the steps blow up for some problems. A file with numbers that are not finite would not open.</summary>
    [Fact]
    public void Wild_misses_leave_a_model_finite_and_cautious()
    {
        var model = (ProjectedModel)Stored(2).Root.Model!;
        ScaledProblem[] problems =
        [
            .. new TrainingOptions { Box = Small }
                .Draw(60, new Random(1).NextDouble)
                .Select(request => ScaledQuery.Of(request).Problem),
        ];
        double[] wild = [.. model.Readout.Mesh.Nodes.ToArray().Select(_ => 1e200)];
        ReadoutFit.Correct(
            model,
            Array.ConvertAll(problems, problem => new Snapshots(problem, [], [new(problem, [], wild)])),
            0,
            Support.Dense("managed")
        );
        Assert.True(model.Readout.Table.Values.ToArray().All(float.IsFinite));

        ErrorFit.Fit([(model, [.. problems.Select((problem, i) => new Check(problem, 0, i % 3 == 0 ? 1e300 : 0.36))])], 1e-4);
        Assert.True(model.ErrorWeights.All(double.IsFinite));
        Assert.All(problems, problem => Assert.True(model.Solve(problem, 0).Error > 1e-4));
    }

    private static TrainedModel Stored(int version)
    {
        using FileStream file = File.OpenRead(Support.DataFile($"american-put-v{version}.rom"));
        return TrainedModel.Load(file);
    }

    private static PriceResult Price(TrainedModel model) =>
        new HestonPricer(new() { TrainedModel = model, Backend = SparseBackend.Managed }).Ok(Put, Market, Support.Typical);
}
