using System.Text.Json.Nodes;

namespace HestonNative.Cli.Reports;

/// <summary>A table with a title.</summary>
internal sealed record TitledTable(string Title, string[] Header, Value[][] Rows);

/// <summary>The JSON of a book's risk as tables, for the terminal, the page and the CSV files.</summary>
internal sealed class RiskTables(JsonObject risk)
{
    // Of more scenarios or positions than this, people are shown the worst or the largest.
    private const int MostShown = 20;

    private static readonly string[] Figures = ["value", "delta", "gamma", "time_decay", "vega_per_point"];

    public JsonObject Risk => risk;

    /// <summary>The total and the subtotals, each with the rows that it lacks.</summary>
    public TitledTable Totals =>
        new(
            "Totals",
            ["book", "positions", .. Figures, "not priced"],
            [
                .. Records("subtotals")
                    .Prepend(risk["total"]!)
                    .Select(
                        Value[] (total) =>
                            [
                                total["column"] is { } column ? $"{column} {total["group"]}" : "total",
                                .. Cells(total, ["positions", .. Figures]),
                                Names(total["unpriced"]!.AsArray()),
                            ]
                    ),
            ]
        );

    public TitledTable Unpriced =>
        Of("Rows that are in no total", risk["total"]!["unpriced"]!.AsArray()!, "row", "id", "message");

    public TitledTable Vega => Of("Vega by expiry", Records("vega_by_expiry"), "maturity", "expiry", "vega_per_point");

    public TitledTable Explanation =>
        Of(
            "Change since the earlier fit",
            risk["explain"] is { } known ? [known] : [],
            "actual",
            "time",
            "cash",
            "spot",
            "rates",
            "volatility",
            "unexplained"
        );

    /// <summary>A row for each change of the spot, and a column for each of the volatility.</summary>
    public TitledTable Ladder =>
        new(
            "Change in value by spot and volatility",
            [
                "spot",
                .. Records("ladder")
                    .Select(step => (double)step["vol_change"]!)
                    .Distinct()
                    .Select(change => $"vol {100 * change:+0.##;-0.##;0}"),
            ],
            [
                .. Records("ladder")
                    .GroupBy(step => (double)step["spot_change"]!)
                    .Select(
                        Value[] (steps) =>
                            [$"{100 * steps.Key:+0.##;-0.##;0}%", .. steps.Select(step => JsonText.ValueOf(step["pnl"]))]
                    ),
            ]
        );

    public TitledTable Scenarios =>
        Records("scenarios").ToArray() is var all && all.Length > MostShown
            ? Of(
                $"The worst {MostShown} of {all.Length} scenarios",
                all.OrderBy(one => (double?)one["pnl"]).Take(MostShown),
                "name",
                "pnl",
                "unpriced",
                "message"
            )
            : Of("Scenarios", all, "name", "pnl", "unpriced", "message");

    /// <summary>Every row with the book's cells, and a column for each expiry's vega and each cause of the change.</summary>
    public TitledTable Positions
    {
        get
        {
            string[] plain = [.. risk["rows"]![0]!.AsObject().Select(cell => cell.Key).Except(["vega_by_expiry", "explain"])],
                expiries =

                [
                    .. Records("vega_by_expiry")
                        .Select(one => $"vega_{(string?)one["expiry"] ?? $"{(double)one["maturity"]!:G6}"}"),
                ],
                causes = risk["explain"] is null ? [] : Explanation.Header;
            return new(
                "Positions",
                [.. plain, .. expiries, .. causes.Select(cause => $"change_{cause}")],
                [
                    .. Records("rows")
                        .Select(
                            Value[] (row) =>
                                [
                                    .. Cells(row, plain),
                                    .. expiries.Select(
                                        (_, i) => JsonText.ValueOf(row["vega_by_expiry"]!.AsArray().ElementAtOrDefault(i))
                                    ),
                                    .. Cells(row["explain"], causes),
                                ]
                        ),
                ]
            );
        }
    }

    public static TitledTable Of(string title, IEnumerable<JsonNode> records, params string[] keys) =>
        new(title, keys, [.. records.Select(record => Cells(record, keys))]);

    public IEnumerable<JsonNode> Records(string key) => risk[key]!.AsArray()!;

    /// <summary>The positions in which a figure is largest, under the first few of the book's own columns.</summary>
    public TitledTable Largest(string figure, int count = MostShown / 4) =>
        Of(
            $"The largest in {figure.Replace('_', ' ')}",
            Records("rows")
                .Where(row => row[figure] is not null)
                .OrderByDescending(row => Math.Abs((double)row[figure]!))
                .Take(count),
            [
                "row",
                .. risk["rows"]![0]!.AsObject().Select(cell => cell.Key).TakeWhile(key => key != "row").Take(4),
                "held",
                .. Figures,
            ]
        );

    public void Print(OutputFormat format, TextWriter output)
    {
        if (format == OutputFormat.Json)
        {
            output.Write(risk.ToText());
        }
        else if (format == OutputFormat.Csv && Positions is var positions)
        {
            RowWriter.WriteAll(format, output, positions.Header, positions.Rows);
        }
        else
        {
            foreach (
                (int place, TitledTable table) in ((TitledTable[])[Totals, Unpriced, Explanation, Vega, Ladder, Scenarios])
                    .Where(table => table.Rows.Length > 0)
                    .Index()
            )
            {
                output.WriteLine($"{(place > 0 ? "\n" : "")}{table.Title}");
                RowWriter.WriteAll(format, output, table.Header, table.Rows.Select(row => Array.ConvertAll(row, Rounded)));
            }
        }
    }

    /// <summary>Money keeps its whole units, however large it is.</summary>
    public static Value Rounded(Value cell) =>
        cell is { Text: null, Number: { } number }
            ? (Math.Abs(number) >= 1e5 ? new($"{number:0}", number) : TableWriter.Rounded(number, 5))
            : cell;

    private static Value[] Cells(JsonNode? record, string[] keys) =>
        Array.ConvertAll(keys, key => JsonText.ValueOf(record?[key]));

    private static string Names(JsonArray rows) =>
        string.Join(", ", rows.Take(3).Select(row => (string?)row!["id"] is [_, ..] id ? id : $"row {row["row"]}"))
        + (rows.Count > 3 ? $" and {rows.Count - 3} more" : "");
}
