using System.Text.Json.Nodes;

namespace HestonNative.Data;

/// <summary>The risk of a book that was read from a file, as the JSON that the risk command writes.</summary>
public sealed class BookRisk
{
    internal BookRisk(RiskFacts facts, JsonObject?[] rows, RiskReport report) => (Facts, Rows, Report) = (facts, rows, report);

    /// <summary>How the files were understood, and the reasons to doubt the totals.</summary>
    public IReadOnlyList<Note> Notes => [.. Facts.Notes, .. Doubts().Select(text => new Note(text, true))];

    /// <summary>Whether every row has all its risk within the tolerance, in every scenario.</summary>
    public bool IsComplete => !Doubts().Any();

    internal RiskFacts Facts { get; }

    /// <summary>Null for a row that another shard has.</summary>
    internal JsonObject?[] Rows { get; }

    internal RiskReport Report { get; }

    /// <summary>Joins the shards of one run, each given as a name for messages and the text of <see cref="ToShard"/>.</summary>
    /// <exception cref="InvalidInputException">One is missing, doubled, cut off or edited, or is of another run.</exception>
    public static BookRisk Merge(IEnumerable<(string Name, string Text)> shards) => RiskShard.Merge([.. shards]);

    /// <summary>Whether a text is meant as such a shard.</summary>
    public static bool IsShard(string text) => RiskShard.IsOne(text);

    /// <summary>The text of a run that was given a shard, from which <see cref="Merge"/> makes the whole.</summary>
    public string ToShard() => RiskShard.Write(this);

    /// <summary>The totals, vega by expiry, the ladder, the scenarios, the explanation and the rows.</summary>
    public JsonObject ToJson()
    {
        static JsonArray Texts(IEnumerable<Note> notes) => [.. notes.Select(note => (JsonNode?)note.Text)];
        int[] all = [.. Enumerable.Range(0, Rows.Length)];
        return new()
        {
            ["total"] = Total([], all),
            ["subtotals"] = new JsonArray([
                .. from key in Facts.By
                from same in all.GroupBy(row => Rows[row]?[key]?.ToString())
                select Total(new() { ["column"] = key, ["group"] = same.Key }, [.. same]),
            ]),
            ["vega_by_expiry"] = new JsonArray([
                .. Report.Expiries.Select(
                    (maturity, i) =>
                        new JsonObject
                        {
                            ["maturity"] = maturity,
                            ["expiry"] = Facts.ExpiryDates[i],
                            ["vega_per_point"] = Report.Total.VegaByExpiry.Count > 0 ? Report.Total.VegaByExpiry[i] + 0 : null,
                        }
                ),
            ]),
            ["ladder"] = new JsonArray([
                .. Report.Ladder.Select(one =>
                    With(new() { ["spot_change"] = one.Scenario.SpotChange, ["vol_change"] = one.Scenario.VolChange }, one)
                ),
            ]),
            ["scenarios"] = new JsonArray([.. Report.Scenarios.Select(one => With(new() { ["name"] = one.Scenario.Name }, one))]),
            ["explain"] = PositionJson.Of(Report.Total.Change),
            ["warnings"] = Texts(Notes.Where(note => note.IsWarning)),
            ["notes"] = Texts(Notes.Where(note => !note.IsWarning)),
            ["rows"] = new JsonArray([.. Rows.OfType<JsonObject>().Select(row => row.DeepClone())]),
        };
    }

    private static JsonObject With(JsonObject document, ScenarioResult result)
    {
        (document["pnl"], document["unpriced"], document["inexact"], document["message"]) = (
            result.Pnl + 0,
            result.Unpriced,
            result.Inexact,
            result.Message ?? ""
        );
        return document;
    }

    /// <summary>A total in which no row could be priced is null.</summary>
    private JsonObject Total(JsonObject document, int[] places)
    {
        JsonArray Named(string status) =>
            new([
                .. WithStatus(places, status)
                    .Select(row => new JsonObject
                    {
                        ["row"] = (int)row["row"]!,
                        ["id"] = LabelOf(row),
                        ["message"] = (string?)row["message"],
                    }),
            ]);
        int priced = places.Count(place => Report.Positions[place]?.Exposure is not null);
        PositionJson.With(document, priced > 0 ? Report.TotalOf(places) : null);
        (document["positions"], document["unpriced"], document["inexact"]) = (priced, Named("error"), Named("inexact"));
        return document;
    }

    private IEnumerable<JsonObject> WithStatus(IEnumerable<int> places, string status) =>
        places.Select(place => Rows[place]).OfType<JsonObject>().Where(row => (string?)row["status"] == status);

    private string? LabelOf(JsonObject row) => Facts.Label is { } key ? row[key]?.ToString() : null;

    private IEnumerable<string> Doubts()
    {
        const int MostNamed = 10;
        foreach (
            (string status, string fault) in ((string, string)[])
                [
                    ("error", "could not be priced, and are in no total"),
                    ("inexact", "are counted, but are not ok; their messages say why"),
                ]
        )
        {
            if (WithStatus(Enumerable.Range(0, Rows.Length), status).ToArray() is [_, ..] rows)
            {
                IEnumerable<string> names = rows.Take(MostNamed)
                    .Select(row => $"row {row["row"]}{(LabelOf(row) is [_, ..] label ? $" ({label})" : "")}");
                yield return $"{rows.Length} of {Rows.Length} rows {fault}: {string.Join(", ", names)}{(rows.Length > MostNamed ? ", …" : "")}";
            }
        }

        ScenarioResult[] moves = [.. Report.Ladder, .. Report.Scenarios];
        if (Array.FindAll(moves, move => move.Unpriced > 0) is [var first, ..] lacking)
        {
            yield return $"{lacking.Length} scenarios or steps of the ladder leave out rows that could not be priced in them; in the first, {first.Message}";
        }

        if (moves.Count(move => move.Inexact > 0) is > 0 and var inexact)
        {
            yield return $"{inexact} scenarios or steps of the ladder have rows that missed the tolerance";
        }
    }
}

/// <summary>What all the shards of a run have alike, and which of them this is.</summary>
/// <param name="Notes">What reading the files turned up.</param>
/// <param name="By">The keys of the columns that have subtotals.</param>
/// <param name="Label">The key of the column that names a row, if any.</param>
/// <param name="ExpiryDates">The date of each of the fit's expiries, if it is known.</param>
/// <param name="Run">A digest of all that can change the results.</param>
/// <param name="Shard">Which part of how many this is.</param>
internal sealed record RiskFacts(
    Note[] Notes,
    string[] By,
    string? Label,
    string?[] ExpiryDates,
    string Run,
    (int Index, int Count) Shard
);
