using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Calibration;

/// <summary>
/// Levenberg and Marquardt's method within bounds: a coordinate that presses on its bound is held for that step. MathNet's version
/// maps bounds through a sine, whose slope vanishes on them, and real fits often end there.
/// </summary>
internal sealed class LeastSquaresFit
{
    private const int MostIterations = 300;
    private const double LongestStep = 1.5;

    // In volatility. A fit with errors this small is perfect, and would only creep along what the quotes leave open.
    private const double LeastError = 1e-8;

    private readonly double[] _errors,
        _gradients;
    private double[] _point,
        _slope = [];

    private LeastSquaresFit(VolObjective objective, SearchSpace space, double[] point)
    {
        (Objective, Space, _errors, _gradients) = (
            objective,
            space,
            new double[objective.Count],
            new double[objective.Count * objective.Width]
        );
        Cost = CostAt(_point = point);
        Linearise();
    }

    public VolObjective Objective { get; }

    public SearchSpace Space { get; }

    public HestonModel Model => Space.ModelAt(_point);

    /// <summary>The sum of squared errors.</summary>
    public double Cost { get; private set; }

    public bool Converged { get; private set; }

    /// <summary>JᵀJ in the search space's coordinates.</summary>
    public double[] Curvature { get; private set; } = [];

    /// <summary>Runs from a start until the cost stops falling, or until it is plainly heading for an earlier fit.</summary>
    public static LeastSquaresFit From(
        VolObjective objective,
        SearchSpace space,
        HestonModel start,
        LeastSquaresFit? earlier,
        CancellationToken cancellation
    )
    {
        var fit = new LeastSquaresFit(objective, space, space.PointOf(start));
        fit.Descend(earlier, cancellation);
        return fit;
    }

    /// <summary>The same point under another objective.</summary>
    public LeastSquaresFit Under(VolObjective objective) => new(objective, Space, _point) { Converged = Converged };

    public bool IsOnBound(int coordinate) =>
        _point[coordinate] <= Space.Lower[coordinate] || _point[coordinate] >= Space.Upper[coordinate];

    private void Descend(LeastSquaresFit? earlier, CancellationToken cancellation)
    {
        double damping = 1e-3,
            increase = 2;
        for (int iteration = 0; iteration < MostIterations && !Converged; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            (double[] trial, double promised) = Step(damping);
            double length = trial.Length == 0 ? 0 : TensorPrimitives.Distance(trial, _point);
            if (
                length < 1e-9
                || Cost < _errors.Length * LeastError * LeastError
                || Math.Abs(promised) < 1e-9 * Cost
                || (Cost > earlier?.Cost && TensorPrimitives.Distance(trial, earlier._point) < 0.1)
            )
            {
                Converged = true;
            }
            else if (CostAt(trial) is var cost && cost < Cost)
            {
                // Nielsen's rule: trust the model more the better it foretold the gain.
                damping = Math.Max(
                    damping * Math.Max(0.1, 1 - Math.Pow(2 * Math.Clamp((Cost - cost) / promised, 0, 1) - 1, 3)),
                    1e-12
                );
                (_point, Cost, increase) = (trial, cost, 2);
                Linearise();
            }
            else
            {
                (damping, increase) = (damping * increase, 2 * increase);
            }
        }
    }

    private double CostAt(double[] point)
    {
        Objective.Evaluate(Space.ModelAt(point), _errors, _gradients);
        double cost = TensorPrimitives.SumOfSquares(_errors);
        return double.IsFinite(cost) && TensorPrimitives.IsFiniteAll<double>(_gradients) ? cost : double.MaxValue;
    }

    private void Linearise()
    {
        int n = _point.Length;
        (_slope, Curvature) = (new double[n], new double[n * n]);
        if (n > 0)
        {
            HestonModel model = Model;
            double[] chain = new double[n * Objective.Width],
                jacobian = new double[n * _errors.Length];
            SmallMatrix.Transpose(
                [.. Enumerable.Range(0, n).SelectMany(k => Space.Direction(model, k))],
                Objective.Width,
                n,
                chain
            );
            SmallKernels.Multiply(chain, _gradients, jacobian, n, Objective.Width);
            SmallKernels.Product(jacobian, _errors, _slope);
            SmallKernels.Multiply(jacobian, jacobian, Curvature, n, _errors.Length, transposeB: true);
        }
    }

    /// <summary>The damped step's end, and the fall in cost that the linear model promises for it.</summary>
    private (double[] Point, double Promised) Step(double damping)
    {
        int n = _point.Length;
        double[] matrix = [.. Curvature],
            step = new double[n],
            push = [.. _slope];
        SmallMatrix.AddToDiagonal(
            matrix,
            n,
            damping * Enumerable.Range(0, n).Sum(k => Curvature[k + k * n]) / Math.Max(n, 1) + 1e-100
        );
        for (int k = 0; k < n; k++)
        {
            if ((_point[k] <= Space.Lower[k] && _slope[k] > 0) || (_point[k] >= Space.Upper[k] && _slope[k] < 0))
            {
                for (int j = 0; j < n; j++)
                {
                    matrix[k + j * n] = matrix[j + k * n] = j == k ? 1 : 0;
                }

                push[k] = 0;
            }
        }

        if (n == 0 || !SmallMatrix.TryInvert(matrix, n))
        {
            return (_point, 0);
        }

        SmallKernels.Product(matrix, push, step);
        double scale = Math.Min(1, LongestStep / TensorPrimitives.Norm(step));
        double[] trial = [.. _point.Select((at, k) => Math.Clamp(at - scale * step[k], Space.Lower[k], Space.Upper[k]))];
        TensorPrimitives.Subtract(trial, _point, step);
        SmallKernels.Product(Curvature, step, push);
        return (trial, -2 * TensorPrimitives.Dot(_slope, step) - TensorPrimitives.Dot(push, step));
    }
}
