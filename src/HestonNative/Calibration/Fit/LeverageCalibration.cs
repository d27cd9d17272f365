using static System.FormattableString;

namespace HestonNative.Calibration;

/// <summary>
/// Adds a leverage to a Heston fit. The forward run has no early exercise, so an American quote is fitted less its premium: first
/// that of Heston's model, and then that of the first leverage.
/// </summary>
internal sealed class LeverageCalibration
{
    private const double RoughTolerance = 1e-4;

    // However large its premium seems, an American quote keeps this share of its volatility.
    private const double LeastShare = 0.3;

    // In vol points. A quote without a spread is matched if it is this near.
    private const double Matched = 0.25;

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
        (_heston, _options, _pricing, _cancellation) = (heston, options, pricing, cancellation);
        _mixed = options.Mixed(heston.Model);
        Quotes =
        [
            .. Weighting.Apply(
                [.. heston.Residuals.Select(residual => residual.Quote.In(heston.Market))],
                bySpread: options.Weights == QuoteWeights.Auto
            ),
        ];
        _americans = [.. Enumerable.Range(0, Quotes.Length).Where(i => Quotes[i].Contract.Exercise == Exercise.American)];
    }

    /// <summary>The quotes in the fit's one market. A leverage depends on the spot, so the forward's whole path matters.</summary>
    public OptionQuote[] Quotes { get; }

    public CalibrationResult Heston => _heston;

    /// <summary>What the last leverage was fitted to: the quotes less their premiums.</summary>
    public OptionQuote[] Europeans { get; private set; } = [];

    /// <summary>Says how many quotes the model misses, and which by most.</summary>
    public static string[] Unmatched(IReadOnlyList<QuoteResidual> residuals)
    {
        static string Name(QuoteResidual one) =>
            Invariant($"the {one.Quote.Contract.Strike:G6} {(one.Quote.Contract.Type == OptionType.Call ? "call" : "put")} ")
            + (one.Quote.Expiry is { } date ? $"of {date}" : Invariant($"at {one.Quote.Contract.Maturity:G3} years"))
            + Invariant($" ({one.VolPoints:+0.00;-0.00} vol points)");
        QuoteResidual[] missed =
        [
            .. residuals
                .Where(one => !(one.IsInsideSpread ?? Math.Abs(one.VolPoints) < Matched))
                .OrderBy(one => -Math.Abs(one.VolPoints)),
        ];
        return missed.Length == 0
            ? []
            :
            [
                $"the leverage could not match {missed.Length} of the quotes, least of all {string.Join(", ", missed.Take(3).Select(Name))}",
            ];
    }

    /// <summary>The model with its leverage, and its price for each quote.</summary>
    public (HestonModel Model, PriceResult[] Prices) Run()
    {
        double[] premiums = new double[Quotes.Length];
        if (_americans.Length > 0)
        {
            PricerOptions rough = _pricing with { Accuracy = new(RoughTolerance) };
            OptionQuote[] twins =
            [
                .. _americans.Select(i => _heston.Residuals[i].Quote).Select(quote => quote.AsEuropean(quote.ImpliedVolatility)),
            ];
            PriceResult[] european = Calibrator.Price(twins, _heston.Model, _pricing, _cancellation);
            foreach ((int i, PriceResult twin) in _americans.Zip(european))
            {
                premiums[i] = _heston.Residuals[i].ModelPrice - twin.Price;
            }

            (HestonModel first, PriceResult[] plain) = FitLess(premiums, RoughTolerance);
            premiums = [.. WithExercise(first, plain, rough).Zip(plain, (all, part) => all.Price - part.Price)];
        }

        (HestonModel model, PriceResult[] prices) = FitLess(
            premiums,
            _americans.Length < Quotes.Length ? (_pricing.Accuracy ?? Accuracy.Default).Tolerance : RoughTolerance
        );
        return (model, WithExercise(model, prices, _pricing));
    }

    /// <summary>The fit to the quotes less some premiums, and its European prices.</summary>
    private (HestonModel Model, PriceResult[] Prices) FitLess(double[] premiums, double tolerance)
    {
        static OptionQuote Less(OptionQuote quote, double premium) =>
            quote.Contract.Exercise == Exercise.European
                ? quote
                : quote.AsEuropean(
                    Math.Max(
                        VolObjective.Volatility(quote, quote.Worth - premium / quote.Unit),
                        LeastShare * quote.ImpliedVolatility
                    )
                );
        var fitter = new LeverageFitter(_mixed, _options, Europeans = [.. Quotes.Zip(premiums, Less)], _cancellation);
        (Leverage leverage, double[] timeValues, bool[] settled) = fitter.Fit(tolerance);
        return (
            _mixed with
            {
                Leverage = leverage,
            },
            [
                .. Quotes.Select(
                    (quote, i) =>
                        new PriceResult
                        {
                            Price = quote.PriceOf(Math.Max(timeValues[i], 0)),
                            Status = settled[i] ? PriceStatus.Ok : PriceStatus.Inexact,
                        }
                ),
            ]
        );
    }

    private PriceResult[] WithExercise(HestonModel model, PriceResult[] european, PricerOptions pricing)
    {
        PriceResult[] all = [.. european];
        foreach (
            (int i, PriceResult price) in _americans.Zip(
                Calibrator.Price(_americans.Select(i => Quotes[i]), model, pricing, _cancellation)
            )
        )
        {
            all[i] = price;
        }

        return all;
    }
}
