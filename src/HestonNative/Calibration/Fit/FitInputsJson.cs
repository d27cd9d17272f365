using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Models;

namespace HestonNative.Calibration;

/// <summary>The inputs of a fit in its model file. Only risk reads them, so they change no file's version and have their own.</summary>
internal static class FitInputsJson
{
    public const string Key = "fit_inputs";

    private const int Version = 1;

    public static JsonObject Document(FitInputs inputs) =>
        new()
        {
            ["version"] = Version,
            ["fixed"] = new JsonObject(
                inputs.Options.Fixed.Select(held => KeyValuePair.Create(Parameter.Of(held.Key).Name, (JsonNode?)held.Value))
            ),
            ["feller"] = inputs.Options.Feller,
            ["mixing"] = inputs.Options.Mixing,
            ["prior"] = inputs.Options.UnmixedPrior is { } prior ? ModelFile.Document(prior with { Leverage = null }) : null,
            ["change_weight"] = inputs.Penalties?.ChangeWeight,
            ["short_end"] = inputs.Penalties?.ShortEnd is var (least, most) ? JsonFields.ListOf([least, most]) : null,
            ["expiries"] = new JsonArray([.. inputs.Expiries.Select(Document)]),
        };

    /// <summary>Null if the file has none.</summary>
    public static FitInputs? Read(JsonElement root, HestonModel model)
    {
        if (root.Find(Key) is not { ValueKind: JsonValueKind.Object } stored)
        {
            return null;
        }

        Require.Between($"the version of {Key}", stored.Number("version"), 1, Version);
        FitExpiry[] expiries = Array.ConvertAll(stored.Objects("expiries"), expiry => Read(expiry, model.Leverage is not null));
        Require.Between("the number of quotes", expiries.Sum(expiry => expiry.Strikes.Length), 1, Calibrator.MostQuotes);
        Require.Ascending("expiries", Array.ConvertAll(expiries, expiry => expiry.Maturity));
        return new(
            expiries,
            new()
            {
                Fixed = stored.Find("fixed") is { ValueKind: JsonValueKind.Object } held ? ReadFixed(held) : [],
                Feller = stored.Find("feller") is { ValueKind: JsonValueKind.True },
                Jumps = model.Jumps is not null,
                Mixing = stored.Number("mixing"),
                Prior = stored.Find("prior") is { ValueKind: JsonValueKind.Object } prior ? ModelFile.ModelOf(prior) : null,
                PieceTimes = [.. model.LaterPieces.Select(piece => piece.Start)],
            }
        )
        {
            Penalties = stored.Find("change_weight") is { ValueKind: not JsonValueKind.Null } ? ReadPenalties(stored) : null,
        };
    }

    private static FitPenalties ReadPenalties(JsonElement stored) =>
        new(
            Require.Amount("change_weight", stored.Number("change_weight")),
            stored.List("short_end").Select(limit => Require.Positive("short_end", limit.AsNumber("short_end"))).Order().ToArray()
                is [var least, var most]
                ? (least, most)
                : null
        );

    private static Dictionary<HestonParameter, double> ReadFixed(JsonElement held) =>
        Parameter
            .OfModel.Where(parameter => held.Find(parameter.Name) is not null)
            .ToDictionary(parameter => parameter.Key, parameter => held.Number(parameter.Name));

    private static JsonObject Document(FitExpiry expiry)
    {
        var document = new JsonObject
        {
            ["maturity"] = expiry.Maturity,
            ["expiry"] = expiry.Date,
            ["strikes"] = JsonFields.ListOf(expiry.Strikes),
        };
        foreach (
            (string prefix, FitPoint[] points) in ((string, FitPoint[])[])
                [("", expiry.OfHeston), ("leverage_", expiry.OfLeverage)]
        )
        {
            if (points.Length > 0)
            {
                document[$"{prefix}vols"] = JsonFields.ListOf(points.Select(point => point.Volatility));
                document[$"{prefix}weights"] = JsonFields.ListOf(points.Select(point => point.Weight));
            }
        }

        return document;
    }

    private static FitExpiry Read(JsonElement expiry, bool hasLeverage)
    {
        double[] Numbers(string name) =>
            expiry.List(name) is [_, ..] list && list.Length == expiry.List("strikes").Length
                ? Array.ConvertAll(list, number => number.AsNumber(name))
                : throw new InvalidInputException(name, $"each expiry of {Key} must have strikes, and as many {name}");
        FitPoint[] Points(string prefix) =>
            [
                .. Numbers($"{prefix}vols")
                    .Zip(Numbers($"{prefix}weights"), (volatility, weight) => new FitPoint(volatility, weight)),
            ];
        return new(
            expiry.Number("maturity"),
            expiry.Find("expiry")?.ToString() is [_, ..] date ? date : null,
            Numbers("strikes"),
            Points(""),
            hasLeverage ? Points("leverage_") : []
        );
    }
}
