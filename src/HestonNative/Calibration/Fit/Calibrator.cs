using HestonNative.Calibration;
using HestonNative.Models;

namespace HestonNative;

/// <summary>Fits Heston's parameters to quotes, by bounded least squares in implied volatility.</summary>
public sealed class Calibrator
{
    internal const int MostQuotes = 100_000;

    private const int MostRefreshes = 12;
    private const double RoughTolerance = 3e-4;

    // A refit that gains this share of one quote's squared error moves no parameter by over half its standard error.
    private const double Insignificant = 0.25;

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
        PricerOptions full = _options.Pricing with
        {
            Greeks = false,
            Risk = false,
            Sensitivities = Sensitivity.None,
            Method = PricingMethod.Auto,
            TrainedModel = null,
        };
        PriceResult[] prices;
        if (quotes.Any(quote => quote.IsPathDependent))
        {
            // Rough prices get near the answer; then accurate ones settle it.
            PricerOptions rough = full with { Accuracy = new(RoughTolerance), TrainedModel = _options.Pricing.TrainedModel };
            progress?.Report(0.1);
            Refresh(quotes, fitter, ref fit, rough, 1e-2, cancellation);
            progress?.Report(0.5);
            PricerOptions last = _options.Leverage ? full with { Accuracy = new(LeverageCalibration.RoughTolerance) } : full;
            (prices, bool settled) = Refresh(quotes, fitter, ref fit, last, _options.Leverage ? 1e-2 : 5e-4, cancellation);
            warnings.AddRange(settled ? [] : [$"the early-exercise premiums had not settled after {MostRefreshes} refreshes"]);
        }
        else
        {
            prices = Price(quotes, fit.Model, full with { Threads = 1 }, cancellation);
        }

        IReadOnlyDictionary<Slot, double> errors = Uncertainty.StandardErrors(fit, quotes.Count, warnings);
        warnings.AddRange(fit.Converged ? [] : ["the fit stopped at its iteration limit"]);
        CalibrationResult result = Result(quotes, fit.Model, errors, prices, [.. warnings], new(fit.Objective.ChangeWeight, fit.Objective.ShortEnd));
        result = _options.Leverage ? WithLeverage(result, full, warnings, cancellation) : result;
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
            throw new InvalidInputException("fix", $"a parameter of the jumps is fixed, but jumps are not fitted; add {Remedy.Switch("jumps")}");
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
        CalibrationResult ResultOf(LeveragedFit fit, string[] causes) =>
            Result(calibration.Quotes, fit.Model, errors, fit.Prices, [.. causes, .. warnings], null, (heston, fit.Europeans));

        LeveragedFit fit = calibration.Run();
        string[] causes = Verdict.Falling(fit.Falling);
        CalibrationResult result = ResultOf(fit, causes);
        return Verdict.IsWorse(result, heston) ? ResultOf(calibration.Imitate(), [Verdict.Imitated, .. causes]) : result;
    }

    private CalibrationResult Result(
        IReadOnlyList<OptionQuote> quotes,
        HestonModel model,
        IReadOnlyDictionary<Slot, double> standardErrors,
        PriceResult[] prices,
        List<string> warnings,
        FitPenalties? penalties,
        (CalibrationResult Heston, OptionQuote[] Europeans)? leverage = null
    )
    {
        // Where the model too finds a quote worthless, the two agree.
        static double Volatility(OptionQuote quote, double timeValue) =>
            quote.IsWorthless && timeValue < VolObjective.LeastTimeValue
                ? quote.ImpliedVolatility
                : VolObjective.Volatility(quote, timeValue);
        QuoteResidual[] residuals =
        [
            .. quotes.Zip(prices, (quote, price) =>
                new QuoteResidual(quote, price.Price, Volatility(quote, quote.TimeValue(price.Price)))
            ),
        ];
        var result = new CalibrationResult(model, standardErrors, residuals, warnings)
        {
            WithoutLeverage = leverage?.Heston,
            LeverageQuotes = leverage?.Europeans ?? [],
            Options = _options,
            Penalties = penalties,
        };
        (int worthless, int missed) = (
            quotes.Count(quote => quote.IsWorthless),
            prices.Count(price => price.Status != PriceStatus.Ok)
        );
        warnings.AddRange(worthless == 0 ? [] : [$"{worthless} quotes are worth under 1e-12 of their strike, too little to fit"]);
        warnings.AddRange(missed == 0 ? [] : [$"{missed} model prices missed their tolerance"]);
        warnings.AddRange(leverage is null ? [] : Verdict.Unmatched(residuals));
        warnings.InsertRange(0, Verdict.Warnings(result));
        return result;
    }

    internal static PriceResult[] Price(
        IEnumerable<OptionQuote> quotes,
        HestonModel model,
        PricerOptions options,
        CancellationToken cancellation
    )
    {
        PricingRequest[] requests = [.. quotes.Select(quote => new PricingRequest(quote.Contract, quote.Market, model))];
        PriceResult[] prices = new HestonPricer(options).PriceAll(requests, null, cancellation);
        return Array.FindIndex(prices, price => price.Status == PriceStatus.Error) is >= 0 and var failed
            ? throw new InvalidInputException("quotes", $"quote {failed + 1} could not be priced: {prices[failed].Message}")
            : prices;
    }

    /// <summary>
    /// Prices the Americans and refits, until a refit would move no parameter by more than a fraction, or by much of its standard error. The prices
    /// returned are those of the fit's model.
    /// </summary>
    private static (PriceResult[] Prices, bool Settled) Refresh(
        IReadOnlyList<OptionQuote> quotes,
        FourierFitter fitter,
        ref LeastSquaresFit fit,
        PricerOptions options,
        double fraction,
        CancellationToken cancellation
    )
    {
        for (int refresh = 1; ; refresh++)
        {
            HestonModel model = fit.Model;
            PriceResult[] prices = Price(quotes, model, options, cancellation);
            fit = fit.Under(fit.Objective.AnchoredAt(model, prices));
            LeastSquaresFit next = fitter.Refit(fit, fit.Objective);
            double move = fit.Space.Layout.Slots.Max(slot =>
                Math.Abs(slot.In(next.Model) - slot.In(model)) / (slot.Parameter.ByCoordinate(slot.In(model)) + 1e-12)
            );
            bool settled = move < fraction || fit.Cost - next.Cost < Insignificant * next.Cost / quotes.Count;
            if (settled || refresh == MostRefreshes)
            {
                return (prices, settled);
            }

            fit = next;
        }
    }
}
