using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HestonNative.Cli.Reports;

/// <summary>Whole JSON documents.</summary>
internal static class JsonText
{
    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string ToText(this JsonNode document) => document.ToJsonString(Layout) + "\n";

    /// <summary>Objects that all have the keys of the first, as rows.</summary>
    public static void WriteCsv(TextWriter output, IReadOnlyList<JsonObject> records) =>
        CsvWriter.Write(
            output,
            [.. records[0].Select(cell => cell.Key)],
            records.Select(record => record.Select(cell => Value.Of(cell.Value)).ToArray())
        );

    /// <summary>Some of an object's values, rounded for reading. A price keeps more digits, and a count keeps all.</summary>
    public static Value[] Brief(JsonObject record, IEnumerable<string> names) =>
        [
            .. names.Select(name =>
                Value.Of(record[name]) is var cell && cell.Number % 1 is null or 0
                    ? cell.ToString()
                    : TableWriter.Rounded(cell.Number, name == "price" ? 9 : 3)
            ),
        ];
}
