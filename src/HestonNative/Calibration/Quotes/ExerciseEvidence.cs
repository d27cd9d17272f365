using System.Numerics.Tensors;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>
/// Sees that a chain is American. A European's call less its put is a straight line in the strike, and early exercise bends it in a
/// way that is known. So the bends that the prices have are regressed on those that premiums would give them.
/// </summary>
internal static class ExerciseEvidence
{
    // The slope of that regression is near 1 for Americans, as far as their rates were guessed well, and near 0 for Europeans.
    private const double LeastShare = 0.4,
        MostShare = 5;

    // It must be this many times its standard error.
    private const double Significance = 6;

    // An expiry counts if premiums would bend its line by this share of its spreads.
    private const double LeastBend = 0.02;

    // Per unit of the spot. No price counts as sharper than this.
    private const double LeastSpread = 2e-4;

    // Where there is no rate, it is guessed to exceed the carry by this yield.
    private const double GuessedYield = 0.01;

    private const int LeastPairs = 4;

    /// <param name="expiries">Those of a chain that was taken for European.</param>
    public static bool SaysAmerican(ParityPairs[] expiries)
    {
        Bends[] all =
        [
            .. expiries
                .Zip(ParityRates.Of(expiries))
                .Where(one => one.Second.IsPossible && one.Second.Line.Points.Length >= LeastPairs)
                .Select(one => BendsOf(one.First, one.Second))
                .Where(bends => bends.Expected.RootMeanSquare() > LeastBend),
        ];
        var whole = new Bends([.. all.SelectMany(bends => bends.Expected)], [.. all.SelectMany(bends => bends.Found)]);
        int freedom = whole.Found.Length - 2 * all.Length - 1;
        return freedom >= LeastPairs
            && whole.IsAmerican
            && whole.Share > Significance * whole.Scatter / Math.Sqrt(freedom)
            && 2 * all.Count(bends => bends.IsAmerican) > all.Length;
    }

    private static Bends BendsOf(ParityPairs pairs, ExpiryRates european)
    {
        (ListedQuote any, ParityPoint[] points) = (pairs.Any, european.Line.Points);
        double carry = european.Rate - european.Dividend,
            rate = any.Rate ?? Math.Min(Math.Max(carry, 0) + GuessedYield, 1),
            discount = Math.Exp(-rate * any.Maturity),
            spread = Math.Max(points.Select(point => point.Spread).Median(), LeastSpread * any.Spot);
        double[] strikes = Array.ConvertAll(points, point => point.Strike);

        // A known rate fixes the line's slope, so a tilt is evidence too.
        double[] OffLine(double[] values)
        {
            (double level, double slope) = any.Rate is null ? Fit.Line(strikes, values) : (values.Average(), 0);
            return [.. values.Zip(strikes, (value, strike) => (value - level - slope * strike) / spread)];
        }

        return new(
            OffLine(pairs.Premiums(rate, any.GivenYield(rate) ?? Math.Clamp(rate - carry, -1, 1))),
            OffLine(Array.ConvertAll(points, point => point.Gap + discount * point.Strike))
        );
    }

    /// <summary>How far some points lie from their line, in spreads: as premiums would have it, and in the prices.</summary>
    private sealed record Bends(double[] Expected, double[] Found)
    {
        public double Share => TensorPrimitives.Dot<double>(Expected, Found) / TensorPrimitives.SumOfSquares<double>(Expected);

        public bool IsAmerican => Share is > LeastShare and < MostShare;

        /// <summary>The norm of what the share leaves unexplained, over that of the expected bends.</summary>
        public double Scatter =>
            Math.Sqrt(
                Math.Max(
                    TensorPrimitives.SumOfSquares<double>(Found) / TensorPrimitives.SumOfSquares<double>(Expected)
                        - Share * Share,
                    0
                )
            );
    }
}
