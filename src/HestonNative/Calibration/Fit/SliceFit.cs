using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.LeastSquares;
using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>
/// Fits z = log L between two expiries to the later smile. The quotes' errors in volatility count by Cauchy's loss, under which a
/// stale quote has next to no pull. The noise scales that loss and the penalty, and follows the error that is left.
/// </summary>
/// <param name="plan">The quotes and the knots.</param>
/// <param name="penalty">What keeps z tame.</param>
/// <param name="pricer">One that has begun that smile.</param>
/// <param name="cancellation">Stops the fit.</param>
internal sealed class SliceFit(SlicePlan plan, SlicePenalty penalty, SmilePricer pricer, CancellationToken cancellation)
    : LevenbergMarquardt<SliceFit.Trial>
{
    /// <summary>L stays within 1/8 to 8 at a knot, and its spline within 0.1 to 10.</summary>
    public const double Bound = 2.08;

    // An error of this many times the noise may be that of a stale quote.
    private const double StaleBeyond = 4;

    // The noise is set anew after every few steps, until it falls by less than this factor.
    private const double SettledNoise = 0.9;
    private const int MostRounds = 12,
        StepsInRound = 2;

    // The quotes' gradients serve until a knot has moved this far.
    private const double GradientReach = 0.15;
    private const int TimeSteps = 2;

    private (double[] Point, double[][] Columns)? _gradients;

    public SlicePlan Plan => plan;

    public SlicePenalty Penalty => penalty;

    /// <inheritdoc cref="SmilePricer.TangentsReached"/>
    public ReadOnlySpan<double> TangentsReached => pricer.TangentsReached;

    /// <summary>Starts from the best of some guesses of z.</summary>
    public Trial Run(IEnumerable<double[]> guesses)
    {
        var limits = new SearchLimits(StepsInRound, Damping: 1e-9)
        {
            Bounds = [.. plan.Knots.Select(_ => (-Bound, Bound))],
            LongestStep = 1.5,
            LeastCost = 1e-30,
            LeastGain = 2e-3,
        };
        Trial best = guesses.Select(guess => Try(guess)).MinBy(trial => TensorPrimitives.SumOfMagnitudes<double>(trial.Errors))!;
        for (int round = 0; round < MostRounds; round++)
        {
            (Trial found, bool converged) = Minimise(best, limits, cancellation);
            best = Rescaled(found);
            if (converged && best.Noise > SettledNoise * found.Noise)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>Prices a z, under some noise or else that which its errors suggest.</summary>
    public Trial Try(double[] point, double? noise = null)
    {
        (double[] timeValues, double[] state) = pricer.Price(plan.Knots, point, cancellation);
        double[] errors = [.. timeValues.Select((value, i) => plan.Smile.Scales[i] * (value - plan.Smile.Worths[i]))];
        return WithNoise(new(point, errors, timeValues, state), noise ?? NoiseOf(errors));
    }

    /// <inheritdoc cref="SmilePricer.Gradients"/>
    public double[][] Gradients(double[] point, int timeSteps) => pricer.Gradients(plan.Knots, point, timeSteps);

    /// <summary>The normal equations at a trial, given the time values' derivatives in each knot.</summary>
    public NormalEquations Linearise(Trial at, double[][] columns)
    {
        Misfit ofPenalty = penalty.At(at.Point, at.Noise);
        int quotes = at.Errors.Length;
        double[] errors = [.. at.Errors, .. ofPenalty.Errors];
        var gradients = new DenseMatrix(columns.Length, errors.Length);
        ofPenalty.Gradients.Values.CopyTo(gradients.Values, quotes * columns.Length);
        for (int i = 0; i < quotes; i++)
        {
            double weight = 1 / Math.Sqrt(1 + Math.Pow(errors[i] / StaleError(at.Noise), 2));
            errors[i] *= weight;
            for (int knot = 0; knot < columns.Length; knot++)
            {
                gradients[knot, i] = weight * plan.Smile.Scales[i] * columns[knot][i];
            }
        }

        return NormalEquations.Of(gradients, errors);
    }

    /// <summary>For each quote, the second derivative of Cauchy's loss over that of a square. A stale one counts for nothing.</summary>
    public double[] LossCurvatures(Trial at) =>
        [
            .. from error in at.Errors
            let u = Math.Pow(error / StaleError(at.Noise), 2)
            select Math.Max(1 - u, 0) / ((1 + u) * (1 + u)),
        ];

    protected override Trial Evaluate(double[] point, Trial from) => Try(point, from.Noise);

    protected override NormalEquations Linearise(Trial at)
    {
        if (_gradients is not var (point, _) || point.Zip(at.Point, (then, now) => Math.Abs(now - then)).Max() > GradientReach)
        {
            _gradients = (at.Point, Gradients(at.Point, TimeSteps));
        }

        return Linearise(at, _gradients.Value.Columns);
    }

    /// <summary>Each failure costs a run of the PDE.</summary>
    protected override double Rise(int failures) => 300;

    /// <summary>The error that has half the weight of a small one.</summary>
    private double StaleError(double noise) => Math.Max(StaleBeyond * noise, plan.LeastStaleError);

    private double NoiseOf(double[] errors) =>
        Math.Max(plan.Noise, errors.Where((_, i) => plan.Smile.Scales[i] > 0).Select(Math.Abs).DefaultIfEmpty().Median());

    private Trial Rescaled(Trial trial) => WithNoise(trial, NoiseOf(trial.Errors));

    private Trial WithNoise(Trial trial, double noise)
    {
        double stale = StaleError(noise),
            ofQuotes = stale * stale * trial.Errors.Sum(error => Math.Log(1 + error * error / (stale * stale))),
            ofPenalty = TensorPrimitives.SumOfSquares<double>(penalty.At(trial.Point, noise).Errors);
        return trial with { Noise = noise, Cost = ofQuotes + ofPenalty };
    }

    /// <summary>A z for the period, and what came of it.</summary>
    internal sealed record Trial(double[] Point, double[] Errors, double[] TimeValues, double[] State) : ITrial
    {
        /// <summary>The noise that its cost was found with.</summary>
        public double Noise { get; init; }

        public double Cost { get; init; }
    }
}
