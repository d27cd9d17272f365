namespace HestonNative.Calibration;

/// <summary>A model with a leverage, and what it was fitted to.</summary>
/// <param name="Model">The model.</param>
/// <param name="Europeans">The quotes less their premiums, and with any fall of their variance mended.</param>
/// <param name="Prices">Its price for each quote.</param>
internal sealed record LeveragedFit(HestonModel Model, OptionQuote[] Europeans, PriceResult[] Prices)
{
    /// <summary>A quote of the first expiry whose total variance is below that of the one before.</summary>
    public OptionQuote? Falling { get; init; }
}

/// <summary>
/// Adds a leverage to a Heston fit. The forward run has no early exercise, so an American quote is fitted less its premium: first
/// that of Heston's model, and then that of the first leverage.
/// </summary>
internal sealed class LeverageCalibration
{
    private const double RoughTolerance = PremiumRefresh.RoughTolerance;

    // However large its premium seems, an American quote keeps this share of its volatility.
    private const double LeastShare = 0.3;

    // In years. A first expiry beyond this leaves the short end unseen. L may then have a front slice, for this share of the time.
    private const double NearExpiry = 0.07,
        FrontShare = 0.25;

    // The volatility of the first days should be within these shares of both √v0 and that of the first expiry, or between the two.
    private const double LeastShortEnd = 0.92,
        MostShortEnd = 1.25;

    private readonly CalibrationResult _heston;
    private readonly HestonModel _mixed;
    private readonly CalibrationOptions _options;
    private readonly PricerOptions _pricing;
    private readonly CancellationToken _cancellation;
    private readonly int[] _americans;

    public LeverageCalibration(
        CalibrationResult heston,
        CalibrationOptions options,
        PricerOptions pricing,
        CancellationToken cancellation
    )
    {
        _heston = heston;
        _options = options;
        _pricing = pricing;
        _cancellation = cancellation;
        _mixed = options.Mixed(heston.Model);
        OptionQuote[] inOneMarket = [.. heston.Residuals.Select(residual => residual.Quote.In(heston.Market))];
        Quotes = [.. Weighting.Apply(inOneMarket, bySpread: options.Weights == QuoteWeights.Auto)];
        _americans = [.. Enumerable.Range(0, Quotes.Length).Where(i => Quotes[i].Contract.Exercise == Exercise.American)];
    }

    /// <summary>The quotes in the fit's one market. A leverage depends on the spot, so the forward's whole path matters.</summary>
    public OptionQuote[] Quotes { get; }

    private PricerOptions Rough => _pricing with { Accuracy = new(RoughTolerance) };

    /// <summary>The fit to the quotes.</summary>
    public LeveragedFit Run() => Run(Quotes);

    /// <summary>The fit to Heston's own prices, for quotes that no leverage matches better.</summary>
    public LeveragedFit Imitate() =>
        Run([
            .. Quotes.Zip(
                _heston.Residuals,
                (quote, fitted) => quote.WithVolatility(Math.Clamp(fitted.ModelVolatility, 1e-4, 10))
            ),
        ]);

    private static OptionQuote Less(OptionQuote quote, double premium)
    {
        if (quote.Contract.Exercise == Exercise.European)
        {
            return quote;
        }

        double volatility = VolObjective.Volatility(quote, quote.Worth - premium / quote.Unit);
        return quote.AsEuropean(Math.Max(volatility, LeastShare * quote.ImpliedVolatility));
    }

    /// <summary>
    /// An American's premium is what the engine adds to the forward run, so it takes in that run's own error too. Only Europeans
    /// need the run refined.
    /// </summary>
    private LeveragedFit Run(OptionQuote[] targets)
    {
        double? tolerance = _americans.Length < Quotes.Length ? (_pricing.Accuracy ?? Accuracy.Default).Tolerance : null;
        if (_americans.Length == 0)
        {
            return Fit(targets, tolerance, start: null);
        }

        LeveragedFit first = Fit(
            [.. targets.Zip(HestonsPremiums(), Less)],
            tolerance is null ? null : RoughTolerance,
            start: null
        );
        IEnumerable<double> premiums = WithExercise(first, Rough).Zip(first.Prices, (all, part) => all.Price - part.Price);
        LeveragedFit fit = Fit([.. targets.Zip(premiums, Less)], tolerance, first.Model.Leverage);
        return fit with { Prices = WithExercise(fit, _pricing) };
    }

    private double[] HestonsPremiums()
    {
        double[] premiums = new double[Quotes.Length];
        IEnumerable<OptionQuote> twins = _americans
            .Select(i => _heston.Residuals[i].Quote)
            .Select(quote => quote.AsEuropean(quote.ImpliedVolatility));
        foreach ((int i, PriceResult twin) in _americans.Zip(QuotePricer.Price(twins, _heston.Model, Rough, _cancellation)))
        {
            premiums[i] = _heston.Residuals[i].ModelPrice - twin.Price;
        }

        return premiums;
    }

    /// <summary>The fit to some Europeans, with its European prices. Without a tolerance those are the first level's.</summary>
    private LeveragedFit Fit(OptionQuote[] europeans, double? tolerance, Leverage? start)
    {
        (OptionQuote[] mended, OptionQuote? falling) = TermStructure.Mend(europeans, _heston.Model);
        double[] slices = SparseExpiries.OwnSlices(mended);
        var fitter = new LeverageFitter(_mixed, _options, mended, slices, _cancellation);
        LeverageRun run = fitter.Fit(LeverageFitter.FirstLevel, start);
        double earliest = mended.Min(quote => quote.Contract.Maturity);
        if (earliest > NearExpiry && HasWildShortEnd(run.Leverage, fitter.Plans[0].Smile))
        {
            fitter = new(_mixed, _options, mended, [FrontShare * earliest, .. slices], _cancellation);
            run = fitter.Fit(LeverageFitter.FirstLevel);
        }

        RefinedLeverage? refined = tolerance is { } within ? LeverageRefinement.Refine(fitter, run, within) : null;
        run = refined?.Run ?? run;
        PriceResult Price(OptionQuote quote, int i) =>
            new()
            {
                Price = quote.PriceOf(Math.Max(run.TimeValues[i], 0)),
                Status = refined?.Errors[i] <= tolerance ? PriceStatus.Ok : PriceStatus.Inexact,
            };
        return new(_mixed with { Leverage = run.Leverage }, mended, [.. Quotes.Select(Price)]) { Falling = falling };
    }

    /// <summary>A kink of the first smile at the money makes L dip at the spot, where all the paths of the first days are.</summary>
    private bool HasWildShortEnd(Leverage leverage, Smile first)
    {
        double today = Math.Sqrt(_mixed.V0),
            quoted = first.Deviation / Math.Sqrt(first.Maturity),
            shortEnd = today * leverage.At(0, _heston.Market.Spot);
        return shortEnd < LeastShortEnd * Math.Min(today, quoted) || shortEnd > MostShortEnd * Math.Max(today, quoted);
    }

    private PriceResult[] WithExercise(LeveragedFit fit, PricerOptions pricing)
    {
        PriceResult[] all = [.. fit.Prices];
        foreach (
            (int i, PriceResult price) in _americans.Zip(
                QuotePricer.Price(_americans.Select(i => Quotes[i]), fit.Model, pricing, _cancellation)
            )
        )
        {
            all[i] = price;
        }

        return all;
    }
}
