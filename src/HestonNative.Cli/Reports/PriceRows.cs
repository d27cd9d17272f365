using System.Globalization;
using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A book's own columns, followed by the results.</summary>
internal sealed class PriceRows
{
    private static readonly string[] Results = ["price", "error_estimate", "method", "status", "message"];
    private static readonly string[] Sensitivities = ["delta", "gamma", "vega", "time_decay", "implied_vol"];
    private static readonly string[] Risks =
    [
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

    private readonly Book _book;
    private readonly PriceResult[] _results;
    private readonly CancellationToken _cancellation;

    /// <summary>A column of the book that has a result's name, or none, or a repeated one, is renamed so that every name is distinct.</summary>
    public PriceRows(Book book, PricerOptions options, int[] places, PriceResult[] results, CancellationToken cancellation)
    {
        (_book, Places, _results, _cancellation) = (book, places, results, cancellation);
        Failed = results.Count(result => result.Status != PriceStatus.Ok);
        string[] added = [.. Results, .. options.Greeks || options.Risk ? Sensitivities : [], .. options.Risk ? Risks : []];
        HashSet<string> taken = new(added, StringComparer.OrdinalIgnoreCase);
        string Distinct(string name) => taken.Add(name) ? name : Distinct($"input_{name}");
        Header = [.. book.Header.Select((name, i) => Distinct(name.Length > 0 ? name : $"column_{i + 1}")), .. added];
    }

    public string[] Header { get; }

    /// <summary>The rows of the book that were priced, counting from 0.</summary>
    public int[] Places { get; }

    public int BookRows => _book.Requests.Count;

    /// <summary>How many rows are not ok.</summary>
    public int Failed { get; }

    public IEnumerable<Value[]> In(OutputFormat format) =>
        Places.Zip(_results, (row, result) => Row(row, _book.Annotate(row, result), format));

    private Value[] Row(int row, PriceResult result, OutputFormat format)
    {
        _cancellation.ThrowIfCancellationRequested();
        var values = new Value[Header.Length];
        IReadOnlyList<string> cells = _book.Cells(row);
        for (int i = 0; i < cells.Count; i++)
        {
            values[i] = new Value(cells[i], format != OutputFormat.Csv && _book.IsNumeric(i) ? PlainNumber(cells[i]) : null);
        }

        Span<Value> added = values.AsSpan(cells.Count);
        (added[3], added[4]) = (
            result.Status switch
            {
                PriceStatus.Ok => "ok",
                PriceStatus.Inexact => "inexact",
                _ => "error",
            },
            result.Message ?? ""
        );
        if (result.Status != PriceStatus.Error)
        {
            added[0] = result.Price;
            added[1] = format == OutputFormat.Table ? TableWriter.Rounded(result.ErrorEstimate, 2) : result.ErrorEstimate;
            added[2] = result.Method switch
            {
                PricingMethod.Pde => "pde",
                PricingMethod.Rom => "rom",
                _ => "fourier",
            };
        }

        if (result.Greeks is { } greeks)
        {
            (added[5], added[6], added[7], added[8], added[9]) = (
                greeks.Delta,
                greeks.Gamma,
                greeks.Vega,
                greeks.TimeDecay,
                greeks.ImpliedVolatility
            );
        }

        if (result.Risk is { } risk)
        {
            ReadOnlySpan<Value> numbers =
            [
                risk.ByV0,
                risk.ByKappa,
                risk.ByTheta,
                risk.BySigma,
                risk.ByRho,
                risk.ByRate,
                risk.ByDividend,
                risk.Vanna,
                risk.Volga,
                risk.AmericanVolatility,
            ];
            numbers.CopyTo(added[^Risks.Length..]);
        }

        return values;
    }

    private static double? PlainNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;
}
