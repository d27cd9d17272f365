namespace HestonNative.Tests.Study;

public sealed class ParametricModelTests : IDisposable
{
    private static readonly StudyCase Box = StudyCase.Paper(StudyKind.European) with
    {
        CellsV = 4,
        CellsX = 12,
        Step = 0.1,
        Modes = [6, 16],
        Samples = 9,
        Vary = new Dictionary<string, ParameterRange>
        {
            ["kappa"] = new(0.5, 5),
            ["theta"] = new(0.03, 0.12),
            ["sigma"] = new(0.2, 0.5),
            ["rho"] = new(-0.9, -0.1),
            ["rate"] = new(0, 0.06),
            ["dividend"] = new(0, 0.03),
        },
    };

    private static readonly Dictionary<string, double> Point = new()
    {
        ["kappa"] = 4,
        ["theta"] = 0.1,
        ["sigma"] = 0.25,
        ["rho"] = -0.3,
        ["rate"] = 0.01,
        ["dividend"] = 0.02,
    };

    private readonly string _path = Path.GetTempFileName();

    public void Dispose() => File.Delete(_path);

    [Theory]
    [InlineData(StudySides.Paper, StudySampling.Grid, TimeScheme.Euler)]
    [InlineData(StudySides.Natural, StudySampling.Greedy, TimeScheme.Sdirk2)]
    public void The_estimate_lies_above_the_error_of_full_solves(StudySides sides, StudySampling sampling, TimeScheme scheme)
    {
        StudyResult result = (Box with { Sides = sides, Degree = 2, Sampling = sampling, Scheme = scheme }).Run();
        ParametricModel model = result.Model!;
        double[] ratios =
        [
            .. from point in model.Box.TestPoints(30, seed: 5)
            let at = model.Box.At(point)
            let truth = (model.Box.CaseAt(result.Case, at) with { Modes = [], Threads = 1 }).Assemble()
            let price = truth.Snapshots().Column(Box.Steps - 1).ToArray().Zip(truth.Probe(), (u, p) => u * p).Sum()
            let reduced = model.PriceAt(at)
            select reduced.ErrorEstimate / Math.Abs(reduced.Price / price - 1),
        ];

        Assert.InRange(ratios.Min(), 1, 30);
        Assert.InRange(ratios.Order().ElementAt(15), 1, 30);
        Assert.Equal(9, model.Samples.Select(sample => sample["kappa"]).Distinct().Count());
        Assert.All(result.Unseen, run => Assert.Equal(run.Method == "pod", run.ErrorEstimate >= run.RelativePriceError));
    }

    [Theory]
    [InlineData(StudySides.Paper)]
    [InlineData(StudySides.Natural)]
    public void The_terms_add_up_to_the_operator(StudySides sides)
    {
        StudyCase study = Box with { Sides = sides, Dividend = 0.03, Vary = StudyCase.NothingVaried };
        FullOrderModel system = study.Assemble();
        HestonModel m = study.Model;
        double[] weights = [1, m.Sigma * m.Sigma, m.Rho * m.Sigma, m.Kappa, m.Kappa * m.Theta, study.Rate, study.Dividend];

        Support.AssertClose(
            system.Stiffness.Values.ToArray(),
            Enumerable.Range(0, system.Stiffness.Values.Length)
                .Select(k => weights.Zip(system.Terms, (w, term) => w * term.Values[k]).Sum()),
            1e-7
        );
    }

    [Fact]
    public void Its_terms_are_the_projections_of_the_full_ones_and_it_survives_its_file()
    {
        ParametricModel trained = Box.Run().Model!;
        trained.Save(_path);
        ParametricModel model = ParametricModel.Load(_path);

        Assert.Equal(trained.Price(Point), model.Price(Point));
        Assert.Equal(model.Price(Point).Price, model.PriceAlone(Point), 1e-13);
        Assert.Equal(trained.Samples, model.Samples);
        Assert.Equal(Box.Vary, model.Ranges);
        Assert.Equal(-0.3 * 0.25, model.Weights(Point)[2]);
        FullOrderModel system = Box.Assemble();
        double[] image = new double[system.Unknowns];
        foreach ((int index, SparseMatrix term) in system.Terms.Index())
        {
            term.Multiply(model.Mode(3), image);
            Assert.Equal(image.Zip(model.Mode(1).ToArray(), (a, b) => a * b).Sum(), model.Term(index)[1 + 3 * model.Modes], 1e-8);
        }
    }

    /// <summary>The price is that of NumPy's steps on the file's arrays.</summary>
    [Fact]
    public void A_stored_model_of_version_1_opens()
    {
        ParametricModel model = ParametricModel.Load(Support.DataFile("parametric-v1.npz"));
        Assert.Equal(-0.2939112244027482, model.Price(new Dictionary<string, double> { ["kappa"] = 2.2 }).Price, 1e-10);
    }

    [Theory]
    [InlineData("kappa", 3.5)]
    [InlineData("kappa", double.NaN)]
    [InlineData("sigma", 0.4)]
    public void A_query_outside_the_box_is_refused(string name, double value)
    {
        ParametricModel model = ParametricModel.Load(Support.DataFile("parametric-v1.npz"));
        InvalidInputException Refusal(Dictionary<string, double> at) => Assert.Throws<InvalidInputException>(() => model.Price(at));
        Assert.Equal(name, Refusal(new() { [name] = value }).Field);
        Assert.Equal(ErrorCode.Missing, Refusal([]).Code);
    }

    [Fact]
    public void A_damaged_file_is_refused()
    {
        byte[] whole = File.ReadAllBytes(Support.DataFile("parametric-v1.npz"));
        byte[] flipped = [.. whole];
        flipped[whole.AsSpan().IndexOf("stiffness_kappa.npy"u8) + 200] ^= 1;
        foreach (byte[] damaged in (byte[][])[whole[..(whole.Length / 2)], flipped, "kappa,2"u8.ToArray()])
        {
            File.WriteAllBytes(_path, damaged);
            Assert.Equal(ErrorCode.Unreadable, Assert.Throws<InvalidInputException>(() => ParametricModel.Load(_path)).Code);
        }
    }
}
