using MathNet.Numerics.Statistics;

namespace HestonNative.Data;

/// <summary>Settles what the strikes are. True ones surround the spot; others are scaled, or are shares of it or deltas.</summary>
internal static class Strikes
{
    // Some vendors write strikes as whole thousandths.
    private const double UsualScale = 1000;

    // The middle strike lies within this factor of the spot, unless the strikes surround it.
    private const double Near = 2.5;

    // The middle share of the spot lies within this factor of 1, or of 100.
    private const double NearPar = 1.5;

    // Deltas reach at least this far from one half.
    private const double LeastDeltaSpan = 0.2;

    public static void Settle(RawChain chain)
    {
        RawQuote[] quotes = [.. chain.Quotes.Where(quote => quote is { Point.IsByDelta: false, Level: > 0 })];
        if (quotes.Length == 0)
        {
            return;
        }

        double Ratio(RawQuote quote) => quote.Point is (SmileAxis.Share, var share) ? share : quote.Strike / quote.Level;
        TakeShares(chain, Array.FindAll(quotes, quote => quote.Strike > 0));
        double[] ratios = Array.ConvertAll(quotes, Ratio);
        if (AreDeltas(chain, quotes, ratios))
        {
            Array.ForEach(quotes, quote => quote.Point = new(SmileAxis.Delta, SmilePoint.AsDelta(quote.Point!.Value.Value)));
            chain.Reading.Settle("the smile's labels are deltas, not strikes");
            return;
        }

        double scale = Scale(chain, quotes, ratios);
        double Strike(RawQuote quote) =>
            quote.Point is (SmileAxis.Share, var share) ? share * (quote.Spot ?? quote.Level) : quote.Strike / scale;
        Array.ForEach(quotes, quote => quote.Point = new(SmileAxis.Strike, Strike(quote)));
    }

    private static Phrase Scaled(double factor) =>
        Phrase.Option(ChainFields.StrikeScale.Name, FormattableString.Invariant($"{factor:G10}"));

    private static bool Surround(double[] ratios) => ratios.Min() <= 1 && ratios.Max() >= 1;

    private static bool AreNear(double[] ratios, double scale) => Math.Abs(Math.Log(ratios.Median() / scale)) < Math.Log(Near);

    /// <summary>Plain numbers around 1 or 100 are shares of the spot if their name says so, and may be if a matrix does not name them.</summary>
    private static void TakeShares(RawChain chain, RawQuote[] quotes)
    {
        double middle = quotes.Select(quote => quote.Strike).Median(),
            par = middle > 10 ? 100 : 1;
        if (!(Math.Abs(Math.Log(middle / par)) < Math.Log(NearPar)) || chain.Reading.Value(ChainFields.StrikeScale) is not null)
        {
            return;
        }

        bool Says(string word) => chain.PointsName.Contains(word, StringComparison.OrdinalIgnoreCase);
        if (Says("moneyness") || (Says("strike") && Says("%") && !Says("vol")))
        {
            Array.ForEach(quotes, quote => quote.Point = new(SmileAxis.Share, quote.Strike / par));
            chain.Reading.Settle($"the smile's labels are the strike over the spot{(par > 1 ? ", in per cent" : "")}");
        }
        else if (
            chain.IsMatrix
            && !Says("strike")
            && Array.Exists(quotes, quote => quote.Strike == par)
            && !Surround(Array.ConvertAll(quotes, quote => quote.Strike / quote.Level))
        )
        {
            throw chain.Reading.Doubt(
                ChainFields.StrikeScale,
                $"the smile's labels lie around {par}, and not around the spot, {quotes[0].Level:G6}; "
                    + $"pass {Scaled(1)} if they are strikes, or {Scaled(quotes[0].Level / par)} if they are shares of the spot"
            );
        }
    }

    /// <summary>Deltas are few, and lie evenly about one half, or about zero if puts have theirs negative.</summary>
    private static bool AreDeltas(RawChain chain, RawQuote[] quotes, double[] ratios)
    {
        double[] values = [.. quotes.Select(quote => quote.Point!.Value.Value).Distinct()];
        double whole = values.Max(Math.Abs) >= 1 ? 100 : 1;
        double[] deltas = [.. values.Select(value => value < 0 ? 1 + value / whole : value / whole).Order()];
        if (
            chain.Source != ChainFields.Volatility
            || chain.Reading.Value(ChainFields.StrikeScale) is not null
            || deltas[0] is <= 0 or > 0.5 - LeastDeltaSpan
            || deltas
                .Zip(deltas.Reverse())
                .Any(pair => Math.Abs(pair.First + pair.Second - 1) > 1e-9 && Math.Abs(pair.First - 0.5) > 1e-9)
        )
        {
            return false;
        }

        if (chain.Reading.Value(ChainFields.DeltaType) is not null)
        {
            return true;
        }

        if (MayBeDistances(values))
        {
            throw chain.Reading.Doubt(
                ChainFields.DeltaType,
                $"the smile's labels could be deltas or distances from the money; pass {ChainFields.DeltaType.Option} for deltas, or write strikes as 90%"
            );
        }

        return !Surround(ratios) || values.Min() < 0
            ? true
            : throw chain.Reading.Doubt(
                ChainFields.DeltaType,
                $"the smile's labels could be strikes or deltas; pass {Scaled(1)} for strikes, or {ChainFields.DeltaType.Option} for deltas"
            );
    }

    /// <summary>Along a smile, deltas run as −10, −25, 25, 10, and distances as −25, −10, 10, 25.</summary>
    private static bool MayBeDistances(double[] labels) =>
        labels.Length > 2
        && labels[0] * labels[^1] < 0
        && (labels.SequenceEqual(labels.Order()) || labels.SequenceEqual(labels.OrderDescending()));

    /// <summary>What the file's strikes are divided by. A given factor works in the direction that brings them nearer the spot.</summary>
    private static double Scale(RawChain chain, RawQuote[] quotes, double[] ratios)
    {
        Reading reading = chain.Reading;
        if (reading.Value(ChainFields.StrikeScale) is { } given)
        {
            double factor = Models.Require.Positive(given.Field, given.Ratio);
            return Math.Log(ratios.Median()) * Math.Log(factor) >= 0 ? factor : 1 / factor;
        }

        if (Surround(ratios) || AreNear(ratios, 1))
        {
            return 1;
        }

        double bySymbols = quotes.Select(quote => quote.Strike / quote.SymbolStrike).Median(),
            scale = AreNear(ratios, bySymbols) ? Math.Pow(10, Math.Round(Math.Log10(bySymbols))) : UsualScale;
        if (!AreNear(ratios, scale))
        {
            throw reading.Doubt(
                ChainFields.StrikeScale,
                $"its strikes, {quotes.Min(quote => quote.Point?.Value):G6} to {quotes.Max(quote => quote.Point?.Value):G6}, are far from the spot, {quotes[0].Level:G6}; "
                    + $"check the spot, or give their factor with {ChainFields.StrikeScale.Option} (1 if they are right)"
            );
        }

        reading.Settle($"the strikes were divided by {scale:G6}, which brings them around the spot");
        return scale;
    }
}
