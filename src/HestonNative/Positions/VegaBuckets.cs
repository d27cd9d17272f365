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

    /// <summary>For each expiry in turn, one for each share.</summary>
    public double[] ByBucket(double[] byQuote)
    {
        double[] sums = new double[Maturities.Length * Shares.Length];
        foreach (((int expiry, double strike), double vega) in Quotes.Zip(byQuote))
        {
            (int lower, int upper, double share) = Hats.About(Shares, strike / Spot);
            sums[expiry * Shares.Length + lower] += (1 - share) * vega;
            sums[expiry * Shares.Length + upper] += share * vega;
        }

        return sums;
    }

    /// <summary>Round shares, as close together as a table has room for.</summary>
    private static double[] NodesFor(double[] shares)
    {
        (double low, double high) = (shares.Quantile(Outside), shares.Quantile(1 - Outside));
        double step = Steps.FirstOrDefault(step => high - low < MostSteps * step, Math.Ceiling((high - low) / MostSteps)),
            first = Math.Round(low / step);
        return [.. Enumerable.Range(0, (int)(Math.Round(high / step) - first) + 1).Select(k => Math.Round((first + k) * step, 4))];
    }
}
