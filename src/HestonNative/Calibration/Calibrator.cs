using HestonNative.Calibration;

namespace HestonNative;

/// <summary>Fits Heston's parameters to quotes, by bounded least squares in implied volatility.</summary>
public sealed class Calibrator
{
    internal const int MostQuotes = 100_000;

    private const int MostRefreshes = 12;
    private const double RoughTolerance = 3e-4;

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
        Models.Require.Between(
            "the number of quotes",
            quotes.Count,
            new SearchSpace(_options.Fixed, [], []).Free.Count + 1,
            MostQuotes
        );
        List<string> warnings = [];
        var fitter = new FourierFitter(_options, quotes, warnings, cancellation);
        LeastSquaresFit fit = fitter.FitAfresh();
        VolObjective objective = fitter.Objective;
        PricerOptions full = _options.Pricing with
        {
            Greeks = false,
            Risk = false,
            Method = PricingMethod.Auto,
            TrainedModel = null,
        };
        PriceResult[] prices;
        if (quotes.Any(quote => quote.Contract.Exercise.Style == ExerciseStyle.American))
        {
            // Rough prices with their gradients get near the answer; then accurate ones settle it.
            PricerOptions rough = full with
            {
                Greeks = _options.Pricing.TrainedModel is null,
                Risk = _options.Pricing.TrainedModel is null && fit.Model.LaterPieces.Count == 0,
                RoughDerivatives = true,
                Accuracy = new(RoughTolerance),
                TrainedModel = _options.Pricing.TrainedModel,
            };
            progress?.Report(0.1);
            Refresh(quotes, fitter, ref fit, rough, 1e-2, cancellation);
            progress?.Report(0.5);
            (prices, bool settled) = Refresh(quotes, fitter, ref fit, full, 5e-4, cancellation);
            warnings.AddRange(settled ? [] : [$"the early-exercise premiums had not settled after {MostRefreshes} refreshes"]);
        }
        else
        {
            prices = Price(quotes, fit.Model, full with { Threads = 1 }, cancellation);
        }

        progress?.Report(1);
        warnings.AddRange(fit.Converged ? [] : ["the fit stopped at its iteration limit"]);
        warnings.AddRange(
            objective.Unresolved == 0
                ? []
                : [$"{objective.Unresolved} quotes are worth under 1e-12 of their strike, too little to fit"]
        );
        int missed = prices.Count(price => price.Status != PriceStatus.Ok);
        warnings.AddRange(missed == 0 ? [] : [$"{missed} model prices missed their tolerance"]);
        QuoteResidual[] residuals =
        [
            .. quotes.Zip(prices, (quote, price) =>
                new QuoteResidual(quote, price.Price, VolObjective.Volatility(quote, quote.TimeValue(price.Price)))
            ),
        ];
        return new CalibrationResult(fit.Model, Uncertainty.StandardErrors(fit, quotes.Count, warnings), residuals, warnings);
    }

    private static PriceResult[] Price(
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
    /// Prices the Americans and refits, until a refit would move no parameter by more than a fraction, or gain nothing. The prices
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
            fitter.Objective.Anchor(model, prices);
            fit = new LeastSquaresFit(fit);
            LeastSquaresFit next = fitter.Refit(fit);
            double move = Parameters
                .Of(model)
                .Zip(Parameters.Of(next.Model))
                .Select((pair, i) => Math.Abs(pair.First - pair.Second) / (Parameters.Scale(i, pair.First) + 1e-12))
                .Max();
            bool settled = move < fraction || fit.Cost - next.Cost < fraction / 10 * next.Cost;
            if (settled || refresh == MostRefreshes)
            {
                return (prices, settled);
            }

            fit = next;
        }
    }
}
