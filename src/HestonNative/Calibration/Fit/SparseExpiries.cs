using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>
/// An expiry leaves its density to the next, which can mend little of it if it follows soon. So a badly quoted expiry must not
/// decide much: one with few quotes gets no slice of its own, and one with few strikes far out borrows the next one's wings.
/// </summary>
internal static class SparseExpiries
{
    // As shares of its maturity: an expiry is close to the next and to the one before within these times.
    private const double CloseToNext = 0.25,
        CloseToLast = 0.15;

    // A borrowed quote's weight beside the typical one of its new smile.
    private const double BorrowedWeight = 0.1;

    // The level of a borrowed wing comes from this many of the smile's own outermost quotes.
    private const int EdgeQuotes = 3;

    /// <summary>Whether a smile has few strikes, and far fewer than some others of its chain.</summary>
    public static bool IsThin(Smile smile, Smile[] all) =>
        smile.IsSparse && Array.Exists(all, other => !other.IsSparse && other.StrikeCount > 2 * smile.StrikeCount);

    /// <summary>The maturities at which the leverage changes.</summary>
    /// <param name="quotes">Europeans in one market.</param>
    public static double[] OwnSlices(OptionQuote[] quotes)
    {
        Smile[] all = LeverageFitter.Smiles(quotes);
        List<double> own = [];
        foreach ((int index, Smile smile) in all.Index())
        {
            double time = smile.Maturity,
                next = all.Skip(index + 1).FirstOrDefault(later => !IsThin(later, all))?.Maturity ?? double.PositiveInfinity;
            bool hasRoom = next - time > CloseToNext * time && time - own.LastOrDefault() > CloseToLast * time;
            if (hasRoom || !IsThin(smile, all))
            {
                own.Add(time);
            }
        }

        return [.. own];
    }

    /// <summary>Each smile with its own quotes first, and then any that it borrows.</summary>
    /// <param name="smiles">Earliest first.</param>
    public static Smile[] WithWings(Smile[] smiles)
    {
        Smile[] widened = [.. smiles];
        for (int k = smiles.Length - 2; k >= 0; k--)
        {
            (Smile own, Smile next) = (smiles[k], widened[k + 1]);
            if (next.Maturity < (1 + CloseToNext) * own.Maturity && !next.IsSparse)
            {
                Smile shrunk = next.Earlier(own.Maturity);
                OptionQuote[] wings = [.. Wing(own, shrunk, -1), .. Wing(own, shrunk, 1)];
                widened[k] = wings is [] ? own : new([.. own.Quotes, .. wings]);
            }
        }

        return widened;
    }

    /// <summary>The quotes of a like smile that lie beyond a smile's own on one side, shifted so as to go on from those.</summary>
    private static IEnumerable<OptionQuote> Wing(Smile own, Smile like, int side)
    {
        OptionQuote[] edge = [.. own.Quotes.OrderByDescending(quote => side * quote.Contract.Strike).Take(EdgeQuotes)],
            distinct = [.. like.Quotes.DistinctBy(quote => quote.Contract.Strike)];
        var curve = Interpolate.Linear(
            distinct.Select(quote => quote.Contract.Strike),
            distinct.Select(quote => quote.ImpliedVolatility)
        );
        double shift = edge.Select(quote => quote.ImpliedVolatility - curve.Interpolate(quote.Contract.Strike)).Median(),
            weight = BorrowedWeight * own.Quotes.Select(quote => quote.Weight).Median();
        return from quote in distinct
               where side * quote.Contract.Strike > side * edge[0].Contract.Strike
               select quote.WithVolatility(Math.Clamp(quote.ImpliedVolatility + shift, quote.ImpliedVolatility / 2, 10)) with
               {
                   Weight = weight,
               };
    }
}
