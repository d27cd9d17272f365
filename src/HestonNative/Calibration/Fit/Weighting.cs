using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>Gives quotes the weights that a fit uses, with a mean of 1.</summary>
internal static class Weighting
{
    // No spread in volatility counts as over this many times the typical one, or as little.
    private const double MostRatio = 10;

    public static IReadOnlyList<OptionQuote> Apply(IReadOnlyList<OptionQuote> quotes, bool bySpread)
    {
        double typical = quotes.Where(quote => quote.Spread > 0).Select(quote => quote.Spread / quote.Vega).Median();
        double Factor(OptionQuote quote) =>
            bySpread && quote.Spread > 0
                ? Math.Pow(Math.Clamp(typical * quote.Vega / quote.Spread, 1 / MostRatio, MostRatio), 2)
                : 1;
        double mean = quotes.Average(quote => quote.Weight * Factor(quote));
        return
        [
            .. quotes.Select(quote =>
                quote.Weight * Factor(quote) / mean is var weight && weight == quote.Weight
                    ? quote
                    : quote with
                    {
                        Weight = weight,
                    }
            ),
        ];
    }
}
