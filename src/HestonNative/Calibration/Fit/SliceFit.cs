using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>
/// Fits the leverage between two expiries to the later smile, by Gauss and Newton's method with Broyden's updates. The errors are
/// those of the quotes in volatility, then the bends of log L, and then how far its shape is from an anchor's.
/// </summary>
internal sealed class SliceFit
{
    private const int MostIterations = 25;

    // log L = Bound × tanh(z / Bound) at a knot, so L stays within 1/8 to 8 there, and the spline within 0.1 to 10.
    private const double Bound = 2.08;

    // A guess starts within this share of the bound, where L still answers to z.
    private const double Inside = 0.9;

    // The search ends when a step promises less than this share of the cost.
    private const double LeastGain = 0.003;

    private const double Bump = 0.03,
        SmallBump = 1e-3,
        LongestStep = 0.7,
        ChangePenalty = 0.3;

    // An error beyond this many times the typical one counts by its size, not by its square (Huber's loss).
    private const double StaleBeyond = 3;

    private readonly Smile _smile;
    private readonly SmilePricer _pricer;
    private readonly CancellationToken _cancellation;
    private readonly double[] _knots,
        _spots,
        _anchor;

    /// <param name="smile">The quotes.</param>
    /// <param name="pricer">One that has begun that smile.</param>
    /// <param name="anchor">The L at an x whose shape the fit keeps near.</param>
    /// <param name="cancellation">Stops the fit.</param>
    public SliceFit(Smile smile, SmilePricer pricer, Func<double, double> anchor, CancellationToken cancellation)
    {
        double spot = smile.Quotes[0].Market.Spot;
        (_smile, _pricer, _cancellation) = (smile, pricer, cancellation);
        _knots = smile.Knots();
        (_spots, _anchor) = (Array.ConvertAll(_knots, x => spot * Math.Exp(x)), PointOf(anchor, Inside));
    }

    /// <summary>Starts from the best of some guesses of L at an x.</summary>
    public Trial Run(IEnumerable<Func<double, double>> guesses) =>
        Polish(
            Search(
                guesses
                    .Select(guess => Try(PointOf(guess, Inside)))
                    .MinBy(trial => TensorPrimitives.SumOfMagnitudes(trial.Errors))!
            )
        );

    /// <summary>The fit around the L that it gave.</summary>
    public Tangent TangentAt(Func<double, double> leverage)
    {
        Trial at = Try(PointOf(leverage, 0.9999));
        return new(at, Jacobian(at, SmallBump), Weights(at.Errors));
    }

    /// <summary>What the fit gives to first order, if its quotes, pricer and anchor differ a little from a tangent's.</summary>
    public Trial Follow(Tangent tangent)
    {
        (Trial at, double[][] columns, double[] weights) = tangent;
        double[] changes = [.. Try(at.Point).Errors.Zip(at.Errors, (after, before) => after - before)];
        return Moved(at, Step(columns, changes, weights, LongestStep));
    }

    /// <summary>The same with the change of the Jacobian, which shifts the balance of the quotes and the penalties where L moves most.</summary>
    public Trial FollowClosely(Tangent tangent)
    {
        ((Trial at, double[][] columns, double[] weights), Trial next) = (tangent, Follow(tangent));
        double[] slopes =
        [
            .. Jacobian(next, SmallBump)
                .Zip(columns, (after, before) => Product(after, next.Errors, weights) - Product(before, at.Errors, weights)),
        ];
        return Moved(next, Descend(columns, slopes, weights, LongestStep));
    }

    private Trial Search(Trial best)
    {
        (double[][] columns, bool isFresh, double reach) = (Jacobian(best, Bump), true, LongestStep);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double[] weights = Weights(best.Errors),
                step = Step(columns, best.Errors, weights, reach),
                foretold = Foretell(columns, best.Errors, step);
            double cost = Cost(best.Errors, weights);
            if (!(Cost(foretold, weights) < (1 - LeastGain) * cost))
            {
                break;
            }

            Trial next = Moved(best, step);
            if (Cost(next.Errors, weights) < cost)
            {
                Update(columns, step, foretold, next.Errors);
                (best, isFresh) = (next, false);
            }
            else
            {
                (columns, reach) = isFresh
                    ? (columns, Math.Abs(TensorPrimitives.MaxMagnitude(step)) / 3)
                    : (Jacobian(best, Bump), reach);
                isFresh = true;
            }
        }

