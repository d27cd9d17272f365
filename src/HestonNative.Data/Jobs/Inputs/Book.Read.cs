namespace HestonNative.Data;

// A file to be priced may be a chain, whose market strangles take a fit. So a book is opened here, and not among the readers.
public sealed partial class Book
{
    /// <summary>Reads a CSV, Excel, JSON or Parquet file, which may be in gzip or zip, or standard input for "-".</summary>
    /// <inheritdoc cref="Read(Stream, string, ReadOptions?, Curves?, CancellationToken)"/>
    public static Book Load(
        string path,
        ReadOptions? options = null,
        Curves? curves = null,
        CancellationToken cancellation = default
    ) => Read(Source.At(path), options, Fallbacks.Of(curves), cancellation);

    /// <summary>Reads the contents of such a file, under a name for messages. The curves serve the rows that have no rates.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read, or lacks something that no row can do without.</exception>
    public static Book Read(
        Stream stream,
        string name,
        ReadOptions? options = null,
        Curves? curves = null,
        CancellationToken cancellation = default
    ) => Read(Source.Of(stream, name), options, Fallbacks.Of(curves), cancellation);

    internal static Book Read(Source file, ReadOptions? options, Fallbacks fallbacks, CancellationToken cancellation)
    {
        var reading = new Reading(file, options, Readable);
        Leverage? given =
            fallbacks.Leverage ?? (reading.Value(BookFields.Leverage) is { } table ? fallbacks.Tables.Named(table.Text) : null);
        fallbacks = fallbacks with { Leverage = given, Tables = fallbacks.Tables.Beside(file.Name) };
        return ChainAsBook.Read(reading, fallbacks, cancellation);
    }
}
