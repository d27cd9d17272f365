using HestonNative.Numerics.Sparse;
using HestonNative.Study;

namespace HestonNative.Tests.Study;

public class StudyTests
{
    private static readonly StudyCase Small = StudyCase.Paper(StudyKind.European) with
    {
        CellsV = 10,
        CellsX = 24,
        Step = 0.05,
        Modes = [2],
    };

    [Theory]
    [InlineData("european")]
    [InlineData("butterfly")]
    [InlineData("digital")]
    [Trait("Needs", "NativeSpeed")]
    public void The_papers_cases_match_an_independent_implementation(string name)
    {
        StudyCase study = StudyCase.Paper(Enum.Parse<StudyKind>(name, ignoreCase: true)) with { Modes = [4, 8, 9, 12, 40] };
        StudyResult result = study.Run();
        Dictionary<string, string>[] rows = [.. Support.Rows("paper.csv").Where(row => row["case"] == name)];
        Assert.Equal(Support.Number(rows[0]["price"]), result.Full.Price, 2e-6);
        Assert.Equal(Support.Number(rows[0]["fourier_price"]), result.Full.FourierPrice, 1e-9);
        foreach (Dictionary<string, string> row in rows.Skip(1).Where(row => Support.Number(row["modes"]) <= 12))
        {
            ReducedResult run = result.Runs.First(run =>
                run.Method == row["method"] && run.Modes == Support.Number(row["modes"])
            );
            Assert.Equal(1, run.RelativeFrobeniusError / Support.Number(row["relative_frobenius_error"]), 0.1);
            Assert.Equal(Support.Number(row["price"]), run.Price, 2e-6);
        }

        Assert.DoesNotContain(result.Warnings, warning => !warning.Contains("numerical rank", StringComparison.Ordinal));
        Assert.All(result.Methods[0].Runs.Zip(result.Methods[^1].Runs).Take(4), pair =>
            Assert.InRange(pair.Second.RelativeFrobeniusError / pair.First.RelativeFrobeniusError, 0.1, 1.1)
        );
        Assert.All(result.Methods, method => Assert.Equal(method.Rank, method.Runs[^1].Modes));
        Assert.Equal(4, result.Warnings.Count(warning => warning.Contains("numerical rank", StringComparison.Ordinal)));
    }

    [Fact]
    public void Natural_sides_converge_to_the_true_price_where_the_papers_do_not()
    {
        StudyCase study = Small with { Model = new(0.04, 2, 0.04, 0.5, -0.7), Degree = 3, LogSpotRange = new(-2, 2) };
        StudyResult paper = (study with { Sides = StudySides.Paper }).Run();
        double Error(double step) => (study with { Sides = StudySides.Natural, Step = step }).Run().Full.RelativeError;

        Assert.InRange(paper.Full.RelativeError, 0.1, 0.2);
        Assert.Contains(paper.Warnings, warning => warning.Contains("Natural sides with their own mesh"));
        Assert.InRange(Error(0.01), 0, 0.003);
        Assert.InRange(Error(0.1) / Error(0.05), 1.8, 2.2);
    }

    /// <summary>The payoff is 2 bonds, a put spread from 90 to 100, and 3 digital calls at 120.</summary>
    [Fact]
    public void Your_own_payoff_is_worth_the_sum_of_its_options()
    {
        StudyCase study = Small with
        {
            Payoff = [(0, 12), (90, 12), (100, 2), (120, 2), (120, 5)],
            Spot = 103,
            Dividend = 0.03,
            Sides = StudySides.Natural,
            Degree = 3,
            LogSpotRange = new(-2, 2),
            Step = 0.01,
        };
        var market = new Market(103, study.Rate, 0.03);
        double Price(OptionType type, double strike) => new HestonPricer().Price(new(type, strike, 1), market, study.Model).Price;
        double expected =
            2 * Math.Exp(-study.Rate)
            + Price(OptionType.Put, 100)
            - Price(OptionType.Put, 90)
            + 3 * Price(OptionType.DigitalCall, 120);

        FullOrderResult full = study.Run().Full;

        Assert.Equal(expected, full.FourierPrice, 1e-9);
        Assert.Equal(expected, full.Price, 0.003 * expected);
    }

