using System.Numerics.Tensors;
using HestonNative.Models;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.LeastSquares;
using MathNet.Numerics.Statistics;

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
    private readonly OptionQuote[] _quotes;
    private readonly FourierFitter _fitter;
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
        _quotes = inputs.ForHeston(market, QuoteMove.None);
        _fitter = new(inputs.Options, _quotes, [], cancellation);
        _fit = _fitter.Resume(Parameter.Sigma.Change(_model, inputs.Options.Unmixed), inputs.Penalties);
        double leastCost = _quotes.Length * LeastNoise * LeastNoise;

        // Local volatility has lost its σ, and a model may have been edited.
        if (inputs.Options.Mixing == 0 || _fit.Cost - _fit.Stepped(cancellation).Cost > MostGain * (_fit.Cost + leastCost))
        {
            _fit = _fitter.FitAfresh();
        }

        _onBounds = [.. Enumerable.Range(0, _fit.Point.Length).Where(_fit.IsOnBound)];
        _normal = _fit.Normal;
        _tether = (_fit.Cost + leastCost) / _quotes.Length / (Slack * Slack);
    }

    /// <summary>The model once each coordinate alone has risen by <see cref="FitResponse.Bump"/>; null for one on its bound.</summary>
    public HestonModel?[] Raised() =>
        [.. _fit.Point.Select((_, k) => _onBounds.Contains(k) ? null : Moved(Shifted(k, FitResponse.Bump)))];

    /// <summary>The equations g = 0, to first order in the coordinates, the spot and the quotes.</summary>
    public ResponseBlock Linearise()
    {
        VolObjective objective = _fit.Objective;
        DenseMatrix byQuote = _fit.Gradients.Slice(0, _quotes.Length).ScaleColumns(i => -Math.Sqrt(_quotes[i].Weight));

        // The limits on v0 follow one quote too.
        OptionQuote[] raised = [.. _quotes];
        raised[objective.First] = raised[objective.First].WithVolatility(objective.FirstVolatility + FitResponse.Bump);
        SlopeTowards(objective.For(raised)).CopyTo(byQuote.Column(objective.First));

        // The weight of the changes follows them all.
        if (_fitter.IsPenalised && _normal.Size > 0)
        {
            double[] byWeight = SlopeTowards(
                objective with
                {
                    ChangeWeight = objective.ChangeWeight * Math.Sqrt(1 + FitResponse.Bump),
                }
            );
            SmallKernels.Multiply(
                byWeight,
                _fitter.WeightByQuote(_fitter.FitAfresh()),
                byQuote.Values,
                _normal.Size,
                1,
                accumulate: true
            );
        }

        double[] bySpot = SlopeTowards(objective.For(_inputs.ForHeston(_market, new(FitResponse.Bump))));
        return new(FactorCurvature(), _onBounds, new(_normal.Size, 1, bySpot), byQuote);
    }

    /// <summary>The fit once the quotes have moved, by a search from today's.</summary>
    public MovedFit Refit(QuoteMove move)
    {
        OptionQuote[] moved = _inputs.ForHeston(_market, move);
        VolObjective objective = _fit.Objective.For(moved);
        Trial start = Tethered(_fit.Under(objective)),
            best = Minimise(start, LeastSquaresFit.LimitsOf(objective, _fit.Space), _cancellation).Best;
        return new(Moved(best.Point), _fit.Errors[.._quotes.Length], best.Fit.Errors)
        {
            Size = moved.Zip(_quotes, (after, before) => after.ImpliedVolatility - before.ImpliedVolatility).RootMeanSquare(),
        };
    }

    protected override Trial Evaluate(double[] point, Trial from) => Tethered(from.Fit.At(point));

    protected override NormalEquations Linearise(Trial at)
    {
        NormalEquations normal = at.Fit.Normal;
        SmallMatrix.AddToDiagonal(normal.Curvature.Values, normal.Size, _tether);
        TensorPrimitives.MultiplyAdd(Stretch(at.Point), _tether, normal.Slope, normal.Slope);
        return normal;
    }

    /// <summary>The derivative of g, by its difference from that of a bumped objective.</summary>
    private double[] SlopeTowards(VolObjective bumped) => FitResponse.Derivatives(_normal.Slope, _fit.Under(bumped).Normal.Slope);

    private double[] Shifted(int coordinate, double by) => [.. _fit.Point.Select((at, k) => k == coordinate ? at + by : at)];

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
            double[] SlopeAt(double by) => _fit.At(Shifted(k, by)).Normal.Slope;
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
