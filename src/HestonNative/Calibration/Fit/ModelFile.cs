using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Calibration;
using HestonNative.Models;

namespace HestonNative;

/// <summary>
/// The versioned JSON file of a model. A constant model is version 1, one with pieces version 2, and one with a leverage or jumps version 3,
/// so that no older release misprices it.
/// </summary>
public static class ModelFile
{
    private const string Format = "heston-model";
    private const int ConstantVersion = 1,
        PiecesVersion = 2,
        ExtendedVersion = 3;

    internal static JsonDocumentOptions Leniency =>
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    /// <summary>The file's text.</summary>
    public static string ToJson(HestonModel model) =>
        Document(model).ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n";

    /// <summary>Reads the text of a file. Other keys are ignored, and a file without a version is taken as version 1.</summary>
    /// <exception cref="InvalidInputException">The text is not such a file, or is of a newer version.</exception>
    public static HestonModel FromJson(string json) => Parse(json, ModelOf);

    /// <summary>The spot, rates and dividends of the fit that wrote a file; null if it has none.</summary>
    /// <inheritdoc cref="FromJson" path="/exception"/>
    public static Market? MarketFromJson(string json) => Read(json).Fitted?.Market;

    /// <summary>A file's model, and its market with that market's date.</summary>
    internal static (HestonModel Model, (Market Market, string? Date)? Fitted) Read(string json) =>
        Parse(json, root => (ModelOf(root), MarketJson.Read(root)));

    internal static JsonObject Document(HestonModel model)
    {
        ArgumentNullException.ThrowIfNull(model);

        var document = new JsonObject { ["format"] = Format, ["version"] = VersionOf(model) };
        if (model.LaterPieces.Count == 0)
        {
            Write(document, Parameter.OfHeston, model, piece: 0);
        }
        else
        {
            Write(document, Parameter.OfHeston.Except(Parameter.OfPiece), model, piece: 0);
            document["pieces"] = new JsonArray([
                .. model.Pieces.Select(
                    (piece, index) => Write(new() { ["start"] = piece.Start }, Parameter.OfPiece, model, index)
                ),
            ]);
        }

        Write(document, model.Jumps is null ? [] : Parameter.OfJumps, model, piece: 0);
        if (model.Leverage is { } leverage)
        {
            document["leverage"] = new JsonArray([.. leverage.Points.GroupBy(point => point.Maturity).Select(Document)]);
        }

        return document;
    }

    internal static T Parse<T>(string json, Func<JsonElement, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(json, Leniency);
            JsonElement root = document.RootElement;
            if (root.ValueKind != JsonValueKind.Object || (root.Find("format") is { } format && format.ToString() != Format))
            {
                throw new InvalidInputException("format", $"it is not a {Format} file");
            }

            return read(root);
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

    /// <summary>Whatever the file holds is read, even if its version is too early for it, as when it was edited by hand.</summary>
    internal static HestonModel ModelOf(JsonElement root)
    {
        double version = root.Find("version") is null ? ConstantVersion : root.Number("version");
        if (version is not (ConstantVersion or PiecesVersion or ExtendedVersion))
        {
            throw new InvalidInputException(
                "version",
                $"its format version is {version}, and this release reads up to version {ExtendedVersion}; use a newer release"
            );
        }

        bool hasJumps = Parameter.OfJumps.Any(parameter => root.Find(parameter.Name) is not null),
            hasLeverage = Has(root, "leverage") || (version == ExtendedVersion && !hasJumps);
        JsonElement[] pieces = version == PiecesVersion || Has(root, "pieces") ? PiecesOf(root) : [root];
        var layout = new ParameterLayout([.. pieces.Skip(1).Select(piece => piece.Number("start"))], hasJumps);
        JsonElement Owner(Slot slot) => slot.Parameter.Part == ModelPart.Piece ? pieces[slot.Piece] : root;
        return layout.Build(slot => Owner(slot).Number(slot.Parameter.Name)) with
        {
            Leverage = hasLeverage ? LeverageOf(root) : null,
        };
    }

    private static bool Has(JsonElement root, string name) => root.Find(name) is { ValueKind: not JsonValueKind.Null };

    private static int VersionOf(HestonModel model) =>
        model switch
        {
            { Jumps: not null } or { Leverage: not null } => ExtendedVersion,
            { LaterPieces.Count: > 0 } => PiecesVersion,
            _ => ConstantVersion,
        };

    private static JsonElement[] PiecesOf(JsonElement root) =>
        root.Objects("pieces") is [var first, ..] pieces && first.Number("start") == 0
            ? pieces
            : throw new InvalidInputException("pieces", "pieces must be a list of objects, of which the first has a start of 0");

    private static Leverage LeverageOf(JsonElement root)
    {
        static IEnumerable<LeveragePoint> Points(JsonElement slice) =>
            (slice.List("spots"), slice.List("values")) is var (spots, values) && spots.Length == values.Length
                ? spots.Zip(
                    values,
                    (spot, value) =>
                        new LeveragePoint(slice.Number("maturity"), spot.AsNumber("spot"), value.AsNumber("leverage"))
                )
                : throw new InvalidInputException("leverage", "each maturity of leverage must have as many values as spots");
        return new(root.Objects("leverage").SelectMany(Points));
    }

    private static JsonObject Document(IGrouping<double, LeveragePoint> slice) =>
        new()
        {
            ["maturity"] = slice.Key,
            ["spots"] = JsonFields.ListOf(slice.Select(point => point.Spot)),
            ["values"] = JsonFields.ListOf(slice.Select(point => point.Value)),
        };

    private static JsonObject Write(JsonObject document, IEnumerable<ModelParameter> parameters, HestonModel model, int piece)
    {
        foreach (ModelParameter parameter in parameters)
        {
            document[parameter.Name] = parameter.Get(model, piece);
        }

        return document;
    }
}
