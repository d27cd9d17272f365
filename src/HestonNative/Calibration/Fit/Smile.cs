using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>The European quotes of one expiry in one market, with how far each can be believed.</summary>
internal sealed class Smile
{
    private const int MostKnots = 11;

    // In volatility. Even exact quotes get this much noise, since it also weighs the penalty that keeps a leverage tame.
    private const double LeastNoise = 2e-4;

    // No quote's error counts over this many times as much as the typical one's, or as little, unless it has no weight.
    private const double MostWeight = 3;

    // The knots reach this far beyond the strikes, in the inverse sinh of deviations.
    private const double KnotMargin = 0.3;

    // Far from the money, the run's own error would swamp a smaller vega than this, per unit of strike and root of a year.
    private const double LeastVega = 1e-3;

    private readonly double[] _worths,
        _scales;

    /// <param name="quotes">In any order.</param>
    /// <param name="spot">The spot at x = 0.</param>
    public Smile(OptionQuote[] quotes, double spot)
    {
        (Quotes, Maturity) = (quotes, quotes[0].Contract.Maturity);
        Strikes = Array.ConvertAll(quotes, quote => Math.Log(quote.Contract.Strike / spot));
        Forward = Math.Log(quotes[0].Forward / spot);
        Deviation = quotes.OrderBy(quote => Math.Abs(quote.LogMoneyness)).Take(3).Select(quote => quote.Deviation).Median();
        WidestDeviation = quotes.Max(quote => quote.Deviation);
        double typical = quotes.Select(quote => quote.Weight).Where(weight => weight > 0).Median();
        double Weight(OptionQuote quote) =>
            quote.Weight > 0 ? Math.Clamp(Math.Sqrt(quote.Weight / typical), 1 / MostWeight, MostWeight) : 0;
        _worths = Array.ConvertAll(quotes, quote => quote.Worth);
        _scales = Array.ConvertAll(quotes, quote => Weight(quote) / (quote.Vega / quote.Unit + LeastVega * Math.Sqrt(Maturity)));
        Noise = Math.Max(Roughness(), LeastNoise);
    }

    public OptionQuote[] Quotes { get; }

    public double Maturity { get; }

    /// <summary>The x of each quote's strike.</summary>
    public double[] Strikes { get; }

    /// <summary>The x of the forward.</summary>
    public double Forward { get; }

    /// <summary>The deviation of x that the quotes at the money imply.</summary>
    public double Deviation { get; }

    public double WidestDeviation { get; }

    /// <summary>The typical distance in volatility of a quote from a smooth curve.</summary>
    public double Noise { get; }

    /// <summary>The weighted errors of some time values, in volatility to first order.</summary>
    public IEnumerable<double> Errors(double[] timeValues) => timeValues.Select((value, i) => _scales[i] * (value - _worths[i]));

    /// <summary>The x at which the leverage is free. They are closest at the money, and no more than the strikes.</summary>
    public double[] Knots()
    {
        int count = Math.Min(MostKnots, Strikes.Distinct().Count());
        double low = Math.Asinh((Strikes.Min() - Forward) / Deviation) - KnotMargin,
            high = Math.Asinh((Strikes.Max() - Forward) / Deviation) + KnotMargin;
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => Forward + Deviation * Math.Sinh(double.Lerp(low, high, k / Math.Max(count - 1.0, 1)))),
        ];
    }

    /// <summary>The local volatility at x over that at the money, roughly. Its skew is twice the implied one.</summary>
    public double LocalSkew(double x) =>
        Math.Max(
            2 * Quotes[Enumerable.Range(0, Quotes.Length).MinBy(i => Math.Abs(Strikes[i] - x))].Deviation / Deviation - 1,
            0.5
        );

    /// <summary>Compares each quote with the cubic through its four neighbours. Under eight strikes, a bend would pass for noise.</summary>
    private double Roughness()
    {
        (double X, double Vol)[] points =
        [
            .. Strikes
                .Zip(Quotes, (x, quote) => (X: x, Vol: quote.ImpliedVolatility))
                .GroupBy(point => point.X, (_, twins) => twins.First())
                .Order(),
        ];
        double Miss(int at)
        {
            int[] around = [at - 2, at - 1, at + 1, at + 2];
            double[] shares = Array.ConvertAll(around, i =>
                around
                    .Where(j => j != i)
                    .Aggregate(1.0, (share, j) => share * (points[at].X - points[j].X) / (points[i].X - points[j].X))
            );
            return Math.Abs(points[at].Vol - around.Zip(shares, (i, share) => share * points[i].Vol).Sum())
                / Math.Sqrt(1 + shares.Sum(share => share * share));
        }

        // The median size of a normal error is 1 / 1.48 of its deviation.
        return points.Length < 8 ? 0 : 1.48 * Enumerable.Range(2, points.Length - 4).Select(Miss).Median();
    }
}
