using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Sparse;
using HestonNative.Sipg;

namespace HestonNative.Study;

/// <summary>A study's full-order system u′ + A u = B g(t).</summary>
internal sealed class StudyProblem
{
    private readonly Assembler _assembler;

    public StudyProblem(StudyCase study)
    {
        Case = study;
        Payoff = StudyPayoff.Of(study, study.Strike);
        Space = new DgSpace(study.IsNatural ? NaturalSpace.Grid(study) : UniformGrid(study), study.Degree, study.WeightPower);
        Coefficients heston = Coefficients.Heston(study.Model.Dynamics, study.Rate, study.Dividend, Space.Power);
        Operation = heston with { Upwinding = study.Upwinding };
        _assembler = new Assembler(Space, BoundaryData.ConditionsOf(study));
        Load = LoadOf(Operation);
        Data = new(study, Load.Points);
    }

    public StudyCase Case { get; }

    /// <summary>The one that the snapshots belong to.</summary>
    public StudyPayoff Payoff { get; }

    public DgSpace Space { get; }

    public Coefficients Operation { get; }

    /// <summary>B.</summary>
    public BoundaryLoad Load { get; }

    /// <summary>g.</summary>
    public BoundaryData Data { get; }

    public BlockSparseMatrix Matrix(int threads) => _assembler.Matrix(Operation, threads);

    public BlockSparseMatrix MatrixOf(Coefficients operation) => _assembler.Matrix(operation, Case.Threads);

    public BoundaryLoad LoadOf(Coefficients operation) => _assembler.Load(operation, BoundaryData.SidesOf(Case));

    public double[] InitialState(StudyPayoff payoff)
    {
        double[] state = new double[Space.Size];
        double strike = Case.Strike;
        new Projector(Space).Project((_, x) => payoff.At(strike * Math.Exp(x)), payoff.Kinks(strike), state);
        return state;
    }

    /// <summary>The vector whose product with a state is the price.</summary>
    public double[] Probe() => Space.Probe(Case.Model.V0, Case.X);

    /// <summary>g at the time of each stage of each step, as columns.</summary>
    public DenseMatrix DataByStage()
    {
        var data = new DenseMatrix(Data.Count, Case.Steps * Case.Tableau.Stages);
        for (int stage = 0; stage < data.Columns; stage++)
        {
            Data.Write([Payoff], Case.Tableau.TimeOf(stage) * Case.Step, 1, data.Column(stage));
        }

        return data;
    }

    private static TensorGrid UniformGrid(StudyCase study) =>
        new(
            TensorGrid.Uniform(study.VarianceRange.Low, study.VarianceRange.High, study.CellsV),
            TensorGrid.Uniform(study.LogSpotRange.Low, study.LogSpotRange.High, study.CellsX),
            Rising: true
        );
}
