using System.Text.Json.Nodes;
using HestonNative.Calibration;
using static HestonNative.Data.RiskColumns;

namespace HestonNative.Data;

/// <summary>Writes risk.json. What is not known is null.</summary>
internal static class RiskJson
{
    /// <summary>The keys that follow the book's own in a row.</summary>
    public static string[] RowKeys { get; } = [.. OfRow.Select(column => column.Name), "deltas", "vega_by_expiry", "explain"];

    public static JsonObject Of(BookRisk risk) =>
        new()
        {
            ["valued_in"] = OfBasis.ToObject(risk.Facts.Basis),
            ["smile"] = Words.Of(risk.Facts.Smile),
            ["total"] = Total(risk.Total),
            ["deltas"] = Deltas(risk.Total.Exposure),
            ["subtotals"] = new JsonArray([.. risk.Subtotals.Select(Total)]),
            ["vega_by_expiry"] = OfExpiry(risk).ToJson(Enumerable.Range(0, risk.Report.Expiries.Count)),
            ["vega_by_quote"] = OfQuote(risk).ToJson(risk.Report.VegaByQuote),
            ["hedge"] = OfHedge(risk).Columns.ToJson(OfHedge(risk).Rows),
            ["hedged"] = risk.Report.Hedge is null ? null : OfHedged(risk).ToObject(true),
            ["ladder"] = OfStep.ToJson(risk.Report.Ladder),
            ["scenarios"] = OfScenario.ToJson(risk.Report.Scenarios),
            ["var"] = risk.Var is { } tail ? OfVar.ToObject(tail) : null,
            ["explain"] = Explain(risk.Total.Exposure),
            ["warnings"] = List(risk.Texts(areWarnings: true)),
            ["notes"] = List(risk.Texts(areWarnings: false)),
            ["rows"] = new JsonArray([.. risk.Rows.Select(row => Row(row, risk.Facts.Columns))]),
        };

    /// <summary>The book's own cells, followed by the results.</summary>
    public static JsonObject Row(RiskRow row, string[] columns)
    {
        var document = new JsonObject(columns.Zip(row.Cells, (name, cell) => KeyValuePair.Create(name, cell.ToJson())));
        OfRow.ToObject(row, document);
        document["deltas"] = Deltas(row.Exposure);
        document["vega_by_expiry"] = JsonFields.ListOf(row.Exposure?.VegaByExpiry.Select(vega => vega + 0) ?? []);
        document["explain"] = Explain(row.Exposure);
        return document;
    }

    public static JsonArray List(IEnumerable<string?> texts) => [.. texts.Select(text => (JsonNode?)text)];

    private static JsonObject? Deltas(Exposure? exposure) => exposure is null ? null : OfDeltas.ToObject(exposure.Deltas);

    private static JsonObject? Explain(Exposure? exposure) => exposure?.Change is { } change ? Causes.ToObject(change) : null;

    private static JsonObject Total(RiskTotal total)
    {
        JsonObject document = total.Column is null ? [] : new() { ["column"] = total.Column, ["group"] = total.Group };
        Figures.ToObject(total.Exposure, document);
        CashFigures.ToObject(total, document);
        document["deltas"] = Deltas(total.Exposure);
        document["positions"] = total.Positions;
        document["unpriced"] = OfFault.ToJson(total.Unpriced);
        document["inexact"] = OfFault.ToJson(total.Inexact);
        return document;
    }
}
