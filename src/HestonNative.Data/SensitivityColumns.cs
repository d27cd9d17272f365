namespace HestonNative.Data;

/// <summary>A result's Greeks and risk as columns of a table, under the names that the command line gives them.</summary>
public static class SensitivityColumns
{
    private const int GreekCount = 5;

    private static readonly string[] All =
    [
        "delta", "gamma", "vega", "time_decay", "implied_vol", "d_v0", "d_kappa", "d_theta", "d_sigma", "d_rho", "d_rate", "d_dividend", "vanna", "volga", "american_vol",
    ];

    /// <summary>The columns that a pricer with these options fills: none, the Greeks, or the Greeks and then the risk.</summary>
    public static string[] Names(PricerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return All[..(options.Risk ? All.Length : options.Greeks ? GreekCount : 0)];
    }

    /// <summary>Fills a row that is as long as <see cref="Names"/>. What the result lacks is NaN.</summary>
    public static void Write(in PriceResult result, Span<double> row)
    {
        row.Fill(double.NaN);
        if (result.Greeks is { } g)
        {
            ReadOnlySpan<double> greeks = [g.Delta, g.Gamma, g.Vega, g.TimeDecay, g.ImpliedVolatility ?? double.NaN];
            greeks.CopyTo(row);
        }

        if (result.Risk is { } r)
        {
            ReadOnlySpan<double> risk = [r.ByV0, r.ByKappa, r.ByTheta, r.BySigma, r.ByRho, r.ByRate, r.ByDividend, r.Vanna, r.Volga, r.AmericanVolatility ?? double.NaN];
            risk.CopyTo(row[GreekCount..]);
        }
    }
}
