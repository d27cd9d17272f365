using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Calibration;
using HestonNative.Data;
using HestonNative.Models;
using HestonNative.Positions;

namespace HestonNative.Cli.Shards;

/// <summary>A shard of risk: a line of JSON with its label, and one with its rows and its sums over the scenarios.</summary>
internal sealed record RiskShard(string Name, ShardLabel Label, JsonNode Body)
{
    private const string Format = "heston-risk-shard";

    public static bool IsOne(string text) =>
        text.AsSpan().TrimStart().StartsWith($"{{\"format\":\"{Format}\"", StringComparison.Ordinal);

    public static void Write(ShardLabel label, BookRisk risk, TextWriter output)
    {
        string body = BodyOf(risk).ToJsonString();
        var head = new JsonObject
        {
            ["format"] = Format,
            ["version"] = label.Version,
            ["index"] = label.Shard.Index,
            ["count"] = label.Shard.Count,
            ["run"] = label.Run,
            ["sum"] = label.SumOf(Summed(label, body)),
        };
        output.Write($"{head.ToJsonString()}\n{body}\n");
    }

    public static RiskShard Read(string name, string text)
    {
        string[] lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (!IsOne(text) || lines is not [var line, var body] || HeadOf(line) is not var (label, sum))
        {
            Phrase reason = $"{name} is not the output of risk {Phrase.Option("shard")}, or it is cut off or was edited";
            throw new InvalidInputException(ErrorCode.Unreadable, "file", reason);
        }

        label.RequireIntact(name, Summed(label, body), sum);
        return new(name, label, JsonNode.Parse(body)!);
    }

    /// <summary>The first shard has the first part, and so is the one that knows the scenarios.</summary>
    public static BookRisk Merge(RiskShard[] shards)
    {
        ShardLabel.RequireWhole(Array.ConvertAll(shards, shard => (shard.Name, (ShardLabel?)shard.Label)));
        JsonNode first = shards.MinBy(shard => shard.Label.Shard.Index)!.Body;

        // Each place of these lists is filled by one shard, and is null in the others.
        JsonNode? At(string key, int place) =>
            shards.Select(shard => shard.Body[key]?[place]).OfType<JsonNode>().FirstOrDefault();
        JsonNode[] Joined(string key) => [.. first[key]!.AsArray().Select((_, place) => At(key, place)!)];
        JsonNode[] stored = Joined("rows");
        RiskFacts facts = FactsOf(first, stored[0]);
        RiskRow[] rows =
        [
            .. stored.Select((row, place) => RowOf(row, (double?)At("spots", place), (string?)At("reasons", place), facts)),
        ];
        Scenario[] moves = Items(first["moves"], MoveOf);
        var report = new RiskReport(
            BucketsOf(first),
            Array.ConvertAll(rows, row => new PositionRisk(default, row.Exposure)),
            [
                .. Joined("parts")
                    .Select((part, k) => new PartSums([.. part.AsArray().Zip(moves, SumOf)], Numbers(At("vegas", k)))),
            ],
            (int)first["ladder"]!
        )
        {
            Hedging = (int?)first["hedge"] is { } count ? (count, Items(first["options"], OptionOf)) : null,
        };
        return new(facts, rows, report);
    }

