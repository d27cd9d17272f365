using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>A borrowed volatility is that of the next smile's quote, shifted by the gap between the two smiles at an edge.</summary>
/// <param name="Lent">That quote's place in the next smile.</param>
/// <param name="OwnEdge">The edge's place in the smile that borrows.</param>
/// <param name="NextEdge">The nearest to it in the next.</param>
internal readonly record struct Loan(int Lent, int OwnEdge, int NextEdge);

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
                (OptionQuote Quote, Loan Loan)[] wings = [.. Wing(own, shrunk, -1), .. Wing(own, shrunk, 1)];
                widened[k] = new([.. own.Quotes, .. wings.Select(one => one.Quote)])
                {
                    Loans = [.. wings.Select(one => one.Loan)],
                };
            }
        }

        return widened;
    }

    /// <summary>The quotes of a like smile that lie beyond a smile's own on one side, shifted so as to go on from those.</summary>
    private static IEnumerable<(OptionQuote, Loan)> Wing(Smile own, Smile like, int side)
    {
        int[] edges = [.. Enumerable.Range(0, own.Quotes.Length).OrderByDescending(i => side * own.Strikes[i]).Take(EdgeQuotes)],
            distinct = [.. Enumerable.Range(0, like.Quotes.Length).DistinctBy(i => like.Strikes[i])];
        var curve = Interpolate.Linear(
            distinct.Select(i => like.Quotes[i].Contract.Strike),
            distinct.Select(i => like.Quotes[i].ImpliedVolatility)
        );
        double Gap(int i) => own.Quotes[i].ImpliedVolatility - curve.Interpolate(own.Quotes[i].Contract.Strike);
        int edge = edges.OrderBy(Gap).ElementAt(edges.Length / 2),
            nextEdge = distinct.MinBy(i => Math.Abs(like.Strikes[i] - own.Strikes[edge]));
        double weight = BorrowedWeight * own.Quotes.Select(quote => quote.Weight).Median();
        return from lent in distinct
               where side * like.Strikes[lent] > side * own.Strikes[edges[0]]
               let quote = like.Quotes[lent]
               let volatility = Math.Clamp(quote.ImpliedVolatility + Gap(edge), quote.ImpliedVolatility / 2, 10)
               select (quote.WithVolatility(volatility) with { Weight = weight }, new Loan(lent, edge, nextEdge));
    }
}
