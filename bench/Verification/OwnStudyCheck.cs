using HestonNative.Data;
using HestonNative.Numerics.Sparse;
using HestonNative.Study;
using MathNet.Numerics.Statistics;

namespace HestonNative.Benchmarks;

/// <summary>The price that a study's defaults give for seeded problems of one's own, against Fourier's.</summary>
internal static class OwnStudyCheck
{
    private const double Tolerance = 0.003;

    public static bool Run(int count)
    {
        (int Seed, StudyCase Case, double Error)[] runs = [.. Enumerable.Range(0, count).Select(Solve)];
        Output.Table(
            "Relative errors of a study's default price, and the worst problems",
            ["seed", "case", "maturity", "strike", "price", "Feller", "v0", "rho", "scheme", "steps", "error"],
            runs.OrderByDescending(run => run.Error)
                .Take(8)
                .Select(Value[] (run) =>
                    [
                        run.Seed,
                        Words.Of(run.Case.Kind),
                        run.Case.Maturity,
                        run.Case.Strike,
                        TruePrice(run.Case),
                        run.Case.Model.Dynamics.FellerRatio,
                        run.Case.Model.V0,
                        run.Case.Model.Rho,
                        Words.Of(run.Case.Scheme),
                        run.Case.Steps,
                        run.Error,
                    ]
                )
        );
        Console.WriteLine(
            $"The median is {runs.Select(run => run.Error).Median():G2}, {runs.Count(run => !(run.Error <= Tolerance))} "
                + $"of {count} miss {Tolerance}, {runs.Count(run => run.Case.Scheme != TimeScheme.Euler)} needed second order, "
                + $"and {runs.Count(run => run.Case.Degree > NaturalSpace.Degree)} a finer mesh."
        );
        return runs.All(run => run.Error <= Tolerance);
    }

    private static double TruePrice(StudyCase study) => StudyPayoff.Of(study, study.Strike).Price(study, default);

    private static (int, StudyCase, double) Solve(int seed)
    {
        using FullOrderRun run = FullOrderRun.Refined(OwnStudies.Draw(seed).Prepared(), SparseSolver.Select("auto"), 1, default);
        return (seed, run.Case, run.Result.RelativeError);
    }
}
