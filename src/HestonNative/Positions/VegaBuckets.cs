using MathNet.Numerics.Statistics;

namespace HestonNative.Positions;

/// <summary>
/// The quotes of a fit, and their buckets by expiry and by strike over the spot. A quote between two such shares counts in both, so a
/// bucket's vega is the gain from a point on its node of a <see cref="Scenario.VolChanges"/>.
/// </summary>
internal sealed class VegaBuckets
{
    private const int MostSteps = 14;

    // This share of the strikes may lie beyond each end node.
    private const double Outside = 0.05;

    private static readonly double[] Steps = [0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1];

    private readonly (int Lower, int Upper, double Share)[] _nodes;

    /// <param name="spot">The fit's.</param>
    /// <param name="maturities">Ascending.</param>
    /// <param name="strikes">Those of each maturity.</param>
    public VegaBuckets(double spot, double[] maturities, double[][] strikes)
    {
        Spot = spot;
        Maturities = maturities;
        Strikes = strikes;
        Quotes = [.. from expiry in strikes.Index() from strike in expiry.Item select (expiry.Index, strike)];
        Shares = Quotes is [] ? [] : NodesFor(Array.ConvertAll(Quotes, quote => quote.Strike / spot));
        _nodes = Array.ConvertAll(Quotes, quote => Hats.About(Shares, quote.Strike / spot));
    }

    /// <summary>Those of a run without vega.</summary>
    public static VegaBuckets None { get; } = new(0, [], []);

    public double Spot { get; }

    public double[] Maturities { get; }

    public double[][] Strikes { get; }

    /// <summary>In the order of a vector of vegas by quote.</summary>
    public (int Expiry, double Strike)[] Quotes { get; }

    /// <summary>The nodes in the strike over the spot.</summary>
    public double[] Shares { get; }

    public static VegaBuckets Of(FittedModel fit) =>
        new(
            fit.Market!.Spot,
            Array.ConvertAll(fit.Inputs!.Expiries, expiry => expiry.Maturity),
            Array.ConvertAll(fit.Inputs.Expiries, expiry => expiry.Strikes)
        );

    public double[] ByExpiry(double[] byQuote)
    {
        double[] sums = new double[Maturities.Length];
        for (int quote = 0; quote < Quotes.Length; quote++)
        {
            sums[Quotes[quote].Expiry] += byQuote[quote];
        }

        return sums;
    }

    public double[] ByStrike(double[] byQuote) => Spread(byQuote, stride: 0);

    /// <summary>For each expiry in turn, one for each share.</summary>
    public double[] ByBucket(double[] byQuote) => Spread(byQuote, stride: Shares.Length);

    /// <summary>Some buckets as a table with a row for each expiry, whose last row and last column are the sums.</summary>
    public double[][] WithSums(double[] byBucket)
    {
        double[][] rows = [.. byBucket.Chunk(Shares.Length).Select(double[] (row) => [.. row, row.Sum()])];
        return [.. rows, [.. rows[0].Select((_, column) => rows.Sum(row => row[column]))]];
    }

    /// <summary>Round shares, as close together as a table has room for.</summary>
    private static double[] NodesFor(double[] shares)
    {
        (double low, double high) = (shares.Quantile(Outside), shares.Quantile(1 - Outside));
        double step = Steps.FirstOrDefault(step => high - low < MostSteps * step, Math.Ceiling((high - low) / MostSteps)),
            first = Math.Round(low / step);
        return
        [
            .. Enumerable.Range(0, (int)(Math.Round(high / step) - first) + 1).Select(k => Math.Round((first + k) * step, 4)),
        ];
    }

    /// <summary>Shares each quote between its two nodes, in sums whose expiries lie some places apart.</summary>
    private double[] Spread(double[] byQuote, int stride)
    {
        double[] sums = new double[(Maturities.Length - 1) * stride + Shares.Length];
        for (int quote = 0; quote < byQuote.Length; quote++)
        {
            (int lower, int upper, double share) = _nodes[quote];
            sums[Quotes[quote].Expiry * stride + lower] += (1 - share) * byQuote[quote];
            sums[Quotes[quote].Expiry * stride + upper] += share * byQuote[quote];
        }

        return sums;
    }
}
