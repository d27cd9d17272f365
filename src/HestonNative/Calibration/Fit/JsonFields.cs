using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HestonNative.Calibration;

/// <summary>Makes lists and objects, and reads the keys of a model file, in any case, with errors that name them.</summary>
internal static class JsonFields
{
    public static JsonArray ListOf(IEnumerable<double> values) => [.. values.Select(value => (JsonNode?)value)];

    public static JsonArray ListOf(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode?)text)];

    public static JsonObject ObjectOf(IEnumerable<(string Name, JsonNode? Value)> entries) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Name, entry.Value)));

    public static JsonElement? Find(this JsonElement owner, string name) =>
        owner.EnumerateObject().Where(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).ToArray() switch
        {
            [] => null,
            [var only] => only.Value,
            _ => throw new InvalidInputException(name, $"it gives {name} twice"),
        };

    public static double Number(this JsonElement owner, string name) =>
        (owner.Find(name) ?? throw new InvalidInputException(name, $"it has no {name}")).AsNumber(name);

    public static double AsNumber(this JsonElement value, string name) =>
        value.ValueKind is JsonValueKind.Number or JsonValueKind.String
        && double.TryParse(value.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw new InvalidInputException(name, $"{name} is {value.GetRawText()}; it must be a number");

    /// <summary>The entries of a list, which is empty if the key is absent.</summary>
    public static JsonElement[] List(this JsonElement owner, string name) =>
        owner.Find(name) switch
        {
            null or { ValueKind: JsonValueKind.Null } => [],
            { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray()],
            _ => throw new InvalidInputException(name, $"{name} must be a list"),
        };

    public static JsonElement[] Objects(this JsonElement owner, string name) =>
        owner.List(name) is var entries && Array.TrueForAll(entries, entry => entry.ValueKind == JsonValueKind.Object)
            ? entries
            : throw new InvalidInputException(name, $"{name} must be a list of objects");
}
