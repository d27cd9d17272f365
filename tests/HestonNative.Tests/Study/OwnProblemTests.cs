using HestonNative.Benchmarks;
using HestonNative.Numerics.Sparse;
using HestonNative.Study;

namespace HestonNative.Tests.Study;

/// <summary>The defaults of a problem of one's own, its schemes, and its payoffs on one LU.</summary>
public class OwnProblemTests
{
    private static readonly StudyCase Own = StudyCase.Paper(StudyKind.European) with
    {
        Model = new(0.04, 2, 0.04, 0.3, -0.5),
        Modes = [],
    };

    private static readonly StudyCase Coarse = Own with { CellsV = 4, CellsX = 12, Degree = 2, Step = 0.05 };

    /// <summary>
    /// Seed 41 is a digital on the sharp front of a strong correlation, which needs second order and a finer mesh.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(23)]
    [InlineData(30)]
    [InlineData(41)]
    [Trait("Needs", "NativeSpeed")]
    public void The_default_price_is_near_fouriers(int seed)
    {
        using FullOrderRun run = FullOrderRun.Refined(OwnStudies.Draw(seed).Prepared(), SparseSolver.Select("auto"), 1, default);
        Assert.InRange(run.Result.RelativeError, 0, 0.003);
    }

    [Fact]
    public void Systems_with_different_parameters_have_one_basis_or_are_refused()
    {
        StudyCase paper = StudyCase.Paper(StudyKind.European);
        FullOrderModel first = (paper with { Model = paper.Model }).Assemble(),
            second = (paper with { Model = new(0.3, 1, 0.1, 1, 0.2), Rate = 0.07 }).Assemble();
        Assert.Equal(first.Vertices, second.Vertices);
        Assert.Equal(first.Initial(), second.Initial());
        Assert.Equal(first.Case.Step, second.Case.Step);

        StudyCase sticky = Own with { Model = new(0.04, 0.5, 0.04, 1, 0) };
        Remedy remedy = Assert.Single(Assert.Throws<InvalidInputException>(sticky.Assemble).Remedies);
        Assert.Equal(new("weight_power", "-0.96"), remedy);
        Assert.Equal(-0.96, (sticky with { WeightPower = -0.96 }).Assemble().Case.WeightPower);
        Assert.Equal("v_range", Assert.Throws<InvalidInputException>((Own with { Model = new(4, 2, 1, 1, 0) }).Assemble).Field);
    }

    /// <summary>
    /// On a narrow domain the price feels the sides' data, which each stage must take at its own time. Data that change so near
    /// cost any such scheme some of its third order.
    /// </summary>
    [Theory]
    [InlineData(TimeScheme.Euler, 1, 0.9, 1.1)]
    [InlineData(TimeScheme.Sdirk2, 1, 1.85, 2.15)]
    [InlineData(TimeScheme.Sdirk3, 1, 2.3, 3.15)]
    [InlineData(TimeScheme.Sdirk3, 3, 2.85, 3.15)]
    public void Each_scheme_has_its_order(TimeScheme scheme, double reach, double least, double most)
    {
        StudyCase study = Coarse with { Scheme = scheme, LogSpotRange = new(-reach, reach), Rate = 0.1 };
        study = reach > 1 ? study : study with { Sides = StudySides.Paper };
        IReadOnlyList<ProfileRow> rows = ProfileRow.Measure(((double[])[40, 100, 200]).Select(n => study with { Step = 1 / n }));
        Assert.Null(rows[1].ObservedOrder);
        Assert.InRange(rows[2].ObservedOrder!.Value, least, most);
    }

    /// <summary>The error at one point wavers with the mesh, so the worst of several spots is taken.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [Trait("Needs", "NativeSpeed")]
    public void Each_degree_has_its_order_against_fourier(int degree)
    {
        double Error(int cells)
        {
            StudyCase study = Own with { Degree = degree, CellsV = cells, CellsX = 2 * cells };
            study = study with { Scheme = TimeScheme.Sdirk3, Step = 0.01 };
            var problem = new StudyProblem(study);
            double[] state = study.Assemble().Snapshots().Column(study.Steps - 1).ToArray();
            return (
                from i in Enumerable.Range(-10, 21)
                from variance in (double[])[0.03, 0.04, 0.055, 0.07]
                let at = study with { Spot = Math.Exp(0.021 * i), Model = study.Model with { V0 = variance } }
                select Math.Abs(problem.Space.Evaluate(state, variance, at.X) - problem.Payoff.Price(at, default))
            ).Max();
        }

        Assert.InRange(Math.Log2(Error(7) / Error(14)), degree + 0.4, degree + 2.5);
    }

    [SkippableTheory]
    [MemberData(nameof(Support.SparseBackends), MemberType = typeof(Support))]
    public void Payoffs_that_are_stepped_together_get_their_own_prices(string backend)
    {
        foreach (StudySides sides in Enum.GetValues<StudySides>())
        {
            StudyCase study = Coarse with
            {
                Sides = sides,
                Scheme = TimeScheme.Sdirk2,
                LogSpotRange = new(-1, 1),
                Strikes = [.. Enumerable.Range(0, 11).Select(k => 1.3 - 0.05 * k)],
            };
            using var together = new FullOrderRun(study, Support.Sparse(backend), 1);
            using BlockSparseMatrix matrix = together.Problem.Matrix(1);
            using ISparseLu lu = StudyMarcher.Factor(study, matrix, SparseSolver.Select("managed"));
            Assert.All(together.Result.Payoffs, priced =>
            {
                StudyPayoff payoff = StudyPayoff.Of(study, priced.Strike);
                var alone = new StudyMarcher(together.Problem, lu, [payoff]);
                together.Problem.InitialState(payoff).CopyTo(alone.States, 0);
                Enumerable.Range(0, study.Steps).ToList().ForEach(alone.Advance);
                Assert.Equal(alone.States.Zip(together.Probe, (u, p) => u * p).Sum(), priced.Price, 1e-11);
                Assert.Equal(priced.FourierPrice, priced.Price, 0.01);
            });
        }
    }

    [Theory]
    [InlineData(TimeScheme.Sdirk2)]
    [InlineData(TimeScheme.Sdirk3)]
    public void Pod_and_the_stepper_follow_the_scheme(TimeScheme scheme)
    {
        StudyCase study = Coarse with { Scheme = scheme, Strikes = [0.9, 1, 1.1] };
        StudyResult reduced = (study with { Modes = [4, 30] }).Run();
        FullOrderModel model = study.Assemble();
        using FullOrderStepper stepper = model.Factor();
        double[] state = model.Initial();
        Enumerable.Range(1, study.Steps).ToList().ForEach(step => stepper.Advance(state, step));

        Support.AssertClose(state, reduced.Snapshot(study.Steps).ToArray(), 1e-11);
        Support.AssertClose(state, study.Run().Snapshot(study.Steps).ToArray(), 1e-11);
        Assert.InRange(reduced.Methods[0].Runs[^1].RelativePriceError, 0, 1e-5);
        Assert.All(reduced.Runs, run => Assert.InRange(run.Speedup, run.SpeedupRange.Low, run.SpeedupRange.High));
    }
}
