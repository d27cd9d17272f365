using System.Numerics.Tensors;
using HestonNative.Data;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Interop;
using HestonNative.Numerics.Sparse;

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
            phases.Add(
                [
                    system.Name,
                    matrix.Size,
                    1e3 * assembly,
                    1e3 * ours.First,
                    1e3 * ours.Solve,
                    1e3 * theirs.First,
                    1e3 * theirs.Solve,
                    Total(theirs) / Total(ours),
                    assembly / theirs.First,
                ]
            );

            // Streaming is a sum over as many numbers as the factors hold, so it meets the same level of cache.
            HestonLu.Sizes sizes = native.Measure(matrix.Pattern, matrix.BlockSize);
            double[] stream = [.. Enumerable.Repeat(1.0, (int)sizes.Factors)];
            double streaming = Output.Fastest(() => TensorPrimitives.Sum<double>(stream));
            shares.Add(
                [
                    system.Name,
                    8e-6 * sizes.Factors,
                    1e3 * ours.Again,
                    1e-9 * sizes.Flops / ours.Again,
                    sizes.Flops / ours.Again / dgemm,
                    8e-9 * sizes.Factors / ours.Solve,
                    streaming / ours.Solve,
                ]
            );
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
