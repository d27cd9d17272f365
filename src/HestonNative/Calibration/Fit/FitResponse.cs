using HestonNative.Models;
using HestonNative.Numerics;

namespace HestonNative.Calibration;

/// <summary>How a fitted model moves with its quotes: to first order for each expiry, and by a refit for all of them at once.</summary>
internal sealed class FitResponse
{
    /// <summary>The rise in volatility that the first order is taken for. A larger one would be an arbitrage between close expiries.</summary>
    public const double Rise = 1e-5;

    // The parameters are refitted at this rise and fall, which is far above what the fit leaves unconverged.
    private const double RefittedRise = 5e-4;

    private readonly HestonModel _model;
    private readonly Market _market;
    private readonly FitInputs _inputs;
    private readonly CalibrationOptions _options;
    private readonly CancellationToken _cancellation;
    private readonly LeastSquaresFit _heston;
    private readonly Lazy<(HestonModel Model, int Level)> _unmoved;

    public FitResponse(FittedModel fit, PricerOptions pricing, CancellationToken cancellation)
    {
        (_model, _market, _inputs, _cancellation) = (fit.Model, fit.Market!, fit.Inputs!, cancellation);
        HestonModel unmixed = Parameter.Sigma.Change(_model with { Leverage = null }, _inputs.Options.Unmixed);
        _options = _inputs.Options with { Prior = _inputs.Options.UnmixedPrior, Start = unmixed, Pricing = pricing };
        _heston = FitHeston(0);
        _unmoved = new(() => Refit(0));
    }

    /// <summary>The model once all the quotes have risen by some volatility.</summary>
    public HestonModel AfterRise(double rise) => Moved(_unmoved.Value.Model, Refit(rise).Model, 1);

    /// <summary>The model as it is, and then the model once each expiry's quotes alone have risen by <see cref="Rise"/>.</summary>
    public HestonModel[] ByExpiry()
    {
        HestonModel ForExpiry(int expiry)
        {
            HestonModel At(double rise)
            {
                OptionQuote[] quotes = _inputs.ForHeston(_market, other => other == expiry ? rise : 0);
                return _options.Mixed(
                    LeastSquaresFit.From(_heston.Objective.For(quotes), _heston.Space, _heston.Model, null, _cancellation).Model
                );
            }

            return Moved(At(-RefittedRise), At(RefittedRise), Rise / (2 * RefittedRise));
        }

        HestonModel[] models =
        [
            _model,
            .. Workers.Map([.. Enumerable.Range(0, _inputs.Expiries.Length)], _options.Pricing.Threads, ForExpiry),
        ];
        return _model.Leverage is null
            ? models
            : [.. models.Zip(Leverages(models), (model, leverage) => model with { Leverage = leverage })];
    }

    private LeastSquaresFit FitHeston(double rise) =>
        new FourierFitter(_options, _inputs.ForHeston(_market, _ => rise), [], _cancellation).FitAfresh();

    /// <summary>With the level on which any leverage was fitted.</summary>
    private (HestonModel Model, int Level) Refit(double rise)
    {
        HestonModel mixed = _options.Mixed((rise == 0 ? _heston : FitHeston(rise)).Model);
        if (_model.Leverage is null)
        {
            return (mixed, 0);
        }

        (Leverage leverage, _, _, int finer) = Fitter(mixed, _ => rise).FitFinely();
        return (mixed with { Leverage = leverage }, finer - 1);
    }

    private LeverageFitter Fitter(HestonModel model, Func<int, double> rise) =>
        new(model with { Leverage = null }, _options, _inputs.ForLeverage(_market, rise), _cancellation);

    /// <summary>The fitted model, moved by a share of the way between two refits. So what every refit gets wrong cancels.</summary>
    private HestonModel Moved(HestonModel from, HestonModel to, double share)
    {
        var layout = ParameterLayout.Of(_model);
        double Move(Slot slot)
        {
            ModelParameter parameter = slot.Parameter;
            if (slot.In(from) == slot.In(to))
            {
                return slot.In(_model);
            }

            double change = parameter.ToCoordinate(slot.In(to)) - parameter.ToCoordinate(slot.In(from)),
                moved = parameter.FromCoordinate(parameter.ToCoordinate(slot.In(_model)) + share * change);
            return Math.Clamp(moved, parameter.Range.Least, parameter.Range.Most);
        }

        LeveragePoint Scale(LeveragePoint point) =>
            new(
                point.Maturity,
                point.Spot,
                point.Value * _model.Leverage!.At(point.Maturity, point.Spot) / from.Leverage!.At(point.Maturity, point.Spot)
            );
        return layout.Build(Move) with
        {
            Leverage = to.Leverage is { } moved ? new(moved.Points.Select(Scale)) : null,
        };
    }

    /// <summary>Takes every model forwards side by side, each with the leverage that keeps it on its own quotes.</summary>
    private Leverage[] Leverages(HestonModel[] models)
    {
        if (
            !_model
                .Leverage!.Points.Select(point => point.Maturity)
                .Distinct()
                .SequenceEqual(_inputs.Expiries.Select(expiry => expiry.Maturity))
        )
        {
            throw new InvalidInputException("model", "the model's leverage and its quotes have different expiries; fit it again");
        }

        int level = _unmoved.Value.Level;
        SliceFit.Tangent[] tangents = Fitter(_model, _ => 0).TangentsAt(_model.Leverage, level);
        Leverage Follow(int risen) =>
            Fitter(models[risen + 1], expiry => expiry == risen ? Rise : 0).Follow(tangents, level, risen);
        return
        [
            new(tangents.SelectMany(tangent => tangent.At.Slice.Points)),
            .. Workers.Map([.. Enumerable.Range(0, tangents.Length)], _options.Pricing.Threads, Follow),
        ];
    }
}
