using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Calibration;

namespace HestonNative.Data;

/// <summary>The versioned file of one shard of a book's risk: a line that labels it, and a line with its rows and its sums.</summary>
internal static class RiskShard
{
    private const string Format = "heston-risk-shard";
    private const int Version = 1;

    public static bool IsOne(string text) =>
        text.AsSpan().TrimStart().StartsWith($"{{\"format\":\"{Format}\"", StringComparison.Ordinal);

    public static string Write(BookRisk risk)
    {
        static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> node) => [.. items.Select(node)];
        (RiskFacts facts, RiskReport report) = (risk.Facts, risk.Report);
        string body = new JsonObject
        {
            ["notes"] = List(facts.Notes, note => new JsonArray(note.Text, note.IsWarning)),
            ["by"] = List(facts.By, key => key),
            ["label"] = facts.Label,
            ["expiries"] = JsonFields.ListOf(report.Expiries),
            ["dates"] = List(facts.ExpiryDates, date => date),
            ["ladder"] = report.Ladder.Count,
            ["moves"] = List(report.Ladder.Concat(report.Scenarios), one => new JsonArray(
                one.Scenario.Name,
                one.Scenario.SpotChange,
                one.Scenario.VolChange
            )),
            ["parts"] = List(report.Parts, part =>
                part is null ? null : List(part, sum => new JsonArray(sum.Pnl, sum.Unpriced, sum.Inexact, sum.Message))
            ),
            ["rows"] = List(risk.Rows, row => row?.DeepClone()),
        }.ToJsonString();
        var label = new JsonObject
        {
            ["format"] = Format,
            ["version"] = Version,
            ["index"] = facts.Shard.Index,
            ["count"] = facts.Shard.Count,
            ["run"] = facts.Run,
        };
        label["sum"] = SumOf(label, body);
        return $"{label.ToJsonString()}\n{body}\n";
    }

    /// <summary>The first shard has the first part, and so is the one that knows the scenarios.</summary>
    public static BookRisk Merge((string Name, string Text)[] files)
    {
        Shard[] shards = [.. files.Select(Read).OrderBy(shard => shard.Index)];
        RequireWhole(shards);
        JsonNode first = shards[0].Body;
        JsonNode?[] Joined(string key) =>
            [
                .. first[key]!
                    .AsArray()
                    .Select((_, place) => shards.Select(shard => shard.Body[key]![place]).First(item => item is not null)),
            ];

        Scenario[] moves =
        [
            .. first["moves"]!
                .AsArray()
                .Select(move => new Scenario((string)move![0]!) { SpotChange = (double)move[1]!, VolChange = (double)move[2]! }),
        ];
        JsonObject[] rows = Array.ConvertAll(Joined("rows"), row => row!.AsObject());
        return new(
            new(
                [.. first["notes"]!.AsArray().Select(note => new Note((string)note![0]!, (bool)note[1]!))],
                [.. first["by"]!.AsArray().Select(key => (string)key!)],
                (string?)first["label"],
                [.. first["dates"]!.AsArray().Select(date => (string?)date)],
                shards[0].Run,
                (0, 1)
            ),
            rows,
            new(
                [.. first["expiries"]!.AsArray().Select(maturity => (double)maturity!)],
                Array.ConvertAll(rows, row => new PositionRisk(default, PositionJson.ExposureOf(row))),
                Array.ConvertAll(Joined("parts"), part =>
                    part!
                        .AsArray()
                        .Zip(moves, (sum, move) =>
                            new ScenarioResult(move, (double?)sum![0], (int)sum[1]!, (int)sum[2]!, (string?)sum[3])
                        )
                        .ToArray()
                ),
                (int)first["ladder"]!
            )
        );
    }

    private static string SumOf(JsonNode label, string body) =>
        ShardSet.Digest($"{label["index"]}/{label["count"]} {label["run"]} {body}");

    private static Shard Read((string Name, string Text) file)
    {
        InvalidInputException Damaged() =>
            new("shard", $"{file.Name} is not the output of risk --shard, or it is cut off or was edited");
        try
        {
            if (
                !IsOne(file.Text)
                || file.Text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                    is not [var line, var body]
            )
            {
                throw Damaged();
            }

            JsonNode label = JsonNode.Parse(line)!;
            return $"{label["version"]}" != $"{Version}"
                    ? throw new InvalidInputException(
                        "shard",
                        $"{file.Name} has format version {label["version"]}; use the release that wrote it"
                    )
                : $"{label["sum"]}" != SumOf(label, body) ? throw Damaged()
                : new(file.Name, (int)label["index"]!, (int)label["count"]!, (string)label["run"]!, JsonNode.Parse(body)!);
        }
        catch (JsonException)
        {
            throw Damaged();
        }
    }

    private static void RequireWhole(Shard[] shards)
    {
        Shard first = shards.FirstOrDefault() ?? throw ShardSet.Refusal("there is no shard");
        if (Array.Find(shards, shard => (shard.Run, shard.Count) != (first.Run, first.Count)) is { } stranger)
        {
            throw ShardSet.Mismatch(stranger.Name, first.Name);
        }

        ShardSet.RequireWhole(Array.ConvertAll(shards, shard => (shard.Name, (int?)shard.Index)), first.Count);
    }

    private sealed record Shard(string Name, int Index, int Count, string Run, JsonNode Body);
}