        return best;
    }

    /// <summary>Broyden's slopes remember the way that the search came. One step on true ones leaves a fit that depends on the quotes alone.</summary>
    private Trial Polish(Trial found)
    {
        double[] weights = Weights(found.Errors);
        Trial next = Moved(found, Step(Jacobian(found, SmallBump), found.Errors, weights, LongestStep));
        return Cost(next.Errors, weights) < Cost(found.Errors, weights) ? next : found;
    }

    private Trial Moved(Trial from, double[] step) => Try([.. from.Point.Zip(step, (z, by) => z + by)]);

    private static double Cost(double[] errors, double[] weights) => Product(errors, errors, weights);

    private static double Product(double[] left, double[] right, double[] weights)
    {
        double sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            sum += weights[i] * left[i] * right[i];
        }

        return sum;
    }

    private static double[] Step(double[][] columns, double[] errors, double[] weights, double reach) =>
        Descend(columns, Array.ConvertAll(columns, column => Product(column, errors, weights)), weights, reach);

    private static double[] Descend(double[][] columns, double[] slopes, double[] weights, double reach)
    {
        double[] matrix = [.. from left in columns from right in columns select Product(left, right, weights)],
            step = new double[columns.Length];
        if (SmallMatrix.TryInvert(matrix, step.Length))
        {
            SmallKernels.Product(matrix, Array.ConvertAll(slopes, slope => -slope), step);
            TensorPrimitives.Multiply(step, Math.Min(1, reach / Math.Abs(TensorPrimitives.MaxMagnitude(step))), step);
        }

        return step;
    }

    private static double[] Foretell(double[][] columns, double[] errors, double[] step)
    {
        double[] foretold = [.. errors];
        for (int k = 0; k < step.Length; k++)
        {
            TensorPrimitives.MultiplyAdd(columns[k], step[k], foretold, foretold);
        }

        return foretold;
    }

    /// <summary>The least change of the Jacobian that would have foretold a step.</summary>
    private static void Update(double[][] columns, double[] step, double[] foretold, double[] found)
    {
        double[] surprise = [.. found.Zip(foretold, (real, expected) => real - expected)];
        for (int k = 0; k < step.Length; k++)
        {
            TensorPrimitives.MultiplyAdd(surprise, step[k] / TensorPrimitives.SumOfSquares(step), columns[k], columns[k]);
        }
    }

    private double[] PointOf(Func<double, double> leverage, double share) =>
        Array.ConvertAll(_knots, x => Bound * Math.Atanh(Math.Clamp(Math.Log(leverage(x)) / Bound, -share, share)));

    private double[] Weights(double[] errors)
    {
        int quotes = _smile.Quotes.Length;
        double limit = StaleBeyond * Math.Max(_smile.Noise, errors.Take(quotes).Select(Math.Abs).Median());
        return [.. errors.Select((error, i) => i < quotes ? Math.Min(1, limit / Math.Abs(error)) : 1)];
    }

    private double[][] Jacobian(Trial at, double bump) =>
        [
            .. Enumerable
                .Range(0, _spots.Length)
                .Select(knot => Try([.. at.Point.Select((z, k) => k == knot ? z + bump : z)]))
                .Select(bumped => bumped.Errors.Zip(at.Errors, (after, before) => (after - before) / bump).ToArray()),
        ];

    private Trial Try(double[] point)
    {
        Leverage slice = new(
            _spots.Zip(point, (spot, z) => new LeveragePoint(_smile.Maturity, spot, Math.Exp(Bound * Math.Tanh(z / Bound))))
        );
        (double[] timeValues, double[] state) = _pricer.Price(slice, 0, _cancellation);
        double penalty = _smile.Noise * Math.Sqrt((double)timeValues.Length / point.Length),
            level = point.Average() - _anchor.Average();
        double[] errors =
        [
            .. _smile.Errors(timeValues),
            .. point.Skip(2).Select((z, k) => penalty * (z - 2 * point[k + 1] + point[k])),
            .. point.Zip(_anchor, (z, anchor) => ChangePenalty * penalty * (z - anchor - level)),
        ];
        return new(point, slice, errors, timeValues, state);
    }

    /// <summary>A fit, its errors' derivatives in each knot, and their weights.</summary>
    internal sealed record Tangent(Trial At, double[][] Columns, double[] Weights);

    /// <summary>A leverage for the period, and what came of it.</summary>
    internal sealed record Trial(double[] Point, Leverage Slice, double[] Errors, double[] TimeValues, double[] State);
}
