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
        ((Problem, Matrix, Start), double assemble) = Timing.Warm(
            () => Assemble(study, threads),
            earlier => earlier.Matrix.Dispose()
        );
        (ISparseLu lu, double factor) = Timing.Warm(() => Factor(solver, threads), earlier => earlier.Dispose());
        using ISparseLu owned = lu;
        var room = new DenseMatrix(Start.Length, study.Steps);
        (Snapshots, double steps) = Timing.Warm(() =>
            BackwardEuler.March(lu, Start, Problem.AddLoad, study.Step, room, cancellation)
        );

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
                ? new FullOrderResult
                {
                    Unknowns = Problem.Space.Size,
                    Price = price,
                    FourierPrice = exact.Price,
                    AssembleSeconds = assemble,
                    FactorSeconds = factor,
                    StepSeconds = steps,
                }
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

    private static (PaperProblem Problem, BlockSparseMatrix Matrix, double[] Start) Assemble(StudyCase study, int threads)
    {
        var problem = new PaperProblem(study);
        return (problem, problem.Matrix(threads), problem.InitialState());
    }

    private ISparseLu Factor(SparseSolver solver, int threads)
    {
        ISparseLu lu = solver.Analyze(Matrix.Pattern.Unanalysed(), Matrix.BlockSize, threads);
        lu.Factor(Matrix, 1, Case.Step);
        return lu;
    }
}
