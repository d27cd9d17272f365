using BenchmarkDotNet.Attributes;
using HestonNative.Numerics.Sparse;

namespace HestonNative.Benchmarks.Micro;

[MemoryDiagnoser]
public class SparseBenchmarks
{
    private TimedSystem _system = null!;
    private BlockSparseMatrix _matrix = null!;
    private ISparseLu _lu = null!;
    private double[] _vector = [];

    public static IEnumerable<string> Present =>
        ((string[])["native", "umfpack", "pardiso", "managed"]).Where(name => SparseSolver.Find(name) is not null);

    [ParamsSource(nameof(Present))]
    public string Backend { get; set; } = "";

    [Params("paper", "graded")]
    public string System { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        _system = System == "paper" ? TimedSystem.Paper() : TimedSystem.Graded();
        _matrix = _system.Assemble();
        (_lu, _vector) = (SparseSolver.Select(Backend).Analyze(_matrix.Pattern, _matrix.BlockSize), new double[_matrix.Size]);
        Factor();
    }

    [Benchmark]
    public void Assemble() => _system.Assemble().Dispose();

    [Benchmark]
    public void Factor() => _lu.Factor(_matrix, 1, _system.Shift);

    [Benchmark]
    public void Solve()
    {
        Array.Fill(_vector, 1);
        _lu.Solve(_vector);
    }
}
