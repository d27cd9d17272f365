using HestonNative.Numerics;

namespace HestonNative.Calibration;

/// <summary>How a fitted model moves with its quotes: to first order for each expiry, and by a refit for all of them at once.</summary>
internal sealed class FitResponse
{
    /// <summary>The rise in volatility that the first order is taken for. A larger one would be an arbitrage between close expiries.</summary>
    public const double Rise = 1e-5;

    private readonly HestonModel _model;
    private readonly int _expiries,
        _threads;
    private readonly ParameterResponse _parameters;
    private readonly LeverageResponse? _leverage;

    /// <exception cref="InvalidInputException">The fit's quotes do not belong to its model.</exception>
    public FitResponse(FittedModel fit, PricerOptions pricing, CancellationToken cancellation)
    {
        FitInputs inputs = fit.Inputs! with
        {
            Options = fit.Inputs.Options with { Prior = fit.Inputs.Options.UnmixedPrior, Pricing = pricing },
        };
        _model = fit.Model;
        _expiries = inputs.Expiries.Length;
        _threads = pricing.Threads;
        _parameters = new(fit.Model, fit.Market!, inputs, cancellation);
        _leverage = fit.Model.Leverage is null ? null : new(fit.Model, fit.Market!, inputs, cancellation);
    }

    /// <summary>The model once all the quotes have risen by some volatility.</summary>
    public HestonModel AfterRise(double rise)
    {
        HestonModel moved = _parameters.Refit(rise);
        return moved with { Leverage = _leverage?.Refit(moved, rise) };
    }

    /// <summary>The model as it is, and then the model once each expiry's quotes alone have risen by <see cref="Rise"/>.</summary>
    public HestonModel[] ByExpiry()
    {
        HestonModel[] moved = _parameters.ByExpiry(Rise);
        if (_leverage is null)
        {
            return [_model, .. moved];
        }

        HestonModel Follow(int expiry) => moved[expiry] with { Leverage = _leverage.Follow(moved[expiry], expiry, Rise) };
        return
        [
            _model with
            {
                Leverage = _leverage.Unmoved,
            },
            .. Workers.Map([.. Enumerable.Range(0, _expiries)], _threads, Follow),
        ];
    }
}
