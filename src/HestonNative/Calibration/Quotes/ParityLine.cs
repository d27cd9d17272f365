using MathNet.Numerics.Statistics;

namespace HestonNative.Calibration;

/// <summary>A number with its standard error.</summary>
internal readonly record struct Estimate(double Value, double Error)
{
    /// <summary>
    /// Draws each of some estimates towards their common value, by as much as its error exceeds the spread that their true values
    /// usually have. Exact ones stay as they are.
    /// </summary>
    public static double[] Pooled(IReadOnlyList<Estimate> estimates, Func<int, double> usualSpread)
    {
        double Doubt(int i) => Math.Pow(estimates[i].Error, 2) + Math.Pow(usualSpread(i), 2);
        int[] known =
        [
            .. Enumerable.Range(0, estimates.Count).Where(i => double.IsFinite(estimates[i].Value + estimates[i].Error)),
        ];
        double common = known.Length == 0 ? 0 : known.Sum(i => estimates[i].Value / Doubt(i)) / known.Sum(i => 1 / Doubt(i));
        return
        [
            .. estimates.Select(
                (own, i) => known.Contains(i) ? double.Lerp(own.Value, common, own.Error * own.Error / Doubt(i)) : common
            ),
        ];
    }
}

/// <summary>A strike's call less its put, and the wider of their spreads.</summary>
internal readonly record struct ParityPoint(double Strike, double Gap, double Spread);

/// <summary>
/// One expiry's put-call parity, C − P = discount × (forward − K), as a line through the strikes. Theil and Sen's medians keep
/// stale quotes from moving it, and their scatter gives the errors.
/// </summary>
internal sealed class ParityLine(ListedQuote any, ParityPoint[] points)
{
    // The standard error of a median, over the median deviation and the root of the count.
    private const double MedianError = 1.86;

    // A mid price may be this share of its spread from the true one, and so may all its neighbours.
    private const double SpreadShare = 0.25;

    // Parity determines a rate that is known to within the first, and a carry that other expiries may borrow to within the second.
    private const double LargestRateError = 0.2,
        LargestCarryError = 0.05;

    // The share of an early-exercise premium that a flat volatility may get wrong.
    private const double PremiumDoubt = 0.25;

    private Estimate? _rate;
    private bool? _determinesCarry;

    /// <summary>A quote of the expiry.</summary>
    public ListedQuote Any => any;

    public ParityPoint[] Points => points;

    /// <summary>The rate that the slope gives; not a number if parity does not determine it, as with one strike or one day.</summary>
    public Estimate Rate => _rate ??= RateOfSlope();

    /// <summary>Whether its carry is known well enough to stand for that of other expiries.</summary>
    public bool DeterminesCarry => _determinesCarry ??= (Forward(1).Error + Blur) / any.Spot / any.Maturity < LargestCarryError;

    /// <summary>What the forward may be off by, for the premiums that were taken out.</summary>
    public double PremiumError { get; private init; }

    private double Blur => SpreadShare * points.Select(point => point.Spread).Median();

    /// <summary>The rate less the yield, given the rate.</summary>
    public Estimate Carry(double rate)
    {
        (double forward, double error) = ForwardAt(rate);
        return new(any.CarryTo(forward, rate), (error + (DeterminesCarry ? 0 : Blur)) / forward / any.Maturity);
    }

    public Estimate ForwardAt(double rate) => Forward(Math.Exp(-rate * any.Maturity));

    /// <summary>The line without some premiums, one for each point.</summary>
    public ParityLine Less(double[] premiums) =>
        new(any, [.. points.Zip(premiums, (point, premium) => point with { Gap = point.Gap - premium })])
        {
            PremiumError = PremiumDoubt * premiums.Select(Math.Abs).Median(),
        };

    private Estimate RateOfSlope()
    {
        double slope = (
                from low in points
                from high in points
                where high.Strike > low.Strike
                select (low.Gap - high.Gap) / (high.Strike - low.Strike)
            ).Median(),
            spread = points.Select(point => point.Strike).PopulationStandardDeviation(),
            error = Forward(slope).Error / spread / any.Maturity;
        bool isDetermined = error + Blur / spread / any.Maturity < LargestRateError;
        return new(isDetermined ? -Math.Log(Math.Max(slope, 1e-9)) / any.Maturity : double.NaN, error);
    }

    private Estimate Forward(double discount)
    {
        double[] forwards = Array.ConvertAll(points, point => point.Strike + point.Gap / discount);
        double middle = forwards.Median();
        return new(
            middle,
            MedianError * forwards.Select(forward => Math.Abs(forward - middle)).Median() / Math.Sqrt(points.Length)
        );
    }
}
