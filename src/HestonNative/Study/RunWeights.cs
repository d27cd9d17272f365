using HestonNative.Numerics;
using HestonNative.Numerics.Dense;

namespace HestonNative.Study;

/// <summary>
/// The last step of greedy sampling: how much each run counts in the POD. Runs where the error was worst would pull the modes
/// away from the rest of the box, so each weight is raised or lowered while that lowers the estimated errors. No work has the
/// mesh's size.
/// </summary>
internal sealed class RunWeights
{
    private const int Trials = 96,
        Checks = 48;

    private const double Factor = 3;

    private readonly ReducedSystem _system;
    private readonly DenseMatrix[] _runs;
    private readonly int[] _sizes;
    private readonly (StudyParameters At, double Price)[] _checks;
    private readonly DenseAlgebra _algebra;

    /// <param name="model">The model with equal weights.</param>
    /// <param name="runs">Each run's modes times their singular values, in the leading modes of the model's reference.</param>
    /// <param name="sizes">The mode counts that matter.</param>
    /// <param name="algebra">The dense library.</param>
    public RunWeights(ParametricModel model, DenseMatrix[] runs, IEnumerable<int> sizes, DenseAlgebra algebra)
    {
        _system = model.Reference.Leading(runs[0].Rows);
        _runs = runs;
        _sizes = [.. sizes.Select(size => Math.Min(size, model.Modes)).Distinct()];
        _algebra = algebra;
        _checks =
        [
            .. from point in model.Box.EvenPoints(Checks)
            let at = model.Box.At(point)
            select (at, model.Reference.At(at).Price()),
        ];
    }

    /// <summary>The modes of the best weights, as an orthogonal matrix in the leading modes of the reference.</summary>
    public DenseMatrix BestModes(int threads, CancellationToken cancellation)
    {
        double[] weights = [.. _runs.Select(_ => 1.0)];
        double least = Cost(weights);
        for (int trial = 0; trial < Trials / 2; trial++)
        {
            cancellation.ThrowIfCancellationRequested();
            int run = trial % _runs.Length;
            double[] Scaled(double factor) => [.. weights.Select((weight, other) => other == run ? factor * weight : weight)];
            double[][] tries = [Scaled(Factor), Scaled(1 / Factor)];
            (int best, double cost) = Workers.Map(tries, threads, Cost).Index().MinBy(one => one.Item);
            if (cost < least)
            {
                weights = tries[best];
                least = cost;
            }
        }

        return ModesOf(weights);
    }

    private DenseMatrix ModesOf(double[] weights)
    {
        double[] values = [.. _runs.SelectMany((run, index) => run.Values.Select(value => weights[index] * value))];
        return _algebra.ThinSvd(new(_system.Modes, values.Length / _system.Modes, values)).U;
    }

    /// <summary>
    /// The sum over the sizes of the logarithm of the errors' 4-norm, which follows the worst without chasing one point.
    /// </summary>
    private double Cost(double[] weights)
    {
        ReducedSystem rotated = _system.Rotated(ModesOf(weights), _algebra);
        return _sizes
            .Select(rotated.Leading)
            .Sum(system => Math.Log(_checks.Sum(check => Math.Pow(system.At(check.At).Price() / check.Price - 1, 4))));
    }
}
