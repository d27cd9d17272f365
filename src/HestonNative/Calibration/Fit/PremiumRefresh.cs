using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>A fit, the PDE's prices of its quotes under its model, and whether a refit to those would change next to nothing.</summary>
internal sealed record RefreshedFit(LeastSquaresFit Fit, PriceResult[] Prices, bool IsSettled);

/// <summary>Prices the quotes that take the PDE, corrects their <see cref="PremiumModel"/>s and refits, until that settles.</summary>
internal sealed class PremiumRefresh(IReadOnlyList<OptionQuote> quotes, FourierFitter fitter, CancellationToken cancellation)
{
    public const int MostRefreshes = 12;

    /// <summary>The tolerance of prices that only give a premium.</summary>
    public const double RoughTolerance = 1e-4;

    // A fit has settled when a refit moves no parameter by this share: on rough prices, and on accurate ones.
    private const double StartMove = 0.05,
        FineMove = 5e-4;

    // The share of a typical spread or miss that a price may err by.
    private const double ToleranceShare = 0.2;

    // A refit that gains this share of one quote's squared error moves no parameter by over half its standard error.
    // Neighbours err alike, so a large chain counts as only some independent quotes.
    private const double Insignificant = 0.25;
    private const int MostIndependent = 50;

    /// <summary>
    /// The accuracy of a fit's prices, if none was asked for; null for the pricer's default. Cash dividends and a leverage make each
    /// American dear. So it then rises towards the rough one, while it stays far below both the spreads and what the fit misses by.
    /// </summary>
    public static Accuracy? AccuracyFor(IReadOnlyList<OptionQuote> quotes, LeastSquaresFit fit, bool hasLeverage)
    {
        bool IsDear(OptionQuote quote) =>
            quote.Contract.Exercise.Style == ExerciseStyle.American
            && (hasLeverage || quote.Market.PaysCashBy(quote.Contract.Maturity));
        if (!quotes.Any(IsDear))
        {
            return null;
        }

        double spread = quotes.Select(quote => quote.Spread / quote.Contract.Strike).Median(),
            miss = quotes.Zip(fit.Errors, (quote, error) => Math.Abs(error) * quote.Vega / quote.Contract.Strike).Median();
        return new(Math.Clamp(ToleranceShare * Math.Min(spread, miss), Accuracy.Default.Tolerance, RoughTolerance));
    }

    /// <summary>Rough prices get near the answer, and accurate ones settle it. Under a leverage the parameters are only a start.</summary>
    public RefreshedFit Run(LeastSquaresFit fit, PricerOptions pricing, CalibrationOptions options)
    {
        PricerOptions rough = pricing with { Accuracy = new(RoughTolerance) };
        if (options.Leverage)
        {
            return Settle(fit, rough, StartMove, goesOn: false);
        }

        RefreshedFit near = Settle(fit, rough with { TrainedModel = options.Pricing.TrainedModel }, StartMove, goesOn: true);
        return Settle(near.Fit, pricing, FineMove, goesOn: false);
    }

    /// <summary>If more refreshes follow, the last refit is kept although it has no prices.</summary>
    private RefreshedFit Settle(LeastSquaresFit fit, PricerOptions pricing, double leastMove, bool goesOn)
    {
        double costBefore = double.PositiveInfinity;
        for (int refresh = 1; ; refresh++)
        {
            HestonModel model = fit.Model;
            PriceResult[] prices = QuotePricer.Price(quotes, model, pricing, cancellation);
            fit = fit.Under(fit.Objective.AnchoredAt(model, prices));
            LeastSquaresFit next = fitter.Refit(fit, fit.Objective);
            double move = fit.Space.Layout.Slots.Max(slot =>
                Math.Abs(slot.In(next.Model) - slot.In(model)) / (slot.Parameter.ByCoordinate(slot.In(model)) + 1e-12)
            );

            // If the last refit gained nothing in truth, what is left to chase is the prices' own error.
            double gain = Math.Min(fit.Cost - next.Cost, costBefore - fit.Cost);
            bool isSettled = move < leastMove || gain < Insignificant * next.Cost / Math.Min(quotes.Count, MostIndependent);
            if (isSettled || refresh == MostRefreshes)
            {
                return new(goesOn ? next : fit, prices, isSettled);
            }

            costBefore = fit.Cost;
            fit = next;
        }
    }
}
