using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>A result's Greeks and risk as columns of a table, under the names that the command line gives them.</summary>
public static class SensitivityColumns
{
    private static readonly (string Name, Sensitivity Of)[] All =
    [
        ("delta", Sensitivity.Delta),
        ("gamma", Sensitivity.Gamma),
        ("vega", Sensitivity.Vega),
        ("time_decay", Sensitivity.TimeDecay),
        ("implied_vol", Sensitivity.ImpliedVolatility),
        .. from parameter in Parameter.All
        where parameter.Sensitivity != Sensitivity.None
        select ($"d_{parameter.Name}", parameter.Sensitivity),
        ("vanna", Sensitivity.Vanna),
        ("volga", Sensitivity.Volga),
        ("american_vol", Sensitivity.AmericanVolatility),
    ];

    /// <summary>The columns that a pricer with these options fills. They always come in one order, with the Greeks first.</summary>
    public static string[] Names(PricerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return [.. All.Where(column => options.Asked.HasFlag(column.Of)).Select(column => column.Name)];
    }

    /// <summary>Fills a row that is as long as <see cref="Names"/>. What the result lacks is NaN.</summary>
    public static void Write(in PriceResult result, Span<double> row)
    {
        row.Fill(double.NaN);
        int place = 0;
        foreach ((_, Sensitivity one) in All)
        {
            if (result.Given.HasFlag(one))
            {
                row[place++] = result.Of(one) ?? double.NaN;
            }
        }
    }

    /// <summary>The sensitivities of a list of the columns' names.</summary>
    internal static Sensitivity Read(Cell list) =>
        list
            .Text.Split([',', ' ', ';'], StringSplitOptions.RemoveEmptyEntries)
            .Aggregate(Sensitivity.None, (set, name) => set | Named(list with { Text = name }));

    private static Sensitivity Named(Cell name) =>
        Array.Find(All, column => HeaderName.Letters(column.Name) == HeaderName.Letters(name.Text)) is { Name: not null } found
            ? found.Of
            : throw name.Bad($"some of {string.Join(", ", All.Select(column => column.Name))}");
}
