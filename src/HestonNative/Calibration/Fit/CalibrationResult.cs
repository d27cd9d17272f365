using HestonNative.Calibration;
using HestonNative.Models;

namespace HestonNative;

/// <summary>How the fitted model prices one quote.</summary>
public sealed record QuoteResidual
{
    internal QuoteResidual(OptionQuote quote, double modelPrice, double modelVolatility) =>
        (Quote, ModelPrice, ModelVolatility) = (quote, modelPrice, modelVolatility);

    /// <summary>The quote.</summary>
    public OptionQuote Quote { get; }

    /// <summary>The full solver's price.</summary>
    public double ModelPrice { get; }

    /// <summary>The implied volatility of that price.</summary>
    public double ModelVolatility { get; }

    /// <summary>Model less market, in points of implied volatility: 0.01 is one point.</summary>
    public double VolPoints => 100 * (ModelVolatility - Quote.ImpliedVolatility);

    /// <summary>
    /// The constant volatility at which the American option has the market's price, with its cash dividends and curves. That is the
    /// one that traders quote. Null for a European, and where the price leaves it open, as when the option is exercised.
    /// </summary>
    public double? MarketAmericanVolatility => AmericanVolatilityAt(Quote.Price);

    /// <summary>The same for the model's price.</summary>
    public double? ModelAmericanVolatility => AmericanVolatilityAt(ModelPrice);

    /// <summary>Whether the model's price lies between bid and ask; null if the quote has no spread.</summary>
    internal bool? IsInsideSpread => Quote.Spread > 0 ? Math.Abs(ModelPrice - Quote.Price) <= Quote.Spread / 2 : null;

    private double? AmericanVolatilityAt(double price) =>
        Quote.Contract.Exercise.Style == ExerciseStyle.American ? FlatVolatility.Fine.Implied(Quote, price)?.Volatility : null;
}

/// <summary>A fitted model and how well it fits.</summary>
public sealed class CalibrationResult
{
    internal CalibrationResult(HestonModel model, IReadOnlyDictionary<Slot, double> standardErrors, QuoteResidual[] residuals)
    {
        Model = model;
        ErrorsBySlot = standardErrors;
        Residuals = residuals;
    }

    /// <summary>The quotes' spot and cash dividends, and curves through the rate and the forward of each of their maturities.</summary>
    public Market Market => field ??= FittedMarket.Of([.. Residuals.Select(residual => residual.Quote)]);

    /// <summary>The parameters.</summary>
    public HestonModel Model { get; }

    /// <summary>
    /// Standard errors, as if the residuals were independent. A parameter is absent if it was fixed, or if the quotes do not
    /// determine it at all.
    /// </summary>
    public IReadOnlyDictionary<HestonParameter, double> StandardErrors => StandardErrorsByPiece[0];

    /// <summary>The same for each piece of the model. Only the first has v0 and any jumps, and it is what <see cref="StandardErrors"/> gives.</summary>
    public IReadOnlyList<IReadOnlyDictionary<HestonParameter, double>> StandardErrorsByPiece =>
        field ??= [
            .. Model.Pieces.Select(
                (_, piece) =>
                    ErrorsBySlot.Where(one => one.Key.Piece == piece).ToDictionary(one => one.Key.Parameter.Key, one => one.Value)
            ),
        ];

    internal IReadOnlyDictionary<Slot, double> ErrorsBySlot { get; }

    /// <summary>One for each quote, in order.</summary>
    public IReadOnlyList<QuoteResidual> Residuals { get; }

    /// <summary>The root mean square of the residuals, in points of implied volatility.</summary>
    public double RmseVolPoints => Math.Sqrt(Residuals.Average(residual => residual.VolPoints * residual.VolPoints));

    /// <summary>Whether the model misses its quotes so plainly that nothing should be priced with it. The first warning then says so.</summary>
    public bool IsAbsurd => Verdict.IsAbsurd(this);

    /// <summary>Of the quotes that have a spread, the share that the model prices between bid and ask; null if none has.</summary>
    public double? InsideSpread =>
        Residuals.Average(residual => residual.IsInsideSpread is { } inside ? (inside ? 1 : 0) : (double?)null);

    /// <summary>What a refit needs, which is found only if it is asked for.</summary>
    internal FitInputs Inputs => field ??= FitInputs.Of(WithoutLeverage ?? this, LeverageQuotes, Options);

    internal CalibrationOptions Options { get; init; } = new();

    internal FitPenalties? Penalties { get; init; }

    /// <summary>The Europeans that the leverage was fitted to, if there is one.</summary>
    internal OptionQuote[] LeverageQuotes { get; init; } = [];

    /// <summary>The plain Heston fit that a leverage was added to; null if there is no leverage.</summary>
    public CalibrationResult? WithoutLeverage { get; internal init; }

    /// <summary>Reasons not to trust the fit: a large error, parameters that are poorly determined or on a bound, and anything that did not converge.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. Verdict.Warnings(this), .. Doubts];

    /// <summary>The warnings that do not follow from the size of the error.</summary>
    internal string[] Doubts { get; init; } = [];
}
