using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Calibration;

namespace HestonNative;

/// <summary>The versioned JSON file of a model's parameters. A constant model is version 1, and one with pieces version 2.</summary>
public static class ModelFile
{
    private const string Format = "heston-model";
    private const int ConstantVersion = 1,
        PiecesVersion = 2;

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

            return (Find(root, "version") is null ? ConstantVersion : Number(root, "version")) switch
            {
                ConstantVersion => Parameters.ToModel([.. Parameters.Names.Select(name => Number(root, name))]),
                PiecesVersion => WithPieces(root),
                var version => throw new InvalidInputException(
                    "version",
                    FormattableString.Invariant(
                        $"its format version is {version}, and this release reads up to version {PiecesVersion}; use a newer release"
                    )
                ),
            };
        }
        catch (Exception unpaired)
            when (unpaired
                    is InvalidOperationException
                        or (ArgumentException and not InvalidInputException and not ArgumentNullException)
            )
        {
            throw new InvalidInputException("model", "it is not valid JSON: a text in it has half of a Unicode pair", unpaired);
        }
        catch (JsonException damaged)
        {
            throw new InvalidInputException("model", $"it is not valid JSON at line {damaged.LineNumber + 1}", damaged);
        }
    }

    internal static JsonObject Document(HestonModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.LaterPieces.Count == 0)
        {
            return With(
                new JsonObject { ["format"] = Format, ["version"] = ConstantVersion },
                Parameters.Names,
                Parameters.Of(model)
            );
        }

        IEnumerable<JsonObject> pieces = model.Pieces.Zip(Parameters.Of(model)[1..].Chunk(Parameters.PerPiece), (piece, values) =>
            With(new JsonObject { ["start"] = piece.Start }, Parameters.Names.Skip(1), values)
        );
        return new JsonObject
        {
            ["format"] = Format,
            ["version"] = PiecesVersion,
            ["v0"] = model.V0,
            ["pieces"] = new JsonArray([.. pieces]),
        };
    }

    private static JsonObject With(JsonObject document, IEnumerable<string> names, double[] values)
    {
        foreach ((string name, double value) in names.Zip(values))
        {
            document[name] = value;
        }

        return document;
    }

    private static HestonModel WithPieces(JsonElement root)
    {
        JsonElement[] pieces = Find(root, "pieces") is { ValueKind: JsonValueKind.Array } listed
            ? [.. listed.EnumerateArray()]
            : [];
        return
            pieces.Length == 0
            || Array.Exists(pieces, piece => piece.ValueKind != JsonValueKind.Object)
            || Number(pieces[0], "start") != 0
            ? throw new InvalidInputException("pieces", "pieces must be a list of objects, of which the first has a start of 0")
            : Parameters.ToModel(
                [Number(root, "v0"), .. pieces.SelectMany(piece => Parameters.Names.Skip(1).Select(name => Number(piece, name)))],
                [.. pieces.Skip(1).Select(piece => Number(piece, "start"))]
            );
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
