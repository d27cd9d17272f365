using BenchmarkDotNet.Attributes;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.Study;

namespace HestonNative.Benchmarks.Micro;

/// <summary>Offline cost at 8 modes, on the snapshots of the paper's call.</summary>
[MemoryDiagnoser]
public class ReductionBenchmarks : IDisposable
{
    private const int Modes = 8;

    private FullOrderRun _full = null!;

    public static IEnumerable<string> Present =>
        ((string[])["mkl", "openblas", "managed"]).Where(name => DenseAlgebra.Find(name) is not null);

    [ParamsSource(nameof(Present))]
    public string Lapack { get; set; } = "";

    [GlobalSetup]
    public void Prepare() => _full = new FullOrderRun(StudyCase.Paper(StudyKind.European), SparseSolver.Select("auto"), 1);

    [GlobalCleanup]
    public void Dispose()
    {
        _full?.Dispose();
        GC.SuppressFinalize(this);
    }

    [Benchmark]
    public object Pod() => ReducedFamily.ForPod(_full, Modes, DenseAlgebra.Select(Lapack)).Build(Modes);

    [Benchmark]
    public object DmdTu() => ReducedFamily.ForDmd(_full, DmdVariant.Exact, Modes, DenseAlgebra.Select(Lapack)).Build(Modes);

    [Benchmark]
    public object DmdChen() => ReducedFamily.ForDmd(_full, DmdVariant.Chen, Modes, DenseAlgebra.Select(Lapack)).Build(Modes);
}
