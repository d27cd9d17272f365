namespace HestonNative.Cli.Reports;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
}

/// <summary>Streams rows under a header.</summary>
internal static class RowWriter
{
    public static void WriteAll(OutputFormat format, TextWriter output, IReadOnlyList<string> header, IEnumerable<Value[]> rows)
    {
        Action<TextWriter, IReadOnlyList<string>, IEnumerable<Value[]>> write = format switch
        {
            OutputFormat.Csv => CsvWriter.Write,
            OutputFormat.Json => JsonRowWriter.Write,
            _ => TableWriter.Write,
        };
        write(output, header, rows);
    }
}
