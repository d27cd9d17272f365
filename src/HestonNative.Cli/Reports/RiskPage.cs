using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>The files of a book's risk: one self-contained page, the JSON, and its tables as CSV.</summary>
internal sealed class RiskPage(BookRisk risk)
{
    private readonly RiskTables _tables = new(risk);

    /// <summary>Writes the files, and returns the page's path.</summary>
    public string Write(OutputFiles files)
    {
        files.WriteText("risk.json", risk.ToJson().ToText());
        (string Name, TitledTable Table)[] sheets =
        [
            ("totals", _tables.Totals),
            ("positions", _tables.Positions),
            ("vega", _tables.Vega),
            ("ladder", TitledTable.Of("", risk.Report.Ladder, RiskColumns.OfStep)),
            ("pnl", TitledTable.Of("", risk.Report.Scenarios, RiskColumns.OfScenario)),
        ];
        foreach ((string name, TitledTable table) in sheets)
        {
            files.WriteCsv($"risk-{name}.csv", table.Header, table.Rows);
        }

        var page = new HtmlReport(files, _tables.Heading);
        page.Warnings(risk.Texts(areWarnings: true));
        AddTotals(page);
        AddVega(page);
        AddMoves(page);
        foreach (Column<Exposure?> figure in RiskColumns.Figures)
        {
            Add(page, _tables.Largest(figure));
        }

        page.Heading("How the files were read");
        risk.Texts(areWarnings: false).ToList().ForEach(page.Paragraph);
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

        page.Table(table.Header, table.RoundedRows, isHeatMap);
    }

    private void AddTotals(HtmlReport page)
    {
        Add(
            page,
            _tables.Summary,
            "Delta is in shares, with the model held fixed, and cash delta is their worth. Gamma is the worth of the shares that delta gains "
                + "if the spot rises by 1%. Vega is for a point on every expiry's quotes."
        );
        Add(page, _tables.Unpriced);
        Add(page, _tables.Inexact);
        Add(page, _tables.Var, "Each scenario counts as one day. The shortfall is the mean loss of the days beyond the level.");
        Add(
            page,
            _tables.Explanation,
            "Time is applied first and then the spot. The rates and the volatility each start from there, and the rest is what they make together."
        );
    }

    private void AddVega(HtmlReport page)
    {
        Add(
            page,
            _tables.Vega,
            "Each is the change in value if one expiry's quotes rise by a point and the model is fitted to them again."
        );
        if (risk.Total.Exposure?.VegaByExpiry is { Count: > 0 } vegas)
        {
            Chart chart = new Chart("Vega by expiry", "years to expiry", "change in value for a point").Bars(
                [.. risk.Report.Expiries.Zip(vegas)]
            );
            page.Figures(("vega", chart, "The book's vega at each expiry of the quotes."));
        }
    }

    private void AddMoves(HtmlReport page)
    {
        Add(
            page,
            _tables.Ladder,
            "The volatility moves all the quotes, in points, and the model is fitted to them again. Gains are blue and losses orange.",
            isHeatMap: true
        );
        Add(page, _tables.Scenarios);
    }
}
