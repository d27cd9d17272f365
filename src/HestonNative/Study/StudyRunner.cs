using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.Reduction;

namespace HestonNative.Study;

/// <summary>Runs the full-order model, then measures POD and both DMDs against it.</summary>
internal sealed class StudyRunner(SparseSolver solver, DenseAlgebra algebra, int threads, CancellationToken cancellation)
{
    private const int FieldRows = 100,
        FieldColumns = 240;

    private readonly List<string> _warnings = [];

    public StudyResult Run(StudyCase study, IProgress<double>? progress = null)
    {
        study.Validate(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

        // A small run first keeps compilation, library loading and starting threads out of the timings.
        StudyCase small = study with { CellsV = 8, CellsX = 136, Degree = 1, Step = study.Maturity / 2 };
        new FullOrderRun(small, solver, threads, cancellation).Dispose();
        using var full = new FullOrderRun(study, solver, threads, cancellation);
        if (full.Backend != solver.Name)
        {
            _warnings.Add($"the {solver.Name} LU failed its check, so {full.Backend} was used");
        }

        IReadOnlyList<int>? counts = study.Modes;
        int Most() => counts?.Max() ?? (study.EnergyTolerance is null ? StudyCase.DefaultModes : StudyCase.MostModes);
        (string Name, Func<ReducedFamily> Build)[] families =
        [
            ("pod", () => ReducedFamily.ForPod(full, Most(), algebra)),
            ("dmd-tu", () => ReducedFamily.ForDmd(full, DmdVariant.Exact, Most(), algebra)),
            ("dmd-chen", () => ReducedFamily.ForDmd(full, DmdVariant.Chen, Most(), algebra)),
        ];
        List<MethodResult> methods = [];
        foreach ((string name, Func<ReducedFamily> build) in families)
        {
            // Collecting the last method's copies of the snapshots bounds the memory, and keeps that pause out of the timings.
            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            progress?.Report((methods.Count + 1) / 4.0);
            (ReducedFamily family, double seconds) = Timing.Once(build);
            counts = study.EnergyTolerance is not null && name == "pod" ? [family.Basis.Columns] : counts;
            _warnings.AddRange(SnapshotMatrix.RankWarning(counts?.Max(), family.Rank).Select(warning => $"{name}: {warning}"));
            int[] sizes =
            [
                .. (counts ?? Enumerable.Range(1, StudyCase.DefaultModes))
                    .Select(count => Math.Min(count, family.Rank))
                    .Distinct()
                    .Order(),
            ];
            methods.Add(
                Sweep(name, full, family, seconds, sizes, sizes.MinBy(size => Math.Abs(size - study.FieldModes[methods.Count])))
            );
        }

        return new StudyResult(study, full.Backend, algebra.Name, full.Result, methods, _warnings);
    }

    private static double[,] Sample(FullOrderRun full, double[] field)
    {
        double[,] samples = new double[FieldRows, FieldColumns];
        for (int i = 0; i < FieldRows; i++)
        {
            for (int j = 0; j < FieldColumns; j++)
            {
                double v = double.Lerp(StudyCase.LowV, StudyCase.HighV, (i + 0.5) / FieldRows);
                samples[i, j] = full.Problem.Space.Evaluate(field, v, StudyCase.HalfWidth * (2 * (j + 0.5) / FieldColumns - 1));
            }
        }

        return samples;
    }

    private MethodResult Sweep(string name, FullOrderRun full, ReducedFamily family, double sharedSeconds, int[] sizes, int shown)
    {
        // The basis is orthonormal, so the Frobenius error is what lies outside it plus the error of the coordinates.
        DenseMatrix snapshots = full.Snapshots,
            coordinates = algebra.Multiply(family.Basis, snapshots, transposeA: true);
        double[] field = new double[snapshots.Rows];
        double outside = 0,
            size = TensorPrimitives.Norm(snapshots.Values);
        for (int k = 0; k < snapshots.Columns; k++)
        {
            SmallKernels.Product(family.Basis.Values, coordinates.Column(k), field);
            outside += Math.Pow(TensorPrimitives.Distance(field, snapshots.Column(k)), 2);
        }

        List<ReducedResult> runs = [];
        foreach (int modes in sizes)
        {
            cancellation.ThrowIfCancellationRequested();
            (ReducedModel model, double seconds) = Timing.Once(() => family.Build(modes));
            DenseMatrix history = model.History(),
                error = coordinates.Copy();
            for (int k = 0; k < error.Columns; k++)
            {
                TensorPrimitives.Subtract(error.Column(k)[..modes], history.Column(k), error.Column(k));
            }

            double price = model.Price(),
                frobenius = Math.Sqrt(outside + TensorPrimitives.SumOfSquares(error.Values)) / size;
            runs.Add(
                new ReducedResult(
                    name,
                    modes,
                    price,
                    Math.Abs(price - full.Result.Price) / Math.Max(Math.Abs(full.Result.Price), 1e-300),
                    frobenius,
                    sharedSeconds + seconds,
                    Timing.Repeated(() => model.Price()),
                    Timing.Repeated(() => SmallKernels.Product(family.Basis.Values, model.Final(), field)),
                    model.GrowingModes
                )
            );
        }

        if (runs.FindAll(run => run.GrowingModes > 0) is [_, ..] growing)
        {
            _warnings.Add(
                $"{name}: {growing.Count} of {runs.Count} models have growing modes, which limit how far past maturity they hold"
            );
        }

        ReducedModel detailed = family.Build(shown);
        SmallKernels.Product(family.Basis.Values, detailed.Final(), field);
        TensorPrimitives.Subtract(field, snapshots.Column(snapshots.Columns - 1), field);
        return new MethodResult(name, family.Rank, family.SingularValues, runs, shown, Sample(full, field), detailed.Spectrum);
    }
}
