using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Calibration;

namespace HestonNative;

/// <summary>The versioned JSON file of a model's five parameters.</summary>
public static class ModelFile
{
    private const string Format = "heston-model";
    private const int Version = 1;

    /// <summary>The file's text.</summary>
    public static string ToJson(HestonModel model) =>
        Document(model).ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n";

    /// <summary>Reads the text of a file. Other keys are ignored, and a file without a version is taken as version 1.</summary>
    /// <exception cref="InvalidInputException">The text is not such a file, or is of a newer version.</exception>
    public static HestonModel FromJson(string json)
    {
        try
        {
            using var document = JsonDocument.Parse(
                json,
                new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            JsonElement root = document.RootElement;
            if (root.ValueKind != JsonValueKind.Object || (Find(root, "format") is { } format && format.ToString() != Format))
            {
                throw new InvalidInputException("format", $"it is not a {Format} file");
            }

            if (Find(root, "version") is not null && Number(root, "version") is var version and not Version)
            {
                throw new InvalidInputException(
                    "version",
                    FormattableString.Invariant(
                        $"its format version is {version}, and this release reads version {Version}; use a newer release"
                    )
                );
            }

            return Parameters.ToModel([.. Parameters.Names.Select(name => Number(root, name))]);
        }
        catch (JsonException damaged)
        {
            throw new InvalidInputException("model", $"it is not valid JSON at line {damaged.LineNumber + 1}", damaged);
        }
    }

    internal static JsonObject Document(HestonModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var document = new JsonObject { ["format"] = Format, ["version"] = Version };
        foreach ((string name, double value) in Parameters.Names.Zip(Parameters.Of(model)))
        {
            document[name] = value;
        }

        return document;
    }

    private static JsonElement? Find(JsonElement root, string name) =>
        root.EnumerateObject().Where(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).ToArray() switch
        {
            [] => null,
            [var only] => only.Value,
            _ => throw new InvalidInputException(name, $"it gives {name} twice"),
        };

    private static double Number(JsonElement root, string name) =>
        Find(root, name) switch
        {
            null => throw new InvalidInputException(name, $"it has no {name}"),
            { ValueKind: JsonValueKind.Number or JsonValueKind.String } value
                when double.TryParse(
                    value.ToString(),
                    System.Globalization.NumberStyles.Float,
                    System.Globalization.CultureInfo.InvariantCulture,
                    out double number
                ) => number,
            var other => throw new InvalidInputException(name, $"{name} is {other.Value.GetRawText()}; it must be a number"),
        };
}
