using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;

namespace HestonNative.Numerics.LeastSquares;

/// <summary>A point that has been tried.</summary>
internal interface ITrial
{
    double[] Point { get; }

    /// <summary>The sum of its squared errors, or of a loss that is like a square for small ones.</summary>
    double Cost { get; }
}

/// <summary>The limits of a search for least squares.</summary>
/// <param name="MostSteps">The steps that lower the cost.</param>
/// <param name="Damping">The first damping, in the problem's unit for it.</param>
internal sealed record SearchLimits(int MostSteps, double Damping)
{
    /// <summary>The least and the most of each coordinate, if there are bounds.</summary>
    public (double Least, double Most)[]? Bounds { get; init; }

    public double LongestStep { get; init; } = double.PositiveInfinity;

    /// <summary>The search ends at a cost as small as this.</summary>
    public double LeastCost { get; init; }

    /// <summary>It also ends when a step promises less than this share of the cost.</summary>
    public double LeastGain { get; init; }
}

/// <summary>
/// Levenberg and Marquardt's method within bounds: a coordinate that presses on its bound is held for that step. MathNet's version
/// maps bounds through a sine, whose slope vanishes on them, and real fits often end there. A problem derives from this class.
/// </summary>
/// <typeparam name="TTrial">All that the problem finds out at a point.</typeparam>
internal abstract class LevenbergMarquardt<TTrial>
    where TTrial : ITrial
{
    private const int MostFailures = 12;
    private const double ShortestStep = 1e-9,
        LeastDamping = 1e-12;

    /// <summary>The best trial, and whether the search ended before its steps ran out.</summary>
    protected (TTrial Best, bool Converged) Minimise(TTrial start, SearchLimits limits, CancellationToken cancellation)
    {
        var factors = new Cholesky(start.Point.Length);
        TTrial best = start;
        NormalEquations? normal = null;
        double damping = limits.Damping;
        int steps = 0,
            failures = 0;
        while (steps < limits.MostSteps && failures < MostFailures && best.Cost > limits.LeastCost)
        {
            cancellation.ThrowIfCancellationRequested();
            normal ??= Linearise(best);
            if (Step(best.Point, normal, DampingUnit(normal) * damping, limits, factors) is not { } point)
            {
                damping *= Rise(++failures);
                continue;
            }

            double[] step = [.. point.Zip(best.Point, (to, from) => to - from)];
            double promised = normal.Gain(step);
            if (Length(step) < ShortestStep || Math.Abs(promised) < limits.LeastGain * best.Cost || IsFutile(best, point))
            {
                break;
            }

            TTrial next = Evaluate(Correct(point, step, factors), best);
            if (!(next.Cost < best.Cost))
            {
                damping *= Rise(++failures);
                continue;
            }

            damping = Math.Max(damping * Fall(Math.Clamp((best.Cost - next.Cost) / promised, 0, 1)), LeastDamping);
            best = next;
            normal = null;
            failures = 0;
            steps++;
        }

        return (best, steps < limits.MostSteps);
    }

    /// <summary>Tries a point, whose cost must be comparable with that of the trial that the step is from.</summary>
    protected abstract TTrial Evaluate(double[] point, TTrial from);

    protected abstract NormalEquations Linearise(TTrial at);

    /// <summary>What a damping of 1 adds to the curvature's diagonal.</summary>
    protected virtual double DampingUnit(NormalEquations normal) => normal.MeanCurvature + 1e-100;

    /// <summary>The factor on the damping after a good step, given the share of its promise that it kept. This is Nielsen's rule.</summary>
    protected virtual double Fall(double kept) => Math.Max(0.1, 1 - Math.Pow(2 * kept - 1, 3));

    /// <summary>The factor after the last of some failures in a row.</summary>
    protected virtual double Rise(int failures) => Math.Pow(2, failures);

    /// <summary>Whether the search should end rather than try a point.</summary>
    protected virtual bool IsFutile(TTrial best, double[] next) => false;

    /// <summary>A point to try in place of a step's end, given the factors of the damped curvature.</summary>
    protected virtual double[] Correct(double[] point, double[] step, Cholesky factors) => point;

    private static double Length(double[] step) => Math.Sqrt(TensorPrimitives.SumOfSquares<double>(step));

    /// <summary>The end of the damped step; null if the damped curvature is not positive definite.</summary>
    private static double[]? Step(double[] from, NormalEquations normal, double damping, SearchLimits limits, Cholesky factors)
    {
        (double Least, double Most) Bounds(int k) => limits.Bounds?[k] ?? (double.NegativeInfinity, double.PositiveInfinity);
        bool Presses(int k) => normal.Slope[k] > 0 ? from[k] <= Bounds(k).Least : from[k] >= Bounds(k).Most;
        NormalEquations free = normal.Holding([.. Enumerable.Range(0, from.Length).Where(Presses)]);
        if (!factors.TryFactor(free.Curvature, damping))
        {
            return null;
        }

        double[] uphill = [.. free.Slope];
        factors.Solve(uphill);
        double share = Math.Min(1, limits.LongestStep / Length(uphill));
        return [.. from.Select((at, k) => Math.Clamp(at - share * uphill[k], Bounds(k).Least, Bounds(k).Most))];
    }
}
