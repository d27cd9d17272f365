using System.Numerics.Tensors;
using HestonNative.Cli.Reports;
using HestonNative.Data;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Interop;
using HestonNative.Numerics.Sparse;
using HestonNative.Study;
using MathNet.Numerics.LinearAlgebra;

namespace HestonNative.Benchmarks;

/// <summary>The native LU against UMFPACK and against the machine's own rates, on one thread.</summary>
internal static class KernelBenchmark
{
    public static void Run()
    {
        var native = (NativeSparseSolver)SparseSolver.Select("native");
        DenseAlgebra algebra = DenseAlgebra.Select("auto");
        var square = new DenseMatrix(600, 600, [.. Enumerable.Range(0, 600 * 600).Select(i => Math.Sin(i))]);
        double dgemm = 2 * Math.Pow(600, 3) / Output.Fastest(() => algebra.Multiply(square, square));
        List<Value[]> phases = [],
            shares = [];
        foreach (TimedSystem system in (TimedSystem[])[TimedSystem.Graded(), TimedSystem.Paper(), TimedSystem.Paper(152, 303)])
        {
            using BlockSparseMatrix matrix = system.Assemble();
            double assembly = Output.Fastest(() => system.Assemble().Dispose());
            double Total(Phases run) => run.First + system.Solves * run.Solve;
            (Phases ours, Phases theirs) = Output.Paired(
                () => Time(native, system, matrix),
                () => Time(SparseSolver.Select("umfpack"), system, matrix),
                Total
            );
            phases.Add([
                system.Name,
                matrix.Size,
                1e3 * assembly,
                1e3 * ours.First,
                1e3 * ours.Solve,
                1e3 * theirs.First,
                1e3 * theirs.Solve,
                Total(theirs) / Total(ours),
                assembly / theirs.First,
            ]);

            // Streaming is a sum over as many numbers as the factors hold, so it meets the same level of cache.
            HestonLu.Sizes sizes = native.Measure(matrix.Pattern, matrix.BlockSize);
            double[] stream = [.. Enumerable.Repeat(1.0, (int)sizes.Factors)];
            double streaming = Output.Fastest(() => TensorPrimitives.Sum<double>(stream));
            shares.Add([
                system.Name,
                8e-6 * sizes.Factors,
                1e3 * ours.Again,
                1e-9 * sizes.Flops / ours.Again,
                sizes.Flops / ours.Again / dgemm,
                8e-9 * sizes.Factors / ours.Solve,
                streaming / ours.Solve,
            ]);
        }

        Output.Table(
            "Milliseconds; each LU includes ordering, analysis and its residual check",
            [
                "system",
                "unknowns",
                "assembly",
                "native LU",
                "native solve",
                "UMFPACK LU",
                "UMFPACK solve",
                "speed-up with solves",
                "assembly / UMFPACK LU",
            ],
            phases
        );
        Output.Table(
            $"The native LU ({HestonLu.BestInstructionSet()}) against dgemm at {1e-9 * dgemm:F0} Gflop/s ({(algebra as LapackAlgebra)?.Version})",
            ["system", "factors MB", "refactor ms", "Gflop/s", "share of dgemm", "solve GB/s", "share of streaming"],
            shares
        );

        CompareEigensolvers();
        StudyResult study = (StudyCase.Paper(StudyKind.European) with { Modes = [8], Threads = 1 }).Run();
        Output.Table(
            $"The paper's call at 8 modes, against {study.Full.StepSeconds:G3} s for the steps",
            ["method", "offline s", "online µs", "speed-up", "field µs", "break-even"],
            study.Runs.Select(run =>
                new Value[]
                {
                    run.Method,
                    run.OfflineSeconds,
                    1e6 * run.OnlineSeconds,
                    run.Speedup,
                    1e6 * run.OnlineFieldSeconds,
                    run.BreakEvenQueries,
                }
            )
        );
    }

    private static void CompareEigensolvers()
    {
        Value[] Row(int size)
        {
            // The Jacobi matrix of the Laguerre polynomials, which is the kind that every solve diagonalises.
            double[] centres = [.. Enumerable.Range(0, size).Select(k => 2.0 * k + 1)],
                couplings = [.. Enumerable.Range(1, size).Select(k => (double)k)];
            var matrix = Matrix<double>.Build.Dense(size, size, (i, j) => i == j ? centres[i]
                : Math.Abs(i - j) == 1 ? Math.Max(i, j)
                : 0);
            double[] identity = Matrix<double>.Build.DenseIdentity(size).ToColumnMajorArray();
            (double ours, double theirs) = Output.Paired(
                () => Timing.Repeated(() => Tridiagonal.Diagonalise([.. centres], [.. couplings], [.. identity], 1e-11), 0.05),
                () => Timing.Repeated(() => matrix.Evd(Symmetricity.Symmetric), 0.05)
            );
            return [size, 1e6 * ours, 1e6 * theirs, theirs / ours];
        }

        Output.Table(
            "The eigenvectors of a tridiagonal matrix",
            ["size", "ours µs", "Math.NET µs", "ratio"],
            [Row(4), Row(8), Row(16)]
        );
    }

    private static Phases Time(SparseSolver solver, TimedSystem system, BlockSparseMatrix matrix)
    {
        BlockPattern pattern = matrix.Pattern;
        double first = Output.Fastest(
            () =>
            {
                using ISparseLu fresh = solver.Analyze(pattern.Unanalysed(), matrix.BlockSize);
                fresh.Factor(matrix, 1, system.Shift);
            },
            1
        );
        using ISparseLu lu = solver.Analyze(pattern, matrix.BlockSize);
        double again = Output.Fastest(() => lu.Factor(matrix, 1, system.Shift), 1);
        double[] vector = new double[matrix.Size];
        return new(
            first,
            again,
            Output.Fastest(() =>
            {
                Array.Fill(vector, 1);
                lu.Solve(vector);
            })
        );
    }

    /// <summary>Seconds for a first factorisation, a later one and a solve.</summary>
    private readonly record struct Phases(double First, double Again, double Solve);
}
