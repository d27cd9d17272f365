using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>The European quotes of one expiry in one market, with how far each can be believed.</summary>
internal sealed class Smile
{
    // In volatility. Even exact quotes get this much noise, since it also weighs the penalty that keeps a leverage tame.
    private const double LeastNoise = 2e-4;

    // However smooth the mid prices are, the true ones may lie this share of a spread from them.
    private const double NoiseOfSpread = 0.1;

    // With fewer strikes than this, a bend of the smile would pass for noise.
    private const int LeastForRoughness = 8;

    // No quote's error counts over this many times as much as the typical one's, or as little, unless it has no weight.
    private const double MostWeight = 3;

    // Far from the money, the run's own error would swamp a smaller vega than this, per unit of strike and root of a year.
    private const double LeastVega = 1e-3;

    // The quote that gives the deviation.
    private readonly int _atTheMoney;

    /// <param name="quotes">In any order.</param>
    public Smile(OptionQuote[] quotes)
        : this(quotes, AtTheMoney(quotes)) { }

    private Smile(OptionQuote[] quotes, int atTheMoney)
    {
        double spot = quotes[0].Market.Spot,
            typical = quotes.Select(quote => quote.Weight).Where(weight => weight > 0).Median();
        double Weight(OptionQuote quote) =>
            quote.Weight > 0 ? Math.Clamp(Math.Sqrt(quote.Weight / typical), 1 / MostWeight, MostWeight) : 0;
        Quotes = quotes;
        Maturity = quotes[0].Contract.Maturity;
        Strikes = Array.ConvertAll(quotes, quote => Math.Log(quote.Contract.Strike / spot));
        StrikeCount = Strikes.Distinct().Count();
        Forward = Math.Log(quotes[0].Forward / spot);
        _atTheMoney = atTheMoney;
        WidestDeviation = quotes.Max(quote => quote.Deviation);
        Worths = Array.ConvertAll(quotes, quote => quote.Worth);
        Scales = Array.ConvertAll(quotes, quote => Weight(quote) / VegaOf(quote));
        double spread = quotes
            .Select((quote, i) => Scales[i] * quote.Spread / quote.Unit)
            .Where(one => one > 0)
            .DefaultIfEmpty()
            .Median();
        Noise = Math.Max(Math.Max(IsSparse ? 0 : Roughness(), NoiseOfSpread * spread), LeastNoise);
    }

    public OptionQuote[] Quotes { get; }

    /// <summary>One for each of its last quotes, which the next smile has lent it.</summary>
    public Loan[] Loans { get; init; } = [];

    public double Maturity { get; }

    /// <summary>The x of each quote's strike, which is 0 at the spot.</summary>
    public double[] Strikes { get; }

    /// <summary>The number of different strikes.</summary>
    public int StrikeCount { get; }

    /// <summary>Each quote's time value.</summary>
    public double[] Worths { get; }

    /// <summary>What turns an error in a quote's time value into a weighted one in volatility, to first order.</summary>
    public double[] Scales { get; }

    /// <summary>The x of the forward.</summary>
    public double Forward { get; }

    /// <summary>The deviation of x that the quotes at the money imply.</summary>
    public double Deviation => Quotes[_atTheMoney].Deviation;

    public double WidestDeviation { get; }

    /// <summary>The typical distance in volatility of a quote from a smooth curve.</summary>
    public double Noise { get; }

    /// <summary>Whether it has too few strikes to show its own noise.</summary>
    public bool IsSparse => StrikeCount < LeastForRoughness;

    /// <summary>How far the strikes reach to each side, as <see cref="Distance"/>s.</summary>
    public (double Low, double High) Reach => (Distance(Strikes.Min()), Distance(Strikes.Max()));

    /// <summary>The x at a <see cref="Distance"/>.</summary>
    public double At(double distance) => Forward + Deviation * Math.Sinh(distance);

    /// <summary>The local volatility at x over that at the money, roughly. Its skew is twice the implied one.</summary>
    public double LocalSkew(double x) =>
        Math.Max(
            2 * Quotes[Enumerable.Range(0, Quotes.Length).MinBy(i => Math.Abs(Strikes[i] - x))].Deviation / Deviation - 1,
            0.5
        );

    /// <summary>Volga over vega squared: the share by which a quote's vega grows for each unit of its time value.</summary>
    public double BendOfWorth(int place)
    {
        OptionQuote quote = Quotes[place];
        double d1d2 = Math.Pow(quote.LogMoneyness / quote.Deviation, 2) - quote.Deviation * quote.Deviation / 4;
        return d1d2 / quote.ImpliedVolatility * quote.Vega / quote.Unit / Math.Pow(VegaOf(quote), 2);
    }

    /// <summary>A smile of the same shape at an earlier time, whose quotes have no weight.</summary>
    public Smile Earlier(double maturity)
    {
        OptionQuote Shrunk(OptionQuote quote)
        {
            double strike = quote.Market.NetForward(maturity) * Math.Exp(-quote.LogMoneyness * Math.Sqrt(maturity / Maturity));
            return OptionQuote.FromImpliedVolatility(
                new(OptionType.Put, strike, maturity),
                quote.Market,
                quote.ImpliedVolatility
            ) with
            {
                Weight = 0,
            };
        }

        return new(Array.ConvertAll(Quotes, Shrunk));
    }

    /// <summary>The same quote gives its deviation, so that its mesh follows a move smoothly.</summary>
    public Smile After(QuoteMove move) => new(Array.ConvertAll(Quotes, move.Apply), _atTheMoney);

    private static double VegaOf(OptionQuote quote) => quote.Vega / quote.Unit + LeastVega * Math.Sqrt(quote.Contract.Maturity);

    /// <summary>Of the three quotes nearest the money, that with the middle volatility.</summary>
    private static int AtTheMoney(OptionQuote[] quotes)
    {
        int[] nearest = [.. Enumerable.Range(0, quotes.Length).OrderBy(i => Math.Abs(quotes[i].LogMoneyness)).Take(3)];
        return nearest.OrderBy(i => quotes[i].Deviation).ElementAt(nearest.Length / 2);
    }

    /// <summary>The inverse sinh of an x's deviations from the forward. Even steps in it are shortest at the money.</summary>
    private double Distance(double x) => Math.Asinh((x - Forward) / Deviation);

    /// <summary>Compares each quote with the cubic through its four neighbours.</summary>
    private double Roughness()
    {
        (double X, double Vol)[] points =
        [
            .. Strikes.Zip(Quotes, (x, quote) => (X: x, Vol: quote.ImpliedVolatility)).DistinctBy(point => point.X).Order(),
        ];
        double Miss(int at)
        {
            ReadOnlySpan<int> around = [at - 2, at - 1, at + 1, at + 2];
            double miss = points[at].Vol,
                variance = 1;
            foreach (int i in around)
            {
                double share = 1;
                foreach (int j in around)
                {
                    share *= j == i ? 1 : (points[at].X - points[j].X) / (points[i].X - points[j].X);
                }

                miss -= share * points[i].Vol;
                variance += share * share;
            }

            return Math.Abs(miss) / Math.Sqrt(variance);
        }

        // The median size of a normal error is 1 / 1.48 of its deviation.
        return 1.48 * Enumerable.Range(2, points.Length - 4).Select(Miss).Median();
    }
}
