using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

/// <summary>The CSV or JSON output of one shard, as the exact text of each row without its shard column.</summary>
internal sealed class ShardFile
{
    public ShardFile(string path, string text)
    {
        Path = path;

        List<string> records = Records(
            text,
            IsJson =
                text.StartsWith("[\n", StringComparison.Ordinal)
                || text.StartsWith("[\r\n", StringComparison.Ordinal)
                || text.TrimEnd() == "[]"
        );
        if (records is ["[]"])
        {
            return;
        }

        Label = ShardLabel.Find(records.ElementAtOrDefault(IsJson ? 1 : 0) ?? "")
            ?? throw new InvalidInputException(
                "file",
                $"{path} is not the csv or json output of price --shard, or it is cut off"
            );
        string marker = IsJson ? $", \"{Label}\": " : ",";
        Header = IsJson ? "" : records[0][..Math.Max(records[0].LastIndexOf(','), 0)];
        foreach (string record in records.Skip(1).SkipLast(IsJson ? 1 : 0))
        {
            int at = record.LastIndexOf(marker, StringComparison.Ordinal);
            Rows.Add(
                at >= 0
                && int.TryParse(record.AsSpan(at + marker.Length).TrimEnd("},"), out int place)
                && place >= 1
                && place <= Label.Total
                    ? (place - 1, record[..at] + (IsJson ? "}" : ""))
                    : throw Damaged()
            );
        }

        if (Rows.Count != Label.Rows || ShardSet.Digest(string.Concat(Compose([.. Rows.Select(row => row.Text)]))) != Label.Sum)
        {
            throw Damaged();
        }
    }

    public string Path { get; }

    public bool IsJson { get; }

    /// <summary>Null for a JSON shard without rows, which has nowhere to carry one.</summary>
    public ShardLabel? Label { get; }

    public string Header { get; } = "";

    public List<(int Place, string Text)> Rows { get; } = [];

    /// <summary>The pieces of the output that these rows make, in this shard's format.</summary>
    public IEnumerable<string> Compose(string[] rows) =>
        IsJson
            ? rows.Select((row, i) => (i == 0 ? JsonRowWriter.Opening : JsonRowWriter.Between) + row)
                .Append(JsonRowWriter.Closing)
            : rows.Prepend(Header).Select(row => row + "\n");

    /// <summary>The lines, where a CSV line ends only outside quotes.</summary>
    private static List<string> Records(string text, bool json)
    {
        List<string> records = [];
        bool quoted = false;
        for (int i = 0, start = 0; i < text.Length; i++)
        {
            quoted ^= !json && text[i] == '"';
            if (text[i] == '\n' && !quoted)
            {
                records.Add(text[start..i].TrimEnd('\r'));
                start = i + 1;
            }
        }

        records.RemoveAll(record => record.Length == 0);
        return records;
    }

    private InvalidInputException Damaged() =>
        new("file", $"{Path} is cut off or was edited; run shard {Label!.Index}/{Label.Count} again");
}
