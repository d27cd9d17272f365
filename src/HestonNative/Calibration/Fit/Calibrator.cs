using HestonNative.Calibration;
using HestonNative.Models;

namespace HestonNative;

/// <summary>Fits Heston's parameters to quotes, by bounded least squares in implied volatility.</summary>
public sealed class Calibrator
{
    internal const int MostQuotes = 100_000;

    private readonly CalibrationOptions _options;

    /// <summary>Creates a calibrator, which can be shared between threads.</summary>
    public Calibrator(CalibrationOptions? options = null) => _options = options ?? new CalibrationOptions();

    /// <summary>Fits up to 100,000 quotes, and at least one more than there are free parameters.</summary>
    /// <exception cref="InvalidInputException">There are too few or too many quotes, or the fixed parameters are impossible.</exception>
    public CalibrationResult Calibrate(
        IReadOnlyList<OptionQuote> quotes,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(quotes);
        Check(quotes);
        quotes = Weighting.Apply(quotes, bySpread: _options.Weights == QuoteWeights.Spread);
        List<string> warnings = [];
        var fitter = new FourierFitter(_options, quotes, warnings, cancellation);
        LeastSquaresFit fit = fitter.FitAfresh();
        var pricing = new PricerOptions
        {
            Accuracy = _options.Pricing.Accuracy ?? PremiumRefresh.AccuracyFor(quotes, fit, _options.Leverage),
            Backend = _options.Pricing.Backend,
            Threads = _options.Pricing.Threads,
        };
        progress?.Report(0.1);
        (fit, PriceResult[] prices, bool isSettled) = quotes.Any(quote => quote.IsPathDependent)
            ? new PremiumRefresh(quotes, fitter, cancellation).Run(fit, pricing, _options)
            : new(fit, QuotePricer.Price(quotes, fit.Model, pricing with { Threads = 1 }, cancellation), IsSettled: true);
        progress?.Report(0.5);
        warnings.AddRange(
            isSettled ? [] : [$"the early-exercise premiums had not settled after {PremiumRefresh.MostRefreshes} refreshes"]
        );
        Dictionary<Slot, double> errors = Uncertainty.StandardErrors(fit, quotes.Count, warnings);
        warnings.AddRange(fit.Converged ? [] : ["the fit stopped at its iteration limit"]);
        var heston = new CalibrationResult(fit.Model, errors, Residuals(quotes, prices))
        {
            Options = _options,
            Penalties = new(fit.Objective.ChangeWeight, fit.Objective.ShortEnd),
            Doubts = [.. warnings, .. DoubtsOfPrices(quotes, prices)],
        };
        CalibrationResult result = _options.Leverage ? WithLeverage(heston, pricing, warnings, cancellation) : heston;
        progress?.Report(1);
        return result;
    }

    private void Check(IReadOnlyList<OptionQuote> quotes)
    {
        int needed = _options.FreeParameters + 1;
        Require.Between("the number of quotes", quotes.Count, needed, MostQuotes);
        if (_options is { Leverage: true, Jumps: true })
        {
            throw new InvalidInputException("jumps", "fitting a leverage together with jumps is not supported");
        }

        if (!_options.Jumps && Parameter.OfJumps.Any(parameter => _options.Fixed.ContainsKey(parameter.Key)))
        {
            throw new InvalidInputException(
                "fix",
                $"a parameter of the jumps is fixed, but jumps are not fitted; add {Remedy.Switch("jumps")}"
            );
        }

        if (_options is { Leverage: false, Mixing: not 1 })
        {
            throw new InvalidInputException("mixing", "a mixing applies only to the fit of a leverage");
        }

        if (_options.Weights == QuoteWeights.Spread && !quotes.Any(quote => quote.Spread > 0))
        {
            throw new InvalidInputException("weights", "the quotes have no bids and asks, so they cannot be weighed by spread");
        }

        Require.Between("the number of quotes with a weight", quotes.Count(quote => quote.Weight > 0), needed, MostQuotes);
    }

    private CalibrationResult WithLeverage(
        CalibrationResult heston,
        PricerOptions pricing,
        List<string> warnings,
        CancellationToken cancellation
    )
    {
        var calibration = new LeverageCalibration(heston, _options, pricing, cancellation);
        Dictionary<Slot, double> errors = heston.ErrorsBySlot.ToDictionary(
            one => one.Key,
            one => one.Key.Parameter == Parameter.Sigma ? _options.Mixing * one.Value : one.Value
        );
        CalibrationResult ResultOf(LeveragedFit fit, string[] causes)
        {
            QuoteResidual[] residuals = Residuals(calibration.Quotes, fit.Prices);
            return new(fit.Model, errors, residuals)
            {
                Options = _options,
                WithoutLeverage = heston,
                LeverageQuotes = fit.Europeans,
                Doubts =
                [
                    .. causes,
                    .. warnings,
                    .. DoubtsOfPrices(calibration.Quotes, fit.Prices),
                    .. Verdict.Unmatched(residuals),
                ],
            };
        }

        LeveragedFit fit = calibration.Run();
        string[] causes = Verdict.Falling(fit.Falling);
        CalibrationResult result = ResultOf(fit, causes);
        return Verdict.IsWorse(result, heston) ? ResultOf(calibration.Imitate(), [Verdict.Imitated, .. causes]) : result;
    }

    private static QuoteResidual[] Residuals(IReadOnlyList<OptionQuote> quotes, PriceResult[] prices)
    {
        // Where the model too finds a quote worthless, the two agree.
        static double Volatility(OptionQuote quote, double timeValue) =>
            quote.IsWorthless && timeValue < VolObjective.LeastTimeValue
                ? quote.ImpliedVolatility
                : VolObjective.Volatility(quote, timeValue);
        return
        [
            .. quotes.Zip(
                prices,
                (quote, price) => new QuoteResidual(quote, price.Price, Volatility(quote, quote.TimeValue(price.Price)))
            ),
        ];
    }

    private static IEnumerable<string> DoubtsOfPrices(IReadOnlyList<OptionQuote> quotes, PriceResult[] prices)
    {
        if (quotes.Count(quote => quote.IsWorthless) is > 0 and var worthless)
        {
            yield return $"{worthless} quotes are worth under 1e-12 of their strike, too little to fit";
        }

        if (prices.Count(price => price.Status != PriceStatus.Ok) is > 0 and var missed)
        {
            yield return $"{missed} model prices missed their tolerance";
        }
    }
}
