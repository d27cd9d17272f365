using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HestonNative.Data;

/// <summary>One cell of output: text, a number, or the default for nothing. A number that a user wrote keeps its text.</summary>
internal readonly record struct Value(string? Text, double? Number)
{
    public static implicit operator Value(string? text) => new(text, null);

    public static implicit operator Value(double? number) =>
        new(null, number is { } value && double.IsFinite(value) ? value : null);

    /// <summary>A text, which is a number too if it is a plain one.</summary>
    public static Value Written(string text) =>
        new(
            text,
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
                ? number
                : null
        );

    public static Value Of(JsonNode? node) =>
        node?.GetValueKind() == JsonValueKind.Number
            ? double.Parse(node.ToJsonString(), CultureInfo.InvariantCulture)
            : node?.ToString();

    public JsonNode? ToJson() => Number is { } number ? number : (JsonNode?)Text;

    /// <summary>The text, or the number at full precision.</summary>
    public override string ToString() => Text ?? Number?.ToString(CultureInfo.InvariantCulture) ?? "";
}
