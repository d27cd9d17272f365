using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Sparse;
using HestonNative.Reduction;

namespace HestonNative.Study;

/// <summary>Runs the full-order model, then measures POD and both DMDs against it.</summary>
internal sealed class StudyRunner(StudyCase study, CancellationToken cancellation)
{
    private const int FieldRows = 100,
        FieldColumns = 240;

    private readonly List<string> _warnings = [];
    private readonly SparseSolver _solver = Backends.Sparse(study.Backend);
    private readonly DenseAlgebra _algebra = Backends.Dense(study.Lapack, study.Backend);

    public StudyResult Run(IProgress<double>? progress)
    {
        using var full = new FullOrderRun(study, _solver, study.Threads, cancellation);
        if (full.Backend != _solver.Name)
        {
            _warnings.Add($"the {_solver.Name} LU failed its check, so {full.Backend} was used");
        }

        IReadOnlyList<int>? counts = study.Modes;
        int Most() => counts?.Max() ?? (study.EnergyTolerance is null ? StudyCase.DefaultModes : StudyCase.MostModes);
        (string Name, Func<ReducedFamily> Build)[] families =
        [
            ("pod", () => ReducedFamily.ForPod(full, Most(), _algebra)),
            ("dmd-tu", () => ReducedFamily.ForDmd(full, DmdVariant.Exact, Most(), _algebra)),
            ("dmd-chen", () => ReducedFamily.ForDmd(full, DmdVariant.Chen, Most(), _algebra)),
        ];
        List<MethodResult> methods = [];
        foreach ((string name, Func<ReducedFamily> build) in families)
        {
            Collect();
            progress?.Report((methods.Count + 1) / 4.0);
            (ReducedFamily family, double seconds) = Timing.Warm(build, _ => Collect());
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

        WarnOfGrowth(methods);
        return new StudyResult
        {
            Case = study,
            SparseBackend = full.Backend,
            DenseBackend = _algebra.Name,
            Full = full.Result,
            Methods = methods,
            Warnings = _warnings,
        };
    }

    /// <summary>Collecting copies of the snapshots bounds the memory, and keeps that pause out of the timings.</summary>
    private static void Collect() => GC.Collect(2, GCCollectionMode.Forced, blocking: true);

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
            coordinates = _algebra.Multiply(family.Basis, snapshots, transposeA: true);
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
            (ReducedModel model, double seconds) = Timing.Warm(() => family.Build(modes), runs: 2);
            DenseMatrix history = model.History(),
                error = coordinates.Copy();
            for (int k = 0; k < error.Columns; k++)
            {
                TensorPrimitives.Subtract(error.Column(k)[..modes], history.Column(k), error.Column(k));
            }

            double price = model.Price(),
                frobenius = Math.Sqrt(outside + TensorPrimitives.SumOfSquares(error.Values)) / size;
            (double offline, double online, double steps) = (
                sharedSeconds + seconds,
                Timing.Repeated(() => model.Price()),
                full.Result.StepSeconds
            );
            runs.Add(
                new ReducedResult
                {
                    Method = name,
                    Modes = modes,
                    Price = price,
                    RelativePriceError = Math.Abs(price - full.Result.Price) / Math.Max(Math.Abs(full.Result.Price), 1e-300),
                    RelativeFrobeniusError = frobenius,
                    OfflineSeconds = offline,
                    OnlineSeconds = online,
                    OnlineFieldSeconds = Timing.Repeated(() => SmallKernels.Product(family.Basis.Values, model.Final(), field)),
                    GrowingModes = model.GrowingModes,
                    Speedup = steps / online,
                    BreakEvenQueries = online < steps ? Math.Ceiling((steps + offline) / (steps - online)) : null,
                }
            );
        }

        ReducedModel detailed = family.Build(shown);
        SmallKernels.Product(family.Basis.Values, detailed.Final(), field);
        TensorPrimitives.Subtract(field, snapshots.Column(snapshots.Columns - 1), field);
        return new MethodResult
        {
            Method = name,
            Rank = family.Rank,
            SingularValues = family.SingularValues,
            Runs = runs,
            ShownModes = shown,
            ErrorField = Sample(full, field),
            Spectrum = detailed.Spectrum,
        };
    }

    private void WarnOfGrowth(List<MethodResult> methods)
    {
        ReducedResult[] fitted = [.. methods.Where(method => method.Spectrum.Count > 0).SelectMany(method => method.Runs)];
        if (fitted.Count(run => run.GrowingModes > 0) is > 0 and var growing)
        {
            _warnings.Add(
                $"{growing} of the {fitted.Length} DMD models have a mode that grows with time, although the true solution has none. "
                    + "Their errors up to the maturity are as shown, but they would drift if you used them beyond it"
            );
        }
    }
}
