namespace HestonNative.Data;

/// <summary>A result's Greeks and risk as columns of a table, under the names that the command line gives them.</summary>
public static class SensitivityColumns
{
    // In the order of the members of Sensitivity.
    private static readonly string[] All =
    [
        "delta",
        "gamma",
        "vega",
        "time_decay",
        "implied_vol",
        "d_v0",
        "d_kappa",
        "d_theta",
        "d_sigma",
        "d_rho",
        "d_rate",
        "d_dividend",
        "vanna",
        "volga",
        "american_vol",
    ];

    /// <summary>The columns that a pricer with these options fills. They always come in one order, with the Greeks first.</summary>
    public static string[] Names(PricerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return [.. All.Where((_, place) => options.Asked.HasFlag(At(place)))];
    }

    /// <summary>Fills a row that is as long as <see cref="Names"/>. What the result lacks is NaN.</summary>
    public static void Write(in PriceResult result, Span<double> row)
    {
        row.Fill(double.NaN);
        for (int place = 0, column = 0; At(place) <= result.Given; place++)
        {
            if (result.Given.HasFlag(At(place)))
            {
                row[column++] = result.Of(At(place)) ?? double.NaN;
            }
        }
    }

    /// <summary>The sensitivities of a list of the columns' names.</summary>
    internal static Sensitivity Read(Cell list) =>
        list
            .Text.Split([',', ' ', ';'], StringSplitOptions.RemoveEmptyEntries)
            .Select(name =>
                Array.FindIndex(All, known => HeaderName.Letters(known) == HeaderName.Letters(name)) is >= 0 and var place
                    ? At(place)
                    : throw (list with { Text = name }).Bad($"some of {string.Join(", ", All)}")
            )
            .Aggregate(Sensitivity.None, (set, one) => set | one);

    private static Sensitivity At(int place) => (Sensitivity)(1 << place);
}
