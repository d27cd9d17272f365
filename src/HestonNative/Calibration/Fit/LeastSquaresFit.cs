using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.LeastSquares;

namespace HestonNative.Calibration;

/// <summary>The model that minimises an objective over a search space, from one start.</summary>
internal sealed class LeastSquaresFit : LevenbergMarquardt<LeastSquaresFit.Trial>
{
    // In volatility. A fit with errors this small is perfect, and would only creep along what the quotes leave open.
    private const double LeastError = 1e-8;

    // A search that comes this near a better fit is heading for it.
    private const double SameValley = 0.1;

    private readonly Trial? _rival;
    private Trial _best;

    private LeastSquaresFit(VolObjective objective, SearchSpace space, double[] point, Trial? rival)
    {
        Objective = objective;
        Space = space;
        _rival = rival;
        _best = Evaluate(point);
    }

    public VolObjective Objective { get; }

    public SearchSpace Space { get; }

    public HestonModel Model => _best.Model;

    /// <summary>The sum of squared errors.</summary>
    public double Cost => _best.Cost;

    public bool Converged { get; private set; }

    /// <summary>The fit whose cost set the weight of its changes, if one did.</summary>
    public LeastSquaresFit? Before { get; set; }

    /// <summary>The quotes' errors, and then the penalties.</summary>
    public double[] Errors => _best.Misfit.Errors;

    public double[] Point => _best.Point;

    /// <summary>In the search space's coordinates. Each call makes new ones.</summary>
    public NormalEquations Normal => Linearise(_best);

    /// <summary>A column for each error, in the same coordinates.</summary>
    public DenseMatrix Gradients => GradientsAt(_best);

    public static SearchLimits LimitsOf(VolObjective objective, SearchSpace space) =>
        new(MostSteps: 250, Damping: 1e-3)
        {
            Bounds = space.Bounds,
            LongestStep = 1.5,
            LeastCost = objective.Count * LeastError * LeastError,
            LeastGain = 1e-9,
        };

    /// <summary>Runs from a start until the cost stops falling, or until it is plainly heading for an earlier fit.</summary>
    public static LeastSquaresFit From(
        VolObjective objective,
        SearchSpace space,
        HestonModel start,
        LeastSquaresFit? earlier,
        CancellationToken cancellation
    ) =>
        new LeastSquaresFit(objective, space, space.PointOf(start), earlier?._best).Search(
            LimitsOf(objective, space),
            cancellation
        );

    /// <summary>A model as it is, with no search.</summary>
    public static LeastSquaresFit Of(VolObjective objective, SearchSpace space, HestonModel model) =>
        new(objective, space, space.PointOf(model), null);

    /// <summary>The same point under another objective.</summary>
    public LeastSquaresFit Under(VolObjective objective) => new(objective, Space, Point, null) { Converged = Converged };

    /// <summary>Another point under the same objective.</summary>
    public LeastSquaresFit At(double[] point) => new(Objective, Space, point, null);

    /// <summary>The fit after one more step.</summary>
    public LeastSquaresFit Stepped(CancellationToken cancellation) =>
        At(Point).Search(LimitsOf(Objective, Space) with { MostSteps = 1 }, cancellation);

    public bool IsOnBound(int coordinate) =>
        _best.Point[coordinate] <= Space.Bounds[coordinate].Least + 1e-12
        || _best.Point[coordinate] >= Space.Bounds[coordinate].Most - 1e-12;

    protected override Trial Evaluate(double[] point, Trial from) => Evaluate(point);

    protected override NormalEquations Linearise(Trial at) => NormalEquations.Of(GradientsAt(at), at.Misfit.Errors);

    protected override bool IsFutile(Trial best, double[] next) =>
        best.Cost > _rival?.Cost && TensorPrimitives.Distance<double>(next, _rival.Point) < SameValley;

    private DenseMatrix GradientsAt(Trial at)
    {
        DenseMatrix chain = Space.Jacobian(at.Model),
            gradients = new(chain.Rows, Objective.Count);
        if (chain.Rows > 0)
        {
            SmallKernels.Multiply(chain.Values, at.Misfit.Gradients.Values, gradients.Values, chain.Rows, chain.Columns);
        }

        return gradients;
    }

    private LeastSquaresFit Search(SearchLimits limits, CancellationToken cancellation)
    {
        (_best, Converged) = Minimise(_best, limits, cancellation);
        return this;
    }

    private Trial Evaluate(double[] point)
    {
        HestonModel model = Space.ModelAt(point);
        Misfit misfit = Objective.Evaluate(model);
        double cost = TensorPrimitives.SumOfSquares<double>(misfit.Errors);
        bool isFinite = double.IsFinite(cost) && TensorPrimitives.IsFiniteAll<double>(misfit.Gradients.Values);
        return new(point, isFinite ? cost : double.MaxValue, model, misfit);
    }

    internal sealed record Trial(double[] Point, double Cost, HestonModel Model, Misfit Misfit) : ITrial;
}
