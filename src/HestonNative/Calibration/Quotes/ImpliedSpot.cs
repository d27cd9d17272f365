using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>
/// Sees a spot that is stale against the options. Every forward is then off by the same share, which no carry explains, since the
/// effect of a carry grows with the maturity.
/// </summary>
internal static class ImpliedSpot
{
    // A smaller gap does no harm. A larger one is no stale spot, but a wrong one.
    private const double LeastGap = 3e-4,
        MostGap = 0.03;

    // The first expiry's carry may differ by this much a year from that of the others.
    private const double LikelyCarry = 0.02;

    // The gap must be this many times the error of the first forward.
    private const double Significance = 3;

    // The gap is read off this many expiries, and the carry off twice as many.
    private const int FirstExpiries = 3;

    /// <summary>The spot that the forwards imply; null if nothing speaks against the one that all the quotes list.</summary>
    public static double? Of(ListedQuote[] quotes)
    {
        if (quotes.DistinctBy(quote => quote.Spot).ToArray() is not [{ Spot: var listed }])
        {
            return null;
        }

        (double gap, double explained) = GapOf(quotes);
        if (!(Math.Abs(gap) > Math.Max(explained, LeastGap) && Math.Abs(gap) < MostGap))
        {
            return null;
        }

        // The false carry of the stale spot has spoilt any early-exercise premiums, so the gap is measured once more.
        double implied = listed * Math.Exp(gap);
        return implied * Math.Exp(GapOf(Array.ConvertAll(quotes, quote => quote with { Spot = implied })).Gap);
    }

    /// <summary>The logarithm of the implied spot over the listed one, and how much of that a likely carry or noise could explain.</summary>
    private static (double Gap, double Explained) GapOf(ListedQuote[] quotes)
    {
        ParityPairs[] first = [.. ParityPairs.Of(quotes).Take(2 * FirstExpiries)];
        ExpiryRates[] all = Array.FindAll(ParityRates.Of(first), expiry => double.IsFinite(Growth(expiry)));
        bool isCarryGiven = Array.TrueForAll(all, expiry => expiry.Line.Any is { Rate: not null, Dividend: not null });
        if (all.Length < (isCarryGiven ? 1 : FirstExpiries))
        {
            return default;
        }

        double carry = isCarryGiven ? 0 : CarryBetween(all);
        double[] gaps = [.. all.Take(FirstExpiries).Select(expiry => Growth(expiry) - carry * expiry.Maturity)];

        // A dividend between the first expiries moves only the later forwards, and a bad first expiry only its own.
        double gap = Math.Clamp(gaps.Median(), Math.Min(2 * gaps[0], 0), Math.Max(2 * gaps[0], 0)),
            error = all[0].Line.ForwardAt(all[0].Rate).Error / all[0].Line.Any.Spot;
        return (gap, Math.Max(LikelyCarry * all[0].Maturity, Significance * error));
    }

    /// <summary>The logarithm of the forward over the spot, less what the file's own rate, yield and cash dividends explain.</summary>
    private static double Growth(ExpiryRates expiry)
    {
        ListedQuote any = expiry.Line.Any;
        return expiry.Maturity * (expiry.Line.Carry(expiry.Rate).Value - (any.Rate ?? 0) + (any.Dividend ?? 0));
    }

    /// <summary>Theil and Sen's slope.</summary>
    private static double CarryBetween(ExpiryRates[] expiries) =>
        (
            from earlier in expiries
            from later in expiries
            where later.Maturity > earlier.Maturity
            select (Growth(later) - Growth(earlier)) / (later.Maturity - earlier.Maturity)
        ).Median();
}
