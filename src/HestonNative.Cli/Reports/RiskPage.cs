using System.Text.Json.Nodes;

namespace HestonNative.Cli.Reports;

/// <summary>The files of a book's risk: one self-contained page, the JSON, and its tables as CSV.</summary>
internal sealed class RiskPage(RiskTables tables)
{
    private static readonly string[] OfEveryMove = ["pnl", "unpriced", "inexact", "message"];

    /// <summary>Writes the files, and returns the page's path.</summary>
    public string Write(OutputFiles files, string folder)
    {
        files.WriteText(Path.Combine(folder, "risk.json"), writer => writer.Write(tables.Risk.ToText()));
        (string Name, TitledTable Table)[] sheets =
        [
            ("totals", tables.Totals),
            ("positions", tables.Positions),
            ("vega", tables.Vega),
            ("ladder", RiskTables.Of("", tables.Records("ladder"), ["spot_change", "vol_change", .. OfEveryMove])),
            ("pnl", RiskTables.Of("", tables.Records("scenarios"), ["name", .. OfEveryMove])),
        ];
        foreach ((string name, TitledTable table) in sheets)
        {
            files.WriteCsv(Path.Combine(folder, $"risk-{name}.csv"), table.Header, table.Rows);
        }

        var page = new HtmlReport(files, folder, "Risk of the book");
        page.Warnings(Texts("warnings"));
        Add(
            page,
            tables.Totals,
            "Delta is in units of the underlying, time decay is per year, and vega is for a point on every expiry's quotes."
        );
        Add(page, tables.Unpriced);
        Add(
            page,
            tables.Explanation,
            "Time is applied first and then the spot. The rates and the volatility each start from there, and the rest is what they make together."
        );
        AddVega(page);
        Add(
            page,
            tables.Ladder,
            "The volatility moves all the quotes, in points, and the model is fitted to them again. Gains are blue and losses orange.",
            isHeatMap: true
        );
        Add(page, tables.Scenarios);
        Array.ForEach(["value", "delta", "gamma", "vega_per_point"], figure => Add(page, tables.Largest(figure)));
        page.Heading("How the files were read");
        Texts("notes").ToList().ForEach(page.Paragraph);
        return page.Save();
    }

    private static void Add(HtmlReport page, TitledTable table, string? words = null, bool isHeatMap = false)
    {
        if (table.Rows.Length == 0)
        {
            return;
        }

        page.Heading(table.Title);
        if (words is not null)
        {
            page.Paragraph(words);
        }

        page.Table(table.Header, table.Rows.Select(row => Array.ConvertAll(row, RiskTables.Rounded)), isHeatMap);
    }

    private void AddVega(HtmlReport page)
    {
        Add(
            page,
            tables.Vega,
            "Each is the change in value if one expiry's quotes rise by a point and the model is fitted to them again."
        );
        JsonNode[] known = [.. tables.Records("vega_by_expiry").Where(one => one["vega_per_point"] is not null)];
        if (known.Length > 0)
        {
            Chart chart = new Chart("Vega by expiry", "years to expiry", "change in value for a point").Bars([
                .. known.Select(one => ((double)one["maturity"]!, (double)one["vega_per_point"]!)),
            ]);
            page.Figures(("vega", chart, "The book's vega at each expiry of the quotes."));
        }
    }

    private IEnumerable<string> Texts(string key) => tables.Records(key).Select(text => text.ToString());
}
