using HestonNative.Data;

namespace HestonNative.Cli.Tests;

/// <summary>The manual's code samples, word for word, each followed by what it must give.</summary>
public class Samples
{
    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Simulate()
    {
        double[] months = [.. Enumerable.Range(1, 12).Select(month => month / 12.0)];
        SimulatedPaths paths = new Simulator().Simulate(new(spot: 100), new(0.04, 2, 0.04, 0.5, -0.7), months, paths: 100_000);
        double lookback =
            paths.Discount[^1] * Enumerable.Range(0, paths.Count).Select(paths.Spot).Average(spot => spot.Max() - spot[^1]);

        Assert.Equal(10, lookback, 0.5);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Price_calibrate_and_train()
    {
        var model = new HestonModel(v0: 0.0625, kappa: 5, theta: 0.16, sigma: 0.9, rho: 0.1);
        var market = new Market(spot: 10, rate: 0.1);
        var put = new OptionContract(OptionType.Put, strike: 10, maturity: 0.25) { Exercise = Exercise.American };
        PriceResult result = new HestonPricer().Price(put, market, model);
        Console.WriteLine($"{result.Price:F4} {result.Status}"); // 0.5200 Ok

        Assert.Equal("0.5200 Ok", $"{result.Price:F4} {result.Status}");

        var pricer = new HestonPricer(new PricerOptions { Accuracy = new(1e-4), Greeks = true });
        PricingRequest[] book =
        [
            new(put with { Exercise = Exercise.Bermudan(0.1, 0.2) }, market with { CashDividends = [new(0.15, 0.2)] }, model),
            new(
                put with
                {
                    Barrier = new(lower: 7, rebate: 0.1),
                },
                market with
                {
                    Rate = RateCurve.FromZeroRates([(0.1, 0.08), (1, 0.1)]),
                },
                model
            ),
        ];
        PriceResult[] results = pricer.PriceAll(book, progress: null, CancellationToken.None);
        double delta = results[0].Greeks!.Value.Delta;

        Assert.All(results, row => Assert.Equal(PriceStatus.Ok, row.Status));
        Assert.InRange(delta, -0.6, -0.4);

        Risk risk = new HestonPricer(new PricerOptions { Risk = true }).Price(put, market, model).Risk!;
        double perVolPoint = risk.ByV0 * 2 * Math.Sqrt(model.V0) / 100;

        Assert.InRange(perVolPoint, 0.005, 0.015);

        var weekly = BarrierWatch.OnDates(Enumerable.Range(1, 13).Select(week => week / 52.0));
        var touch = OptionContract.OneTouch(new(upper: 12) { Watch = weekly }, maturity: 0.25);
        HestonModel calming = model with { LaterPieces = [new(start: 0.1, kappa: 5, theta: 0.04, sigma: 0.4, rho: 0)] };
        double chance = pricer.Price(touch, market, calming).Price;

        Assert.InRange(chance, 0.1, 0.25);

        HestonModel local = model with { Leverage = new([new(maturity: 0.25, spot: 8, value: 1.2), new(0.25, 12, 0.9)]) };
        double skewed = pricer.Price(put, market, local).Price;
        Assert.InRange(skewed, 0.52, 0.6);

        var asian = new OptionContract(OptionType.Call, 10, 1)
        {
            Average = new(AverageKind.Arithmetic, [0.5, 1], pastFixings: [9.8]),
        };
        var note = new OptionContract(OptionType.Autocall, 10, 1)
        {
            Autocall = new([new(Time: 0.5, Level: 10, CouponLevel: 8), new(1, 9.5, 8)], coupon: 0.04) { HasMemory = true },
            Barrier = new(lower: 7, knock: Knock.In),
        };
        HestonModel bates = model with { Jumps = new(rate: 0.2, mean: -0.3, volatility: 0.2) };
        PriceResult[] structured = pricer.PriceAll([new(asian, market, bates), new(note, market, bates)]);

        Assert.All(structured, one => Assert.InRange(one.Price, 0.5, 1.5));

        IReadOnlyList<BoundaryPoint> boundary = pricer.ExerciseBoundary(new PricingRequest(put, market, model));

        Assert.InRange(boundary.Average(point => point.Spot), 6, put.Strike);

        (double Strike, double Years, double Vol)[] smile =
        [
            (9, 0.25, 0.33),
            (10, 0.25, 0.30),
            (11, 0.25, 0.28),
            (9, 1, 0.31),
            (10, 1, 0.295),
            (11, 1, 0.283),
        ];
        OptionQuote[] quotes =
        [
            .. smile.Select(q => OptionQuote.FromImpliedVolatility(new(OptionType.Call, q.Strike, q.Years), market, q.Vol)),
        ];
        var held = new Dictionary<HestonParameter, double> { [HestonParameter.Kappa] = 3 };
        CalibrationResult fit = new Calibrator(new CalibrationOptions { Fixed = held }).Calibrate(quotes);
        string json = ModelFile.ToJson(fit.Model);

        var fitted = FittedModel.Of(fit);
        var options = new RiskOptions { Fit = fitted, Scenarios = [new("crash") { SpotChange = -0.2, VolChange = 0.05 }] };
        RiskReport report = new RiskCalculator(options).Run([new Position(new(put, market, fitted.Model), Quantity: -100)]);
        (IReadOnlyList<double> vegas, double? crash) = (report.Total.VegaByExpiry, report.Scenarios[0].Pnl);

        Assert.InRange(vegas.Sum(), -2.2, -1.6);
        Assert.InRange(crash!.Value, -200, -100);

        Assert.InRange(fit.RmseVolPoints, 0, 0.2);
        Assert.Equal(3, ModelFile.FromJson(json).Kappa);

        var box = new ParameterBox
        {
            V0 = new(0.05, 0.08),
            Kappa = new(4, 6),
            Theta = new(0.14, 0.18),
            Sigma = new(0.8, 1),
            Rho = new(0, 0.2),
            Rate = new(0.1, 0.1),
            Maturity = new(0.2, 0.3),
        };
        TrainedModel trained = TrainedModel.Train(new TrainingOptions { Box = box, Accuracy = new(5e-4) });
        PriceResult quick = new HestonPricer(new PricerOptions { TrainedModel = trained }).Price(put, market, model);

        Assert.Equal(PricingMethod.Rom, quick.Method);
        Assert.Equal(result.Price, quick.Price, 5e-4 * put.Strike);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void From_a_chain_and_positions_to_risk()
    {
        string examples = Path.Combine(CommandTest.Root, "examples");

        var american = new ReadOptions { Values = new Dictionary<string, string> { ["exercise"] = "american" } };
        FittedModel fit = Chain.Load(Path.Combine(examples, "chain.csv"), american).Fit().Fitted;
        Portfolio portfolio = Portfolio.Load(Path.Combine(examples, "positions.csv"), fit);
        var options = new RiskOptions { LadderSpots = [], Scenarios = ScenarioTable.Load(Path.Combine(examples, "scenarios.csv")) };
        BookRisk risk = new RiskJob(portfolio) { Options = options, By = ["desk"] }.Run();
        double? cashDelta = risk.Total.CashDelta;
        IReadOnlyList<double> vegas = risk.Subtotals[0].Exposure!.VegaByExpiry;
        double? crash = risk.Report.Scenarios[0].Pnl;

        Assert.True(risk.IsComplete);
        Assert.Equal([1000, -2500, 1500, -4000, 3000, -500, 20000], portfolio.Positions.Select(position => position.Quantity));
        Assert.Equal(182 / 365.0, portfolio.Positions[0].Request.Contract.Maturity, 1e-12);
        Assert.Equal(101.25 * risk.Rows.Sum(row => row.Exposure!.Delta), cashDelta!.Value, 1e-6);
        Assert.Equal(("flow", 4), (risk.Subtotals[0].Group, vegas.Count));
        Assert.True(crash > 0);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Read_files()
    {
        string examples = Path.Combine(CommandTest.Root, "examples");

        var american = new ReadOptions { Values = new Dictionary<string, string> { ["exercise"] = "american" } };
        Chain chain = Chain.Load(Path.Combine(examples, "chain.csv"), american);
        ChainFit fitted = chain.Fit();
        string[] doubts = [.. fitted.Notes.Where(note => note.IsWarning).Select(note => note.Text)];

        Book trades = Book.Load(Path.Combine(examples, "book.csv"));
        PriceResult[] prices =
        [
            .. new HestonPricer().PriceAll(trades.Requests).Select((price, row) => trades.Annotate(row, price)),
        ];

        Assert.Empty(doubts);
        Assert.Equal(0.5, fitted.Result.Model.Sigma, 0.02);
        Assert.Equal(Enumerable.Repeat(PriceStatus.Ok, 9), prices.Select(price => price.Status));
    }

    [Fact]
    public void Run_a_study()
    {
        StudyResult study = (StudyCase.Paper(StudyKind.Digital) with { CellsV = 8, CellsX = 32, Modes = [4, 8] }).Run();
        double worst = study.Runs.Max(run => run.RelativePriceError);

        FullOrderModel system = study.Case.Assemble();
        using FullOrderStepper stepper = system.Factor();
        double[] state = system.Initial();
        stepper.Advance(state, stepNumber: 1); // study.Snapshot(1)

        Assert.Equal(study.Snapshot(1), state);
        Assert.InRange(worst, 1e-12, 0.1);
    }

    [Fact]
    public void Query_a_parametric_model()
    {
        var box = new Dictionary<string, ParameterRange> { ["kappa"] = new(2, 3) };
        StudyCase boxed = StudyCase.Paper(StudyKind.Digital) with { CellsV = 8, CellsX = 32, Vary = box, Samples = 4 };
        ParametricModel model = boxed.Run().Model!;
        ReducedPrice reduced = model.Price(new Dictionary<string, double> { ["kappa"] = 2.2 });

        Assert.InRange(reduced.Price, 0.4, 0.55);
        Assert.InRange(reduced.ErrorEstimate, Math.Abs(reduced.Price / reduced.CorrectedPrice - 1), 1e-3);
    }

    [Fact]
    public void Reduce_snapshots()
    {
        double[][] snapshots =
        [
            .. Enumerable.Range(0, 20).Select(k => new[] { Math.Cos(0.3 * k), Math.Sin(0.3 * k), Math.Exp(-0.1 * k) }),
        ];
        Pod pod = Pod.Compute(snapshots, new PodOptions { EnergyTolerance = 1e-6 });
        double[] projected = pod.Lift(pod.Project(snapshots[5]));
        Dmd dmd = Dmd.Compute(snapshots, timeStep: 1);
        double later = dmd.Observe([1, 0, 0]).At(30.5); // cos(0.3 × 30.5)

        Assert.Equal(snapshots[5][2], projected[2], 1e-12);
        Assert.Equal(Math.Cos(0.3 * 30.5), later, 1e-10);
    }
}
