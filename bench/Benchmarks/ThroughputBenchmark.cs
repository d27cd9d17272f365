using HestonNative.Data;
using HestonNative.Numerics.Sparse;
using HestonNative.Study;

namespace HestonNative.Benchmarks;

/// <summary>The paper's call with many payoffs on one LU, and on a large mesh with two threads.</summary>
internal static class ThroughputBenchmark
{
    private static readonly StudyCase Call = StudyCase.Paper(StudyKind.European) with
    {
        Sides = StudySides.Paper,
        Modes = [],
        Threads = 1,
    };

    private static IEnumerable<string> OwnBackends =>
        ((string[])["native", "managed"]).Where(name => SparseSolver.Find(name) is not null);

    public static void Payoffs() =>
        Output.Table(
            "Payoffs on one LU of the paper's call, on one thread",
            ["back end", "payoffs", "steps ms", "over one payoff's", "with assembly and LU"],
            from backend in OwnBackends
            let one = Solve(Call, backend)
            from count in (int[])[8, 16, 32]
            let many = Solve(WithStrikes(count), backend)
            select (Value[])
                [
                    backend,
                    count,
                    1e3 * many.StepSeconds,
                    many.StepSeconds / one.StepSeconds,
                    Total(many) / Total(one),
                ]
        );

    public static void Threads()
    {
        StudyCase large = Call with { CellsV = 290, CellsX = 580 };
        Output.Table(
            "One step on a large mesh",
            ["back end", "unknowns", "one thread, ms", "two threads, ms", "ratio"],
            from backend in OwnBackends
            let one = OneStep(large, backend)
            let two = OneStep(large with { Threads = 2 }, backend)
            select (Value[])[backend, 6 * large.CellsV * large.CellsX, 1e3 * one, 1e3 * two, one / two]
        );
    }

    /// <summary>The LU takes seconds, so it is made only once.</summary>
    private static double OneStep(StudyCase study, string backend)
    {
        var problem = new StudyProblem(study);
        using BlockSparseMatrix matrix = problem.Matrix(study.Threads);
        using ISparseLu lu = StudyMarcher.Factor(study, matrix, SparseSolver.Select(backend));
        var marcher = new StudyMarcher(problem, lu, [problem.Payoff]);
        return Output.Fastest(() => marcher.Advance(0), budgetSeconds: 1);
    }

    private static StudyCase WithStrikes(int count) =>
        Call with { Strikes = [.. Enumerable.Range(0, count).Select(k => 0.8 + 0.4 * k / count)] };

    private static double Total(FullOrderResult run) => run.AssembleSeconds + run.FactorSeconds + run.StepSeconds;

    private static FullOrderResult Solve(StudyCase study, string backend)
    {
        using var run = new FullOrderRun(study, SparseSolver.Select(backend));
        return run.Result;
    }
}