    private static string Summed(ShardLabel label, string body) => $"{label.Shard} {label.Run} {body}";

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> node) => [.. items.Select(node)];

    private static T[] Items<T>(JsonNode? list, Func<JsonNode, T> read) => [.. list!.AsArray().Select(item => read(item!))];

    private static double[] Numbers(JsonNode? list) => list is null ? [] : Items(list, number => (double)number);

    private static (ShardLabel Label, string Sum)? HeadOf(string line)
    {
        try
        {
            JsonNode head = JsonNode.Parse(line)!;
            var shard = new Shard((int?)head["index"] ?? 0, (int?)head["count"] ?? 0);
            return (new(shard, $"{head["run"]}") { Version = (int?)head["version"] ?? 0 }, $"{head["sum"]}");
        }
        catch (Exception damaged) when (damaged is JsonException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private static JsonObject BodyOf(BookRisk risk)
    {
        RiskFacts facts = risk.Facts;
        RiskReport report = risk.Report;
        return new()
        {
            ["notes"] = List(facts.Notes, note => new JsonArray(note.Phrase.In(facts.Dialect), note.IsWarning)),
            ["by"] = RiskJson.List(facts.By),
            ["valued_in"] = RiskColumns.OfBasis.ToObject(facts.Basis),
            ["spots"] = List(risk.Places, row => row?.Spot),
            ["reasons"] = List(risk.Places, row => row?.Reason),
            ["var"] = facts.VarLevel,
            ["expiries"] = JsonFields.ListOf(report.Expiries),
            ["spot"] = report.Buckets.Spot,
            ["strikes"] = List(report.Buckets.Strikes, strikes => JsonFields.ListOf(strikes)),
            ["vegas"] = List(report.Parts, part => part is null ? null : JsonFields.ListOf(part.Vegas)),
            ["smile"] = $"{facts.Smile}",
            ["hedge"] = report.Hedging?.Count,
            ["options"] = List(report.Hedging?.Options ?? [], Stored),
            ["dates"] = RiskJson.List(facts.ExpiryDates),
            ["ladder"] = report.Ladder.Count,
            ["moves"] = List(report.Ladder.Concat(report.Scenarios), move => Stored(move.Scenario)),
            ["parts"] = List(report.Parts, part => part is null ? null : List(part.Moves, Stored)),
            ["rows"] = List(risk.Places, row => row is null ? null : RiskJson.Row(row, facts.Columns)),
        };
    }

    /// <summary>Version 1 has no quotes.</summary>
    private static VegaBuckets BucketsOf(JsonNode body) =>
        new((double?)body["spot"] ?? 0, Numbers(body["expiries"]), body["strikes"] is { } strikes ? Items(strikes, Numbers) : []);

    /// <summary>Version 1 says nothing of what the book was valued in.</summary>
    private static RiskFacts FactsOf(JsonNode body, JsonNode anyRow)
    {
        JsonNode? basis = body["valued_in"];
        return new()
        {
            Notes = Items(body["notes"], note => new Note((string)note[0]!, (bool)note[1]!)),
            Columns = [.. anyRow.AsObject().Select(cell => cell.Key).Except(RiskJson.RowKeys)],
            By = Items(body["by"], column => (string)column!),
            ExpiryDates = Items(body["dates"], date => (string?)date),
            Basis = new(
                (string?)basis?["valuation_date"],
                (double?)basis?["spot"],
                (string?)basis?["model"],
                (double?)basis?["mixing"]
            ),
            VarLevel = (double?)body["var"],
            Smile = body["smile"] is { } smile ? Enum.Parse<SmileDynamics>((string)smile!) : default,
        };
    }

    private static JsonArray Stored(Scenario move) => new(move.Name, move.SpotChange, move.VolChange);

    private static Scenario MoveOf(JsonNode move) =>
        new((string)move[0]!) { SpotChange = (double)move[1]!, VolChange = (double)move[2]! };

    private static JsonArray Stored(HedgeOption option) =>
        new($"{option.Type}", option.Quote, option.Delta, option.Gamma, JsonFields.ListOf(option.Vegas));

    private static HedgeOption OptionOf(JsonNode option) =>
        new(
            Enum.Parse<OptionType>((string)option[0]!),
            (int)option[1]!,
            (double)option[2]!,
            (double)option[3]!,
            Numbers(option[4])
        );

    private static JsonArray Stored(ScenarioResult sum) =>
        new(sum.Pnl, sum.Unpriced, sum.Inexact, sum.Message, sum.QuoteMiss, sum.RepricesQuotes);

    private static ScenarioResult SumOf(JsonNode? sum, Scenario move) =>
        new(move, (double?)sum![0], (int)sum[1]!, (int)sum[2]!, (string?)sum[3])
        {
            QuoteMiss = (double?)sum.AsArray().ElementAtOrDefault(4),
            RepricesQuotes = (bool?)sum.AsArray().ElementAtOrDefault(5) ?? true,
        };

    private static RiskRow RowOf(JsonNode row, double? spot, string? reason, RiskFacts facts) =>
        new(facts, Array.ConvertAll(facts.Columns, column => Value.Of(row[column])))
        {
            Line = (int)row["row"]!,
            Quantity = (double?)row["held"],
            Spot = spot,
            Price = (double?)row["price"],
            ErrorEstimate = (double?)row["error_estimate"],
            Status = Enum.Parse<PriceStatus>((string)row["status"]!, ignoreCase: true),
            Message = (string)row["message"]!,
            Reason = reason ?? (string)row["message"]!,
            Exposure = row["value"] is null ? null : ExposureOf(row),
        };

    private static Exposure ExposureOf(JsonNode row) =>
        new((double)row["value"]!, (double)row["delta"]!, (double)row["gamma"]!, (double)row["time_decay"]!)
        {
            Deltas = new(
                (double)(row["deltas"]?["model"] ?? row["delta"]!),
                (double?)row["deltas"]?["sticky_strike"],
                (double?)row["deltas"]?["sticky_moneyness"]
            ),
            VegaByExpiry = Numbers(row["vega_by_expiry"]),
            Change = row["explain"] is { } change ? ExplanationOf(change) : null,
        };

    private static Explanation ExplanationOf(JsonNode change)
    {
        double Part(string cause) => (double?)change[cause] ?? 0;
        return new(Part("time"), Part("spot"), Part("rates"), Part("volatility"), Part("unexplained")) { Cash = Part("cash") };
    }
}
