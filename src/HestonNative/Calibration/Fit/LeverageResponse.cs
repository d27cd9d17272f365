using HestonNative.Numerics.Dense;
using HestonNative.Numerics.LeastSquares;

namespace HestonNative.Calibration;

/// <summary>
/// How a fitted leverage moves with its quotes and the parameters. To first order each slice keeps the slope of its squared errors
/// as it was at the fit, which is a linear solve with that slice's own curvature.
/// </summary>
internal sealed class LeverageResponse
{
    // A response is the difference of two runs, whose error in time must be far below the effect of a small rise.
    private const double TimeTolerance = 1e-9;

    private const int TimeSteps = 3;

    private readonly HestonModel _model;
    private readonly Market _market;
    private readonly FitInputs _inputs;
    private readonly CancellationToken _cancellation;
    private readonly double[] _slices;
    private readonly LeverageFitter _unmoved;
    private readonly Lazy<RefinedLeverage> _refitted;
    private readonly Lazy<(Leverage Leverage, Slice[] Slices)> _linearised;

    /// <exception cref="InvalidInputException">The quotes do not belong to the leverage.</exception>
    public LeverageResponse(HestonModel model, Market market, FitInputs inputs, CancellationToken cancellation)
    {
        _model = model;
        _market = market;
        _inputs = inputs;
        _cancellation = cancellation;
        _slices = [.. model.Leverage!.Points.Select(point => point.Maturity).Distinct()];
        _unmoved = Fitter(model, _ => 0);
        if (!_slices.SequenceEqual(_unmoved.Plans.Select(plan => plan.Smile.Maturity)))
        {
            throw new InvalidInputException("model", "the model's leverage and its quotes have different expiries; fit it again");
        }

        _refitted = new(() =>
            LeverageRefinement.Refine(_unmoved, _unmoved.Fit(LeverageFitter.FirstLevel, model.Leverage), double.PositiveInfinity)
        );
        _linearised = new(Linearise);
    }

    /// <summary>The leverage that <see cref="Follow"/> gives for no move at all.</summary>
    public Leverage Unmoved => _linearised.Value.Leverage;

    /// <summary>The leverage once one expiry's quotes have risen a little, given the parameters that they then have.</summary>
    public Leverage Follow(HestonModel parameters, int risen, double rise)
    {
        int first = _slices.Count(maturity => maturity < _inputs.Expiries[risen].Maturity);
        return Fitter(parameters, expiry => expiry == risen ? rise : 0)
            .Like(_unmoved)
            .Choose(
                _refitted.Value.LevelOfFit,
                (k, fit, _) => _linearised.Value.Slices[k].Follow(fit, movesMuch: Math.Abs(k - first) <= 1),
                TimeTolerance
            )
            .Leverage;
    }

    /// <summary>The same for any rise of all the quotes. The stored leverage moves as two refits differ, so what both get wrong cancels.</summary>
    public Leverage Refit(HestonModel parameters, double rise)
    {
        (Leverage stored, Leverage unmoved) = (_model.Leverage!, _refitted.Value.Run.Leverage);
        Leverage moved = Fitter(parameters, _ => rise).Fit(_refitted.Value.LevelOfFit, unmoved).Leverage;
        LeveragePoint Scaled(LeveragePoint point) =>
            new(
                point.Maturity,
                point.Spot,
                point.Value * stored.At(point.Maturity, point.Spot) / unmoved.At(point.Maturity, point.Spot)
            );
        return new(moved.Points.Select(Scaled));
    }

    private LeverageFitter Fitter(HestonModel parameters, Func<int, double> rise) =>
        new(parameters, _inputs.Options, _inputs.ForLeverage(_market, rise), _slices, _cancellation);

    private (Leverage, Slice[]) Linearise()
    {
        var slices = new Slice[_unmoved.Plans.Length];
        LeverageRun run = _unmoved.Choose(
            _refitted.Value.LevelOfFit,
            (k, fit, _) => (slices[k] = new(fit, _unmoved.PointOf(_model.Leverage!, _unmoved.Plans[k]))).At,
            TimeTolerance
        );
        return (run.Leverage, slices);
    }

    /// <summary>One slice's normal equations at the fit. A knot on its bound stays there.</summary>
    private sealed class Slice
    {
        private readonly double[][] _gradients;
        private readonly double[] _slope;
        private readonly int[] _onBounds;
        private readonly Cholesky _factors;

        public Slice(SliceFit fit, double[] point)
        {
            At = fit.Try(point);
            _gradients = fit.Gradients(point, TimeSteps);
            _onBounds = [.. Enumerable.Range(0, point.Length).Where(k => Math.Abs(point[k]) > SliceFit.Bound - 1e-9)];
            NormalEquations normal = fit.Linearise(At, _gradients).Holding(_onBounds);
            _slope = normal.Slope;
            _factors = new(point.Length);
            _factors.TryFactor(normal.Curvature, 1e-9 * normal.MeanCurvature + 1e-100);
        }

        public SliceFit.Trial At { get; }

        /// <summary>
        /// The second step makes up for the gradients' error. Where L moves much it also takes their change, which shifts the balance
        /// of the quotes and the penalty.
        /// </summary>
        public SliceFit.Trial Follow(SliceFit fit, bool movesMuch)
        {
            SliceFit.Trial next = Step(fit, fit.Try(At.Point, At.Noise), _gradients);
            return Step(fit, next, movesMuch ? fit.Gradients(next.Point, TimeSteps) : _gradients);
        }

        private SliceFit.Trial Step(SliceFit fit, SliceFit.Trial from, double[][] gradients)
        {
            double[] step =
            [
                .. _slope.Zip(fit.Linearise(from, gradients).Holding(_onBounds).Slope, (before, after) => before - after),
            ];
            _factors.Solve(step);
            return fit.Try([.. from.Point.Zip(step, (z, by) => z + by)], At.Noise);
        }
    }
}
