using System.Globalization;
using System.Text.RegularExpressions;
using HestonNative.Cli.Reports;
using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Cli.Shards;

/// <summary>
/// A shard of prices: ordinary CSV or JSON output with one more column, which is named by the label and holds each row's place in
/// the book. Its rows are kept as their exact text without that column.
/// </summary>
internal sealed partial class PriceShard
{
    private readonly string _name;
    private readonly List<(int Place, string Text)> _rows = [];
    private readonly string _header = "";
    private readonly int _bookRows;

    // Null for a JSON shard without rows, which has nowhere to carry one.
    private readonly ShardLabel? _label;

    public PriceShard(string name, string text)
    {
        _name = name;
        IsJson = text is ['[', '\n', ..] or ['[', '\r', '\n', ..] || text.AsSpan().TrimEnd() is "[]";
        List<string> records = Records(text);
        if (records is ["[]"])
        {
            return;
        }

        if (LabelPattern().Match(records.ElementAtOrDefault(IsJson ? 1 : 0) ?? "") is not { Success: true } label)
        {
            Phrase reason = $"{name} is not the csv or json output of price {Phrase.Option("shard")}, or it is cut off";
            throw new InvalidInputException(ErrorCode.Unreadable, "file", reason);
        }

        int Number(string group) => int.Parse(label.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        _label = new(new(Number("index"), Number("count")), label.Groups["run"].Value) { Version = Number("version") };
        _bookRows = Number("total");
        _header = IsJson ? "" : records[0][..Math.Max(records[0].LastIndexOf(','), 0)];
        HasFailures = Number("failed") > 0;
        string marker = IsJson ? $", \"{label.Groups["name"].Value}\": " : ",";
        _rows = [.. records.Skip(1).SkipLast(IsJson ? 1 : 0).Select(record => Split(record, marker))];
        _label.RequireIntact(name, string.Concat(Compose(_rows.Select(row => row.Text))), label.Groups["sum"].Value);
        if (_rows.Count != Number("rows"))
        {
            throw _label.Damaged(name);
        }
    }

    public bool IsJson { get; }

    /// <summary>Whether any of its rows is not ok.</summary>
    public bool HasFailures { get; }

    public static void Write(ShardLabel label, PriceRows table, OutputFormat format, TextWriter output)
    {
        using var plain = new StringWriter();
        RowWriter.WriteAll(format, plain, table.Header, table.In(format));
        PricedBook priced = table.Priced;
        string name =
            $"shard v{label.Version} {label.Shard} rows {priced.Rows.Length}/{table.BookRows} failed {priced.Failed} "
            + $"run {label.Run} sum {label.SumOf(plain.ToString())}";
        RowWriter.WriteAll(
            format,
            output,
            [.. table.Header, name],
            table.In(format).Zip(priced.Rows, Value[] (cells, row) => [.. cells, row + 1])
        );
    }

    /// <summary>The pieces of the text that one run would have written.</summary>
    public static IEnumerable<string> Merge(PriceShard[] shards)
    {
        PriceShard first = Array.Find(shards, shard => shard._label is not null) ?? shards[0];
        if (Array.Find(shards, shard => !shard.IsLaidOutLike(first)) is { } stranger)
        {
            throw ShardLabel.Mismatch(stranger._name, first._name);
        }

        bool lacksRows = shards.Sum(shard => (long)shard._rows.Count) != first._bookRows;
        ShardLabel.RequireWhole(Array.ConvertAll(shards, shard => (shard._name, shard._label)), lacksRows);
        string[] rows = new string[first._bookRows];
        foreach ((int place, string text) in shards.SelectMany(shard => shard._rows))
        {
            rows[place] = rows[place] is null
                ? text
                : throw ShardLabel.Refusal($"row {place + 1} is in the shards twice, so one was edited");
        }

        return first.Compose(rows);
    }

    [GeneratedRegex(
        "(?<name>shard v(?<version>[0-9]{1,9}) (?<index>[0-9]{1,9})/(?<count>[0-9]{1,9}) rows (?<rows>[0-9]{1,9})/(?<total>[0-9]{1,9}) "
            + "failed (?<failed>[0-9]{1,9}) run (?<run>[0-9a-f]{16}) sum (?<sum>[0-9a-f]{16}))(\": [0-9]+},?)?$",
        RegexOptions.RightToLeft
    )]
    private static partial Regex LabelPattern();

    private bool IsLaidOutLike(PriceShard other) =>
        IsJson == other.IsJson && (_label is null || (_bookRows == other._bookRows && _header == other._header));

    /// <summary>A record's place in the book, counting from 0, and its text without that.</summary>
    private (int Place, string Text) Split(string record, string marker)
    {
        int at = record.LastIndexOf(marker, StringComparison.Ordinal);
        return
            at >= 0
            && int.TryParse(record.AsSpan(at + marker.Length).TrimEnd("},"), out int place)
            && place >= 1
            && place <= _bookRows
            ? (place - 1, record[..at] + (IsJson ? "}" : ""))
            : throw _label!.Damaged(_name);
    }

    private IEnumerable<string> Compose(IEnumerable<string> rows) =>
        IsJson
            ? rows.Select((row, i) => (i == 0 ? JsonRowWriter.Opening : JsonRowWriter.Between) + row)
                .Append(JsonRowWriter.Closing)
            : rows.Prepend(_header).Select(row => row + "\n");

    /// <summary>The lines, where a CSV line ends only outside quotes.</summary>
    private List<string> Records(string text)
    {
        List<string> records = [];
        bool quoted = false;
        for (int i = 0, start = 0; i < text.Length; i++)
        {
            quoted ^= !IsJson && text[i] == '"';
            if (text[i] == '\n' && !quoted)
            {
                records.Add(text[start..i].TrimEnd('\r'));
                start = i + 1;
            }
        }

        records.RemoveAll(record => record.Length == 0);
        return records;
    }
}
