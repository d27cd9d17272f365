using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Calibration;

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

        JsonObject document = DocumentOfParameters(model);
        if (model.Jumps is not null)
        {
            With(document, Parameters.JumpNames, Parameters.Of(model)[^Parameters.JumpCount..])["version"] = ExtendedVersion;
        }

        if (model.Leverage is { } leverage)
        {
            document["version"] = ExtendedVersion;
            document["leverage"] = new JsonArray([
                .. leverage
                    .Points.GroupBy(point => point.Maturity)
                    .Select(slice => new JsonObject
                    {
                        ["maturity"] = slice.Key,
                        ["spots"] = JsonFields.ListOf(slice.Select(point => point.Spot)),
                        ["values"] = JsonFields.ListOf(slice.Select(point => point.Value)),
                    }),
            ]);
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

    internal static HestonModel ModelOf(JsonElement root) =>
        HasJumps(root)
            ? WithoutJumps(root) with
            {
                Jumps = new(root.Number("jump_rate"), root.Number("jump_mean"), root.Number("jump_vol")),
            }
            : WithoutJumps(root);

    private static bool HasJumps(JsonElement root) => Parameters.JumpNames.Any(name => root.Find(name) is not null);

    private static HestonModel WithoutJumps(JsonElement root) =>
        (root.Find("version") is null ? ConstantVersion : root.Number("version")) switch
        {
            ConstantVersion => Constant(root),
            PiecesVersion => WithPieces(root),
            ExtendedVersion => (root.Find("pieces") is null ? Constant(root) : WithPieces(root)) with
            {
                Leverage = HasJumps(root) && root.Find("leverage") is null ? null : LeverageOf(root),
            },
            var version => throw new InvalidInputException(
                "version",
                FormattableString.Invariant(
                    $"its format version is {version}, and this release reads up to version {ExtendedVersion}; use a newer release"
                )
            ),
        };

    private static HestonModel Constant(JsonElement root) =>
        Parameters.ToModel([.. Parameters.Names.Select(name => root.Number(name))]);

    private static Leverage LeverageOf(JsonElement root)
    {
        static IEnumerable<LeveragePoint> Points(JsonElement slice) =>
            (slice.List("spots"), slice.List("values")) is var (spots, values) && spots.Length == values.Length
                ? spots.Zip(values, (spot, value) =>
                    new LeveragePoint(slice.Number("maturity"), spot.AsNumber("spot"), value.AsNumber("leverage"))
                )
                : throw new InvalidInputException("leverage", "each maturity of leverage must have as many values as spots");
        return new(root.Objects("leverage").SelectMany(Points));
    }

    private static JsonObject DocumentOfParameters(HestonModel model)
    {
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
        JsonElement[] pieces = root.Objects("pieces");
        return pieces.Length == 0 || pieces[0].Number("start") != 0
            ? throw new InvalidInputException("pieces", "pieces must be a list of objects, of which the first has a start of 0")
            : Parameters.ToModel(
                [root.Number("v0"), .. pieces.SelectMany(piece => Parameters.Names.Skip(1).Select(name => piece.Number(name)))],
                [.. pieces.Skip(1).Select(piece => piece.Number("start"))]
            );
    }
}
