using System.Numerics.Tensors;
using HestonNative.Models;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.LeastSquares;

namespace HestonNative.Calibration;

/// <summary>
/// How a fit's parameters z move with its quotes. At the fit the slope g of the squared errors is zero, so to first order
/// δz = −H⁻¹ δg, with H the derivative of g in z. Nothing is searched afresh, so z cannot jump to another minimum. A weak tether to
/// the fit damps the directions that the quotes do not determine.
/// </summary>
internal sealed class ParameterResponse : LevenbergMarquardt<ParameterResponse.Trial>
{
    // The tether is that of a belief that each coordinate is within this distance of the fit.
    private const double Slack = 3;

    // In volatility. Even exact quotes are taken to have this noise.
    private const double LeastNoise = 3e-4;

    // A model is the fit of its quotes unless a step would gain this share of their squared errors.
    private const double MostGain = 0.1;

    // The step in a coordinate by which H is found.
    private const double Bump = 1e-4;

    private readonly HestonModel _model;
    private readonly Market _market;
    private readonly FitInputs _inputs;
    private readonly CancellationToken _cancellation;
    private readonly LeastSquaresFit _fit;
    private readonly NormalEquations _normal;
    private readonly int[] _onBounds;
    private readonly double _tether;

    public ParameterResponse(HestonModel model, Market market, FitInputs inputs, CancellationToken cancellation)
    {
        _model = model with { Leverage = null };
        _market = market;
        _inputs = inputs;
        _cancellation = cancellation;
        OptionQuote[] quotes = inputs.ForHeston(market, _ => 0);
        var fitter = new FourierFitter(inputs.Options, quotes, [], cancellation);
        _fit = fitter.Resume(Parameter.Sigma.Change(_model, inputs.Options.Unmixed), inputs.Penalties);
        double leastCost = quotes.Length * LeastNoise * LeastNoise;

        // Local volatility has lost its σ, and a model may have been edited.
        if (inputs.Options.Mixing == 0 || _fit.Cost - _fit.Stepped(cancellation).Cost > MostGain * (_fit.Cost + leastCost))
        {
            _fit = fitter.FitAfresh();
        }

        _onBounds = [.. Enumerable.Range(0, _fit.Point.Length).Where(_fit.IsOnBound)];
        _normal = _fit.Normal;
        _tether = (_fit.Cost + leastCost) / quotes.Length / (Slack * Slack);
    }

    /// <summary>The model once each expiry's quotes alone have risen a little, to first order.</summary>
    public HestonModel[] ByExpiry(double rise)
    {
        Cholesky factors = FactorCurvature();
        HestonModel After(int risen)
        {
            VolObjective objective = _fit.Objective.For(_inputs.ForHeston(_market, expiry => expiry == risen ? rise : 0));
            double[] step = [.. _normal.Slope.Zip(_fit.Under(objective).Normal.Slope, (before, after) => before - after)];
            Array.ForEach(_onBounds, coordinate => step[coordinate] = 0);
            factors.Solve(step);
            return Moved([.. _fit.Point.Zip(step, (at, by) => at + by)]);
        }

        return [.. Enumerable.Range(0, _inputs.Expiries.Length).Select(After)];
    }

    /// <summary>The model once all the quotes have risen by any volatility, by a search from the fit.</summary>
    public HestonModel Refit(double rise)
    {
        VolObjective objective = _fit.Objective.For(_inputs.ForHeston(_market, _ => rise));
        Trial start = Tethered(_fit.Under(objective));
        return Moved(Minimise(start, LeastSquaresFit.LimitsOf(objective, _fit.Space), _cancellation).Best.Point);
    }

    protected override Trial Evaluate(double[] point, Trial from) => Tethered(from.Fit.At(point));

    protected override NormalEquations Linearise(Trial at)
    {
        NormalEquations normal = at.Fit.Normal;
        SmallMatrix.AddToDiagonal(normal.Curvature.Values, normal.Size, _tether);
        TensorPrimitives.MultiplyAdd(Stretch(at.Point), _tether, normal.Slope, normal.Slope);
        return normal;
    }

    private Trial Tethered(LeastSquaresFit fit) =>
        new(fit.Point, fit.Cost + _tether * TensorPrimitives.SumOfSquares<double>(Stretch(fit.Point)), fit);

    /// <summary>The tether is tied so that it cancels any slope that is left at the fit, which is then the exact minimum.</summary>
    private double[] Stretch(double[] point) =>
        [.. point.Select((at, k) => at - _fit.Point[k] - (_onBounds.Contains(k) ? 0 : _normal.Slope[k] / _tether))];

    /// <summary>Where the errors are large, H differs from JᵀJ, so it comes from differences of g. JᵀJ serves if that is not definite.</summary>
    private Cholesky FactorCurvature()
    {
        int size = _normal.Size;
        var curvature = new DenseMatrix(size, size);
        foreach (int k in Enumerable.Range(0, size).Except(_onBounds))
        {
            double[] SlopeAt(double by) => _fit.At([.. _fit.Point.Select((at, j) => j == k ? at + by : at)]).Normal.Slope;
            _cancellation.ThrowIfCancellationRequested();
            double[] column = [.. SlopeAt(Bump).Zip(SlopeAt(-Bump), (up, down) => (up - down) / (2 * Bump))];
            column.CopyTo(curvature.Column(k));
        }

        var factors = new Cholesky(size);
        bool isDefinite = factors.TryFactor((_normal with { Curvature = curvature }).Holding(_onBounds).Curvature, _tether / 2);
        factors.TryFactor((isDefinite ? _normal with { Curvature = curvature } : _normal).Holding(_onBounds).Curvature, _tether);
        return factors;
    }

    /// <summary>The stored model, with its coordinates changed as the fit's are by a move to a point.</summary>
    private HestonModel Moved(double[] point)
    {
        HestonModel to = _fit.Space.ModelAt(point);
        double Value(Slot slot)
        {
            ModelParameter parameter = slot.Parameter;
            (double before, double after) = (slot.In(_fit.Model), slot.In(to));
            double change = before == after ? 0 : parameter.ToCoordinate(after) - parameter.ToCoordinate(before),
                moved = parameter.FromCoordinate(parameter.ToCoordinate(slot.In(_model)) + change);
            return Math.Clamp(moved, parameter.Range.Least, parameter.Range.Most);
        }

        return _fit.Space.Layout.Build(Value);
    }

    internal sealed record Trial(double[] Point, double Cost, LeastSquaresFit Fit) : ITrial;
}
