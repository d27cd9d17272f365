using HestonNative.Calibration;
using HestonNative.Models;

namespace HestonNative.Tests.Calibration;

public class CalibratorTests
{
    private static readonly Market Market = new(100, 0.05, 0.01);
    private static readonly HestonModel ThreePieces = Support.Typical with
    {
        LaterPieces = [new(0.25, 3, 0.04, 0.8, -0.4), new(1, 1.2, 0.09, 0.4, -0.6)],
    };

    [Theory]
    [InlineData(0.05, 2, 0.06, 0.5, -0.7)]
    [InlineData(0.2, 15.7, 0.075, 3.4, -0.5)]
    [InlineData(0.01, 0.4, 0.2, 0.15, 0.4)]
    public void European_parameters_are_recovered_from_any_start(double v0, double kappa, double theta, double sigma, double rho)
    {
        var known = new HestonModel(v0, kappa, theta, sigma, rho);
        foreach (HestonModel? start in new HestonModel?[] { null, new(1e-4, 50, 1e-3, 8, 0.99), new(3, 0.01, 3, 0, -1) })
        {
            CalibrationResult fit = new Calibrator(new() { Start = start, StartsOnlyThere = true }).Calibrate(
                Quotes(known, Exercise.European, 8)
            );
            AssertRecovered(known, fit.Model, 1e-4);
            Assert.InRange(fit.RmseVolPoints, 0, 1e-4);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_chain_made_from_three_pieces_is_fitted_closely(bool american)
    {
        List<OptionQuote> quotes = Quotes(ThreePieces, american ? Exercise.American : Exercise.European, 6);
        CalibrationResult fit = new Calibrator(
            new()
            {
                PieceTimes = [0.25, 1, 2],
                Pricing = new() { Accuracy = new(3e-5) },
            }
        ).Calibrate(quotes);
        Assert.InRange(fit.RmseVolPoints, 0, 0.02);
        Assert.Equal([0.25, 1], fit.Model.LaterPieces.Select(piece => piece.Start));
        Assert.Contains("no quote expires after 2 years", fit.Warnings[0]);
    }

    [Fact]
    public void Noise_does_not_make_the_pieces_of_a_constant_model_jump_far()
    {
        var random = new Random(3);
        OptionQuote[] noisy =
        [
            .. Quotes(Support.Typical, Exercise.European, 6)
                .Select(quote =>
                    OptionQuote.FromImpliedVolatility(
                        quote.Contract,
                        Market,
                        quote.ImpliedVolatility + 0.01 * (random.NextDouble() - 0.5)
                    )
                ),
        ];
        HestonModel fitted = new Calibrator(new() { PieceTimes = [0.1, 0.25, 0.5, 1] }).Calibrate(noisy).Model;
        Assert.All(fitted.LaterPieces, piece => Assert.InRange(piece.Kappa / fitted.Kappa, 0.6, 1.6));
    }

    [Fact]
    public void Fellers_condition_and_fixed_parameters_hold_in_every_piece()
    {
        var options = new CalibrationOptions
        {
            PieceTimes = [0.25, 1],
            Feller = true,
            Fixed = new Dictionary<HestonParameter, double> { [HestonParameter.Kappa] = 2 },
        };
        Assert.All(
            new Calibrator(options).Calibrate(Quotes(ThreePieces, Exercise.European, 4)).Model.Pieces,
            piece => Assert.True(piece is { Kappa: 2, Dynamics.FellerRatio: >= 1 })
        );
    }

    [Theory]
    [InlineData(new double[0], false)]
    [InlineData(new[] { 0.2, 0.7 }, false)]
    [InlineData(new[] { 0.2, 0.7 }, true)]
    public void The_analytic_gradient_matches_differences(double[] times, bool hasJumps)
    {
        var layout = new ParameterLayout(times, hasJumps);
        double[] at = layout.ValuesOf(ThreePieces with { Jumps = new(0.4, -0.1, 0.15) });
        var objective = new VolObjective(Quotes(Support.Typical, Exercise.European, 3), layout)
        {
            ChangeWeight = 0.1,
            Prior = layout.ValuesOf(Support.Typical),
        };
        Misfit misfit = objective.Evaluate(layout.Build(at));
        for (int p = 0; p < at.Length; p++)
        {
            double[] Moved(double by) =>
                objective.Evaluate(layout.Build([.. at.Select((value, i) => i == p ? value + by : value)])).Errors;
            Support.AssertClose(
                Moved(1e-5).Zip(Moved(-1e-5), (up, down) => (up - down) / 2e-5),
                Enumerable.Range(0, objective.Count).Select(error => misfit.Gradients[p, error]),
                1e-5
            );
        }
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void American_parameters_are_recovered_from_200_quotes_and_european_treatment_is_biased()
    {
        List<OptionQuote> quotes = Quotes(Support.Typical, Exercise.American, 20);
        Assert.Equal(200, quotes.Count);
        CalibrationResult fit = new Calibrator().Calibrate(quotes);
        AssertRecovered(Support.Typical, fit.Model, 0.005);
        Assert.Empty(fit.Warnings);

        CalibrationResult naive = new Calibrator().Calibrate([
            .. quotes.Select(quote => new OptionQuote(quote.Contract with { Exercise = Exercise.European }, Market, quote.Price)),
        ]);
        Assert.True(naive.RmseVolPoints > 100 * fit.RmseVolPoints);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void A_trained_model_helps_the_fit_but_the_residuals_are_the_full_solvers()
    {
        using FileStream file = File.OpenRead(Support.DataFile("american-put-v1.rom"));
        var market = new Market(100, 0.03, 0.02);
        PricingRequest[] requests =
        [
            .. Enumerable
                .Range(0, 18)
                .Select(i => new PricingRequest(
                    new OptionContract(OptionType.Put, 90 + 3 * (i / 3), 0.4 + i % 3 * 0.1).American(),
                    market,
                    Support.Typical
                )),
        ];
        List<OptionQuote> quotes =
        [
            .. requests.Zip(
                new HestonPricer().PriceAll(requests),
                (request, result) => new OptionQuote(request.Contract, market, result.Price)
            ),
        ];
        CalibrationResult fit = new Calibrator(new() { Pricing = new() { TrainedModel = TrainedModel.Load(file) } }).Calibrate(
            quotes
        );
        Assert.InRange(fit.RmseVolPoints, 0, 0.002);
        Assert.Equal(
            new HestonPricer()
                .PriceAll([.. requests.Select(request => request with { Model = fit.Model })])
                .Select(result => result.Price),
            fit.Residuals.Select(residual => residual.ModelPrice)
        );
    }

    [Theory]
    [InlineData(HestonParameter.Kappa, 1.5)]
    [InlineData(HestonParameter.Sigma, 0.9)]
    public void Fixed_parameters_stay_and_feller_holds_when_imposed(HestonParameter parameter, double value)
    {
        List<OptionQuote> quotes = Quotes(Support.Typical with { Sigma = 1 }, Exercise.European, 6);
        var options = new CalibrationOptions { Fixed = new Dictionary<HestonParameter, double> { [parameter] = value } };
        CalibrationResult free = new Calibrator(options).Calibrate(quotes),
            bound = new Calibrator(options with { Feller = true }).Calibrate(quotes);
        Assert.All([free, bound], fit => Assert.Equal(value, Parameter.Of(parameter).Get(fit.Model, 0)));
        Assert.DoesNotContain(parameter, bound.StandardErrors.Keys);
        Assert.InRange(free.Model.Dynamics.FellerRatio, 0, 0.5);
        Assert.InRange(bound.Model.Dynamics.FellerRatio, 1, 1 + 1e-9);
        Assert.True(bound.RmseVolPoints > free.RmseVolPoints);
    }

    [Fact]
    public void Standard_errors_match_the_scatter_under_noise()
    {
        var random = new Random(5);
        List<OptionQuote> clean = Quotes(Support.Typical, Exercise.European, 6);
        CalibrationResult[] fits =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(_ =>
                    new Calibrator().Calibrate([
                        .. clean.Select(quote =>
                            OptionQuote.FromImpliedVolatility(
                                quote.Contract,
                                Market,
                                quote.ImpliedVolatility + 0.004 * (random.NextDouble() - 0.5)
                            )
                        ),
                    ])
                ),
        ];
        foreach (HestonParameter parameter in Parameter.OfHeston.Select(one => one.Key))
        {
            double scatter = Math.Sqrt(
                fits.Average(fit =>
                    Math.Pow(Parameter.Of(parameter).Get(fit.Model, 0) - Parameter.Of(parameter).Get(Support.Typical, 0), 2)
                )
            );
            Assert.Equal(1, fits.Average(fit => fit.StandardErrors[parameter]) / scatter, 0.3);
        }
    }

    [Fact]
    public void One_maturity_does_not_determine_mean_reversion()
    {
        CalibrationResult fit = new Calibrator().Calibrate(
            Quotes(Support.Typical, Exercise.European, 8).FindAll(quote => quote.Contract.Maturity == 0.25)
        );
        Assert.Contains(
            fit.Warnings,
            warning =>
                warning.Contains("kappa", StringComparison.Ordinal) && warning.Contains("not determine", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Model_files_round_trip_and_every_version_still_opens()
    {
        Assert.Equal(Support.Typical, ModelFile.FromJson(ModelFile.ToJson(Support.Typical)));
        Assert.Equal(ThreePieces, ModelFile.FromJson(ModelFile.ToJson(ThreePieces)));
        Assert.Equal(ThreePieces, ModelFile.FromJson(File.ReadAllText(Support.DataFile("model-v2.json"))));
        Assert.Contains("\"version\": 1", ModelFile.ToJson(Support.Typical));
        string stored = File.ReadAllText(Support.DataFile("model-v1.json"));
        Assert.Equal(Support.Typical, ModelFile.FromJson(stored));
        void Refused(string words, string json) =>
            Assert.Contains(words, Assert.Throws<InvalidInputException>(() => ModelFile.FromJson(json)).Message);
        Refused("version is 4", stored.Replace("\"version\": 1", "\"version\": 4", StringComparison.Ordinal));
        Refused("pieces must be", """{"version": 2, "v0": 0.04, "pieces": [1]}""");
        Refused("not valid JSON", stored[..40]);
        Refused("it has no kappa", """{"v0": 0.04}""");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_model_file_with_too_early_a_version_loses_nothing(int version)
    {
        HestonModel model = ThreePieces with
        {
            Leverage = new([new(1, 90, 1.2), new(1, 110, 0.9)]),
            Jumps = new(0.4, -0.1, 0.15),
        };
        string edited = ModelFile.ToJson(model).Replace("\"version\": 3", $"\"version\": {version}", StringComparison.Ordinal);

        Assert.Contains($"\"version\": {version}", edited);
        Assert.Equal(model, ModelFile.FromJson(edited));
    }

    private static void AssertRecovered(HestonModel known, HestonModel fitted, double share) =>
        Assert.All(
            ParameterLayout.Plain.ValuesOf(known).Zip(ParameterLayout.Plain.ValuesOf(fitted)),
            pair => Assert.Equal(1, pair.Second / pair.First, share)
        );

    /// <summary>Calls and puts at five maturities, from 1.5 deviations below the spot to half of one above.</summary>
    private static List<OptionQuote> Quotes(HestonModel model, Exercise exercise, int strikes)
    {
        PricingRequest[] requests =
        [
            .. from maturity in new[] { 0.1, 0.25, 0.5, 1, 2 }
            from k in Enumerable.Range(0, strikes)
            from type in new[] { OptionType.Call, OptionType.Put }
            let strike = 100 * Math.Exp(Math.Sqrt(model.TotalVariance(maturity)) * (2.0 * k / (strikes - 1) - 1.5))
            select new PricingRequest(new(type, strike, maturity) { Exercise = exercise }, Market, model),
        ];
        return
        [
            .. requests.Zip(
                Support.Pricer(3e-5).PriceAll(requests),
                (request, result) => new OptionQuote(request.Contract, Market, result.Price)
            ),
        ];
    }
}