    [Theory]
    [InlineData(StudyKind.European, 50)]
    [InlineData(StudyKind.Butterfly, 50)]
    [InlineData(StudyKind.Digital, 1)]
    public void A_price_scales_with_the_strike_and_the_spot(StudyKind kind, double factor)
    {
        StudyCase study = StudyCase.Paper(kind) with { CellsV = 6, CellsX = 20, Modes = [], Sides = StudySides.Paper };
        Assert.Equal(
            factor * study.Run().Full.Price,
            (study with { Spot = 50, Strike = 50 * study.Strike }).Run().Full.Price,
            1e-9
        );
    }

    [Fact]
    public void The_assembled_system_and_its_stepper_give_the_studys_snapshots()
    {
        (StudyResult result, FullOrderModel model) = (Small.Run(), Small.Assemble());
        using FullOrderStepper stepper = model.Factor();
        (double[] state, double[] product) = (model.Initial(), new double[model.Unknowns]);
        for (int step = 1; step <= Small.Steps; step++)
        {
            double[] before = [.. state];
            stepper.Advance(state, step);
            model.Stiffness.Multiply(state, product);
            Support.AssertClose(
                product.Zip(model.Load(step), (a, l) => Small.Step * (l - a)),
                state.Zip(before, (u, b) => u - b),
                1e-9
            );
        }

        Support.AssertClose(result.Snapshot(Small.Steps).ToArray(), state, 1e-12);
        Assert.Equal(result.Full.Price, state.Zip(model.Probe(), (u, p) => u * p).Sum(), 1e-12);
    }

    [Fact]
    public void The_mesh_and_its_corner_values_draw_the_payoff()
    {
        FullOrderModel model = (Small with { Degree = 5, LogSpotRange = new(-1, 1) }).Assemble();
        Support.AssertClose(
            model
                .Triangles.SelectMany(one => new[] { one.A, one.B, one.C })
                .Select(vertex => Math.Max(Math.Exp(model.Vertices[vertex].X) - 1, 0)),
            model.CornerValues(model.Initial()),
            1e-8
        );
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Forty_modes_price_unseen_parameters_to_a_thousandth()
    {
        var box = new Dictionary<string, ParameterRange> { ["kappa"] = new(1.5, 3.5), ["sigma"] = new(0.3, 0.5) };
        StudyResult result = (
            StudyCase.Paper(StudyKind.European) with
            {
                CellsV = 24,
                CellsX = 48,
                Vary = box,
                Modes = [5, 40],
            }
        ).Run();

        Assert.Equal(8, result.Unseen.Count);
        Assert.All(result.Unseen, run => Assert.Equal(run.Modes == 40, run.RelativePriceError < 1e-3));
    }

    /// <summary>The rates enter the boundary data too, and the weight must serve the whole box.</summary>
    [Theory]
    [InlineData("rate", 0, 0.08, 60)]
    [InlineData("dividend", 0, 0.05, 5)]
    [InlineData("rho", -0.9, 0, 7)]
    [InlineData("theta", 0.02, 0.08, 8)]
    public void Each_parameter_can_be_varied_with_natural_sides(string name, double low, double high, int samples)
    {
        var box = new Dictionary<string, ParameterRange> { [name] = new(low, high) };
        StudyCase study = Small with { Vary = box, Samples = samples, Modes = [50], Sides = StudySides.Natural, Degree = 1 };

        Assert.All(study.Run().Unseen, run => Assert.InRange(run.RelativePriceError, 1e-14, 2e-3));
    }

    [Fact]
    public void A_forecast_is_worse_than_a_replay_and_only_after_its_last_snapshot()
    {
        StudyCase study = Small with { Modes = [8], Step = 0.01 };
        (StudyResult replay, StudyResult forecast) = (study.Run(), (study with { TrainUntil = 0.3 }).Run());

        Assert.Equal(replay.Full.Price, forecast.Full.Price);
        Assert.All(forecast.Methods.Zip(replay.Methods), pair =>
        {
            Assert.True(pair.First.ErrorByStep[^1] > 10 * pair.Second.ErrorByStep[^1]);
            Assert.True(pair.First.ErrorByStep[^1] > 10 * pair.First.ErrorByStep[20]);
        });
    }

    [SkippableTheory]
    [MemberData(nameof(Support.SparseBackends), MemberType = typeof(Support))]
    public void Back_ends_agree_on_the_full_order_price(string backend)
    {
        StudyCase study = StudyCase.Paper(StudyKind.European) with { CellsV = 24, CellsX = 48 };
        using FullOrderRun run = new(study, Support.Sparse(backend), 1),
            managed = new(study, SparseSolver.Select("managed"), 1);
        Assert.Equal(managed.Result.Price, run.Result.Price, 1e-10);
    }
}
