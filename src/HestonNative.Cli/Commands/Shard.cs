using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

/// <summary>Part Index of Count of a book.</summary>
internal sealed record Shard(int Index, int Count)
{
    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, out int index)
        && int.TryParse(second, out int count)
        && index >= 0
        && index < count
        && count <= 100_000
            ? new(index, count)
            : throw new InvalidInputException(
                "shard",
                $"shard is '{text}'; it must be I/N with I from 0 to N − 1, and N at most 100000"
            );

    /// <summary>The rows of this shard. Groups are dealt out in turn, so rows that share a solve stay together.</summary>
    public int[] Rows(int[] groups) => [.. Enumerable.Range(0, groups.Length).Where(row => groups[row] % Count == Index)];

    /// <summary>Writes the rows with one more column, which is named by the shard's label and holds each row's place in the book.</summary>
    public void Write(PriceRows priced, OutputFormat format, string runDigest, TextWriter output)
    {
        using var plain = new StringWriter();
        RowWriter.WriteAll(format, plain, priced.Header, priced.In(format));
        var label = new ShardLabel(
            Index,
            Count,
            priced.Places.Length,
            priced.BookRows,
            priced.Failed,
            runDigest,
            ShardSet.Digest(plain.ToString())
        );
        RowWriter.WriteAll(
            format,
            output,
            [.. priced.Header, label.ToString()],
            priced.In(format).Zip(priced.Places, Value[] (values, row) => [.. values, row + 1])
        );
    }
}
