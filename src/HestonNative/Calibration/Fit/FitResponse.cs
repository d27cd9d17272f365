using System.Numerics.Tensors;
using HestonNative.Models;
using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>A model that was fitted again.</summary>
/// <param name="Model">The model.</param>
/// <param name="ErrorsBefore">Today's error in each quote's volatility, as the fit weighs it.</param>
/// <param name="Errors">The same for the moved quotes.</param>
internal sealed record MovedFit(HestonModel Model, double[] ErrorsBefore, double[] Errors)
{
    /// <summary>The root mean square of the part of the quotes' move that the model did not follow.</summary>
    public double Miss => ErrorsBefore.Zip(Errors, (before, after) => after - before).RootMeanSquare();

    /// <summary>That of the change of their volatilities.</summary>
    public double Size { get; init; }
}

/// <summary>The derivatives of a price through the fit.</summary>
/// <param name="ByVolatility">That in each quote's volatility, by expiry and then as the fit lists them.</param>
/// <param name="ByLogSpot">What the fit adds to the derivative in log S, if the quotes keep their volatilities by strike.</param>
internal sealed record QuoteGradient(double[] ByVolatility, double ByLogSpot);

/// <summary>
/// How a fitted model moves with its quotes and the spot: to first order by the derivative of the fit's own equations, and for large
/// moves by a refit. Any thread may use it.
/// </summary>
internal sealed class FitResponse
{
    /// <summary>The step by which a derivative is taken, in a parameter's coordinate, in log S or in a volatility.</summary>
    public const double Bump = 1e-5;

    private readonly HestonModel _model;
    private readonly ParameterResponse _parameters;
    private readonly LeverageResponse? _leverage;
    private readonly Lazy<ResponseBlock> _ofParameters;

    // For each of the fit's coordinates, the derivative of each slot of the model.
    private readonly double[][] _slotsByCoordinate;

    /// <exception cref="InvalidInputException">The fit's quotes do not belong to its model.</exception>
    public FitResponse(FittedModel fit, PricerOptions pricing, CancellationToken cancellation)
    {
        FitInputs inputs = fit.Inputs! with
        {
            Options = fit.Inputs.Options with { Prior = fit.Inputs.Options.UnmixedPrior, Pricing = pricing },
        };
        _model = fit.Model;
        _parameters = new(fit.Model, fit.Market!, inputs, cancellation);
        _ofParameters = new(_parameters.Linearise);
        HestonModel?[] raised = _parameters.Raised();
        _slotsByCoordinate = Array.ConvertAll(raised, SlotsBy);
        _leverage = fit.Model.Leverage is null ? null : new(fit, inputs, raised, cancellation);
    }

    /// <summary>From some values, and the same after a <see cref="Bump"/>.</summary>
    public static double[] Derivatives(IEnumerable<double> before, IEnumerable<double> after) =>
        [.. before.Zip(after, (unmoved, moved) => (moved - unmoved) / Bump)];

    /// <summary>Takes a price's gradient back through the stages of the fit: the slices of any leverage, and then the parameters.</summary>
    public QuoteGradient PassBack(ModelGradient price)
    {
        double[] gradient =
        [
            0,
            .. _slotsByCoordinate.Select(slots => slots.Zip(price.ByParameter, (change, slope) => change * slope).Sum()),
            .. _leverage?.AtKnots(price.ByLogLeverage) ?? [],
        ];
        double[] vegas = new double[_ofParameters.Value.ByQuote.Columns];
        _leverage?.PassBack(gradient, vegas);
        TensorPrimitives.Add(vegas, _ofParameters.Value.PassBack(gradient), vegas);
        return new(vegas, gradient[0]);
    }

    /// <summary>The fit to quotes that have moved by any amount.</summary>
    /// <exception cref="InvalidInputException">A volatility would fall below zero, or no leverage fits.</exception>
    public MovedFit Refit(QuoteMove move)
    {
        MovedFit parameters = _parameters.Refit(move);
        return (_leverage?.Refit(parameters.Model, move) ?? parameters) with { Size = parameters.Size };
    }

    /// <summary>The model after a move that is small, and in which it is smooth enough for a second difference.</summary>
    public HestonModel Follow(QuoteMove move)
    {
        HestonModel parameters = _parameters.Refit(move).Model;
        return parameters with { Leverage = _leverage?.Follow(parameters, move) };
    }

    private double[] SlotsBy(HestonModel? raised)
    {
        var layout = ParameterLayout.Of(_model);
        return Derivatives(layout.ValuesOf(_model), layout.ValuesOf(raised ?? _model));
    }
}
