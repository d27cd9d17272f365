using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A book's own columns, followed by the results.</summary>
internal sealed class PriceRows(PriceJob job, PricedBook priced, CancellationToken cancellation)
{
    private static readonly string[] Results = ["price", "error_estimate", "method", "status", "message"];

    // A large book would otherwise spell these anew for each row.
    private static readonly string[] Methods = Array.ConvertAll(Enum.GetValues<PricingMethod>(), Words.Of);
    private static readonly string[] Statuses = Array.ConvertAll(Enum.GetValues<PriceStatus>(), Words.Of);

    public string[] Header { get; } = HeaderOf(job);

    public PricedBook Priced => priced;

    public int BookRows => job.Book.Requests.Count;

    public IEnumerable<Value[]> In(OutputFormat format) =>
        priced.Rows.Zip(priced.Results, (row, result) => Row(row, result, format));

    /// <summary>For one contract from flags: the results, and then what the user typed. Any message comes last.</summary>
    public void PrintAnswerFirst(TextWriter output)
    {
        int own = job.Book.Header.Count;
        int message = own + Results.Length - 1;
        T[] Reordered<T>(T[] cells) => [.. cells[own..message], .. cells[(message + 1)..], .. cells[..own], cells[message]];
        TableWriter.Write(output, Reordered(Header), In(OutputFormat.Table).Select(Reordered));
    }

    private static string[] HeaderOf(PriceJob job)
    {
        string[] added = [.. Results, .. SensitivityColumns.Names(job.Pricing)];
        return [.. job.Book.HeaderBeside(added), .. added];
    }

    private Value[] Row(int row, PriceResult result, OutputFormat format)
    {
        cancellation.ThrowIfCancellationRequested();
        var values = new Value[Header.Length];
        IReadOnlyList<string> cells = job.Book.Cells(row);
        for (int i = 0; i < cells.Count; i++)
        {
            values[i] = format != OutputFormat.Csv && job.Book.IsNumeric(i) ? Value.Written(cells[i]) : cells[i];
        }

        Span<Value> added = values.AsSpan(cells.Count);
        if (result.Status != PriceStatus.Error)
        {
            added[0] = result.Price;
            added[1] = format == OutputFormat.Table ? TableWriter.Rounded(result.ErrorEstimate, 2) : result.ErrorEstimate;
            added[2] = Methods[(int)result.Method];
        }

        added[3] = Statuses[(int)result.Status];
        added[4] = result.Message ?? "";
        Span<double> sensitivities = stackalloc double[added.Length - Results.Length];
        SensitivityColumns.Write(result, sensitivities);
        for (int i = 0; i < sensitivities.Length; i++)
        {
            added[Results.Length + i] = sensitivities[i];
        }

        return values;
    }
}
