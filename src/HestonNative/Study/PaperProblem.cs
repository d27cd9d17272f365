using HestonNative.Models;
using HestonNative.Numerics.Sparse;
using HestonNative.Sipg;

namespace HestonNative.Study;

/// <summary>The paper's full-order system: uniform cells, no weight, and its boundary conditions with the misprints corrected.</summary>
internal sealed class PaperProblem
{
    private readonly StudyCase _case;
    private readonly Assembler _assembler;
    private readonly Coefficients _operation;
    private readonly (BoundaryLoad Load, Func<double, double, double, double> Data)[] _loads;

    public PaperProblem(StudyCase study)
    {
        _case = study;
        var grid = new TensorGrid(
            TensorGrid.Uniform(StudyCase.LowV, StudyCase.HighV, study.CellsV),
            TensorGrid.Uniform(-StudyCase.HalfWidth, StudyCase.HalfWidth, study.CellsX),
            Rising: true
        );
        Space = new DgSpace(grid, study.Degree);
        _operation = Coefficients.Heston(study.Model.Dynamics, study.Rate, study.Dividend, 0);
        _assembler = new Assembler(
            Space,
            study.Kind == StudyKind.European
                ? new Sides(Condition.Dirichlet, Condition.Dirichlet, Condition.Dirichlet, Condition.Flux)
                : new Sides(Condition.ZeroDerivative, Condition.ZeroDerivative, Condition.Dirichlet, Condition.Dirichlet)
        );
        _loads = [.. BoundaryData().Select(side => (_assembler.Load(side.Key, _operation), side.Value))];
    }

    public DgSpace Space { get; }

    public BlockSparseMatrix Matrix(int threads) => _assembler.Matrix(_operation, threads);

    public double[] InitialState()
    {
        OptionContract contract = _case.Contract;
        double[] state = new double[Space.Size];
        double[] kinks = [Math.Log(1 - contract.Wing / contract.Strike), 0, Math.Log(1 + contract.Wing / contract.Strike)];
        new Projector(Space).Project((_, x) => contract.Payoff(contract.Strike * Math.Exp(x)), [.. kinks.Distinct()], state);
        return state;
    }

    public void AddLoad(double time, double scale, Span<double> target)
    {
        foreach ((BoundaryLoad load, Func<double, double, double, double> data) in _loads)
        {
            load.Add((v, x) => scale * data(time, v, x), target);
        }
    }

    /// <summary>The data of the sides where they are not zero, as functions of (τ, v, x).</summary>
    private Dictionary<Side, Func<double, double, double, double>> BoundaryData()
    {
        (double rate, double dividend) = (_case.Rate, _case.Dividend);
        double Share(double time, double x) => Math.Exp(x - dividend * time);
        double CallAtLowV(double time, double x)
        {
            double forward = x + (rate - dividend) * time;
            return Math.Exp(-rate * time)
                * (Math.Max(Math.Exp(forward) - 1, 0) + BlackScholes.TimeValue(forward, Math.Sqrt(StudyCase.LowV * time)));
        }

        return _case.Kind switch
        {
            StudyKind.European => new()
            {
                [Side.LowV] = (time, _, x) => CallAtLowV(time, x),
                [Side.HighV] = (time, _, x) => Share(time, x),
                [Side.LowX] = (time, v, x) =>
                    double.Lerp(CallAtLowV(time, x), Share(time, x), (v - StudyCase.LowV) / (StudyCase.HighV - StudyCase.LowV)),
                [Side.HighX] = (time, v, x) => v * Share(time, x) / 2,
            },
            StudyKind.Digital => new() { [Side.HighX] = (time, _, _) => Math.Exp(-rate * time) },
            _ => [],
        };
    }
}
