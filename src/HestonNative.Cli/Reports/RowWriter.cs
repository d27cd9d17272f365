namespace HestonNative.Cli.Reports;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
}

/// <summary>Streams rows under a header.</summary>
internal abstract class RowWriter
{
    public static RowWriter For(OutputFormat format, TextWriter output, IReadOnlyList<string> header) =>
        format switch
        {
            OutputFormat.Csv => new CsvWriter(output, header),
            OutputFormat.Json => new JsonRowWriter(output, header),
            _ => new TableWriter(output, header),
        };

    public static void WriteAll(OutputFormat format, TextWriter output, IReadOnlyList<string> header, IEnumerable<Value[]> rows)
    {
        RowWriter writer = For(format, output, header);
        foreach (Value[] row in rows)
        {
            writer.Write(row);
        }

        writer.Finish();
    }

    public abstract void Write(Value[] row);

    public virtual void Finish() { }
}
