using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.Sparse;
using HestonNative.Reduction;

namespace HestonNative.Study;

/// <summary>Runs the full-order model, then measures POD and the DMDs against it.</summary>
internal sealed class StudyRunner(StudyCase study, Action<double>? progress, CancellationToken cancellation)
{
    private const int FieldRows = 100,
        FieldColumns = 240;

    private readonly List<string> _warnings = [];
    private readonly SparseSolver _solver = Backends.Sparse(study.Backend);
    private readonly DenseAlgebra _algebra = Backends.Dense(study.Lapack, study.Backend);
    private readonly MemoryWatch _memory = new();
    private int _ticks;

    public StudyResult Run()
    {
        using FullOrderRun full = FullOrderRun.Refined(study, _solver, FullOrderRun.UsualTimedRuns, cancellation);
        if (full.Backend != _solver.Name)
        {
            _warnings.Add($"the {_solver.Name} LU failed its check, so {full.Backend} was used");
        }

        Tick();
        List<MethodResult> methods = study.IsReduced ? Replay(full) : [];
        UnseenRunner? box = study.Vary.Count == 0 ? null : new(full, _solver, _algebra, Tick, cancellation);
        List<ReducedResult> unseen = box?.Measure() ?? [];
        full.Result.Bytes = Math.Max(full.Result.Bytes, _memory.Rise);
        return new StudyResult
        {
            Case = full.Case,
            SparseBackend = full.Backend,
            DenseBackend = _algebra.Name,
            Full = full.Result,
            States = study.IsReduced ? full.Snapshots : null,
            Methods = methods,
            Unseen = unseen,
            Model = box?.Model,
            Warnings =
            [
                .. StudyDoubts.OfProblem(study, full.Result, _solver, cancellation),
                .. _warnings,
                .. StudyDoubts.OfGrowth(study, methods.SelectMany(method => method.Runs)),
                .. box?.Warnings ?? [],
            ],
        };
    }

    /// <summary>Collecting copies of the snapshots bounds the memory, and keeps that pause out of the timings.</summary>
    private void Collect()
    {
        _memory.Look();
        GC.Collect(2, GCCollectionMode.Forced, blocking: true);
    }

    private void Tick()
    {
        _memory.Look();
        progress?.Invoke(++_ticks / (1.0 + (study.IsReduced ? ReducedModel.Methods.Length : 0) + UnseenRunner.Ticks(study)));
    }

    /// <summary>The models that are built from the run itself.</summary>
    private List<MethodResult> Replay(FullOrderRun full)
    {
        IReadOnlyList<int>? counts = study.Modes;
        List<MethodResult> methods = [];
        foreach ((string name, DmdVariant? variant) in ReducedModel.Methods)
        {
            Collect();
            int most = counts?.Max() ?? (study.EnergyTolerance is null ? StudyCase.DefaultModes : StudyCase.MostModes);
            (ReducedFamily family, Timed shared) = Timing.Warm(
                () =>
                    variant is { } kind
                        ? ReducedFamily.ForDmd(full, kind, most, _algebra)
                        : ReducedFamily.ForPod(full, most, _algebra),
                _ => Collect()
            );
            counts = study.EnergyTolerance is not null && variant is null ? [family.Basis.Columns] : counts;
            _warnings.AddRange(SnapshotMatrix.RankWarning(counts?.Max(), family.Rank).Select(warning => $"{name}: {warning}"));
            int[] sizes =
            [
                .. (counts ?? Enumerable.Range(1, StudyCase.DefaultModes))
                    .Select(count => Math.Min(count, family.Basis.Columns))
                    .Distinct()
                    .Order(),
            ];
            int shown = sizes.MinBy(size => Math.Abs(size - study.FieldModes[methods.Count]));
            methods.Add(Sweep(name, full, family, shared.Seconds, sizes, shown));
            Tick();
        }

        return methods;
    }

    private MethodResult Sweep(string name, FullOrderRun full, ReducedFamily family, double sharedSeconds, int[] sizes, int shown)
    {
        var yardstick = new Yardstick(full.Snapshots, full.Result.Price, family.Basis, _algebra);
        double snapshotSeconds = full.OnePayoff.Seconds * study.TrainingSteps / study.Steps;
        List<ReducedResult> runs = [];
        foreach (int modes in sizes)
        {
            cancellation.ThrowIfCancellationRequested();
            (ReducedModel model, Timed fit) = Timing.Warm(() => family.Build(modes), runs: runs.Count == 0 ? 2 : 1);
            ModelErrors errors = yardstick.Measure(model);
            runs.Add(model.Report(name, errors, family.Basis, full.OnePayoff, snapshotSeconds, sharedSeconds + fit.Seconds));
        }

        ReducedModel detailed = family.Build(shown);
        double[] field = new double[full.Start.Length];
        SmallKernels.Product(family.Basis.Values, detailed.Final(), field);
        TensorPrimitives.Subtract(field, full.Snapshots.Column(study.Steps - 1), field);
        return new MethodResult
        {
            Method = name,
            Rank = family.Rank,
            SingularValues = family.SingularValues,
            Runs = runs,
            ShownModes = shown,
            ErrorField = Sample(full, field),
            ErrorByStep = yardstick.Measure(detailed).ByStep,
            Spectrum = detailed.Spectrum,
            Pod = family.Pod,
            MakeDmd = family.LargestDmd,
        };
    }

    private double[,] Sample(FullOrderRun full, double[] field)
    {
        (ParameterRange v, ParameterRange x) = (study.VarianceRange, study.LogSpotRange);
        double[,] samples = new double[FieldRows, FieldColumns];
        for (int i = 0; i < FieldRows; i++)
        {
            for (int j = 0; j < FieldColumns; j++)
            {
                samples[i, j] = full.Problem.Space.Evaluate(
                    field,
                    double.Lerp(v.Low, v.High, (i + 0.5) / FieldRows),
                    double.Lerp(x.Low, x.High, (j + 0.5) / FieldColumns)
                );
            }
        }

        return samples;
    }
}
