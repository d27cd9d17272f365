using HestonNative.Numerics.Sparse;
using HestonNative.Study;

namespace HestonNative.Tests.Reduction;

public class StudyTests
{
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

        Assert.All(result.Methods, method => Assert.Equal(method.Rank, method.Runs[^1].Modes));
        Assert.Equal(3, result.Warnings.Count(warning => warning.Contains("numerical rank", StringComparison.Ordinal)));
    }

    [SkippableTheory]
    [MemberData(nameof(Support.SparseBackends), MemberType = typeof(Support))]
    public void Back_ends_agree_on_the_full_order_price(string backend)
    {
        StudyCase study = StudyCase.Paper(StudyKind.European) with { CellsV = 24, CellsX = 48 };
        using FullOrderRun run = new(study, Support.Sparse(backend), 2),
            managed = new(study, SparseSolver.Select("managed"), 1);
        Assert.Equal(managed.Result.Price, run.Result.Price, 1e-10);
    }
}
