using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A book's own columns, followed by the results.</summary>
internal sealed class PriceRows
{
    private static readonly string[] Results = ["price", "error_estimate", "method", "status", "message"];

    private readonly Book _book;
    private readonly PriceResult[] _results;
    private readonly CancellationToken _cancellation;

    public PriceRows(Book book, PricerOptions options, int[] places, PriceResult[] results, CancellationToken cancellation)
    {
        (_book, Places, _results, _cancellation) = (book, places, results, cancellation);
        Failed = results.Count(result => result.Status != PriceStatus.Ok);
        string[] added = [.. Results, .. SensitivityColumns.Names(options)];
        Header = [.. book.HeaderBeside(added), .. added];
    }

    public string[] Header { get; }

    /// <summary>The rows of the book that were priced, counting from 0.</summary>
    public int[] Places { get; }

    public int BookRows => _book.Requests.Count;

    /// <summary>How many rows are not ok.</summary>
    public int Failed { get; }

    public IEnumerable<Value[]> In(OutputFormat format) =>
        Places.Zip(_results, (row, result) => Row(row, _book.Annotate(row, result, Commands.Shell.Dialect), format));

    private Value[] Row(int row, PriceResult result, OutputFormat format)
    {
        _cancellation.ThrowIfCancellationRequested();
        var values = new Value[Header.Length];
        IReadOnlyList<string> cells = _book.Cells(row);
        for (int i = 0; i < cells.Count; i++)
        {
            values[i] = format != OutputFormat.Csv && _book.IsNumeric(i) ? Value.Written(cells[i]) : cells[i];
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

        Span<double> sensitivities = stackalloc double[added.Length - Results.Length];
        SensitivityColumns.Write(result, sensitivities);
        for (int i = 0; i < sensitivities.Length; i++)
        {
            added[Results.Length + i] = double.IsNaN(sensitivities[i]) ? default(Value) : sensitivities[i];
        }

        return values;
    }
}
