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

    /// <summary>A row as an object.</summary>
    public static JsonObject Of(IEnumerable<string> names, IEnumerable<Value> row) =>
        new(
            names.Zip(row, (name, value) =>
                KeyValuePair.Create(name, value.Number is { } number ? number : (JsonNode?)value.Text)
            )
        );
}
