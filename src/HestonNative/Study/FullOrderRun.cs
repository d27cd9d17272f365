using System.Diagnostics;
using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.TimeStepping;

namespace HestonNative.Study;

/// <summary>The full-order model, assembled, factored once and stepped to maturity, with the time of each phase.</summary>
internal sealed class FullOrderRun : IDisposable
{
    public FullOrderRun(StudyCase study, SparseSolver solver, int threads, CancellationToken cancellation = default)
    {
        Case = study;
        var clock = Stopwatch.StartNew();
        double Lap()
        {
            double seconds = clock.Elapsed.TotalSeconds;
            clock.Restart();
            return seconds;
        }

        Problem = new PaperProblem(study);
        Matrix = Problem.Matrix(threads);
        Start = Problem.InitialState();
        double assemble = Lap();
        using ISparseLu lu = solver.Analyze(Matrix.Pattern, Matrix.BlockSize, threads);
        lu.Factor(Matrix, 1, study.Step);
        double factor = Lap();
        Snapshots = BackwardEuler.Snapshots(lu, Start, Problem.AddLoad, study.Step, study.Steps, cancellation);
        double steps = Lap();

        (Backend, Probe) = (lu.Backend, Problem.Space.Probe(study.Model.V0, study.X));
        double price = TensorPrimitives.Dot(Probe, Snapshots.Column(study.Steps - 1));
        PriceResult exact = new HestonPricer(new PricerOptions { Backend = SparseBackend.Managed }).Price(
            study.Contract,
            new Market(study.Spot, study.Rate, study.Dividend),
            study.Model,
            cancellation
        );
        Result =
            Math.Abs(price) < 1e10
                ? new FullOrderResult(Problem.Space.Size, price, exact.Price, assemble, factor, steps)
                : throw new InvalidInputException(
                    "sigma",
                    "the paper's unweighted scheme is unstable for these parameters; price handles them"
                );
    }

    public StudyCase Case { get; }

    public PaperProblem Problem { get; }

    public BlockSparseMatrix Matrix { get; }

    public double[] Start { get; }

    public DenseMatrix Snapshots { get; }

    /// <summary>The vector whose product with a state is the price.</summary>
    public double[] Probe { get; }

    public string Backend { get; }

    public FullOrderResult Result { get; }

    public void Dispose() => Matrix.Dispose();
}
