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
            ("vega", _tables.Vega.ByExpiry),
            ("vega-by-quote", _tables.Vega.ByQuote),
            ("hedge", _tables.Vega.Hedge),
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

    private static void Add(HtmlReport page, TitledTable table, string? words = null, double? fullColour = null)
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

        page.Table(table.Header, table.RoundedRows, fullColour);
    }

    private void AddTotals(HtmlReport page)
    {
        Add(
            page,
            _tables.Summary,
            "Delta is in shares, and cash delta is their worth. Gamma is the worth of the shares that delta gains "
                + "if the spot rises by 1%. Vega is for a point on every expiry's quotes."
        );
        Add(
            page,
            _tables.Deltas,
            "As the spot moves, either the model stays as it is, or the quotes keep their volatilities by strike, or by strike over spot."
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
        VegaTables vega = _tables.Vega;
        Add(
            page,
            vega.Map,
            "Each is the change in value if the quotes about one expiry and strike rise by a point and the model is fitted to them again. "
                + "Strikes are shares of the spot. Gains are blue and losses orange.",
            vega.Largest
        );
        Add(page, vega.Hedge, "These quoted options leave the least vega in that table, and the shares then leave no delta.");
        Add(page, vega.Hedged, "The gross vega adds up the sizes of the table's cells.");
        Add(page, vega.MapAfterHedge, fullColour: vega.Largest);
    }

    private void AddMoves(HtmlReport page)
    {
        Add(
            page,
            _tables.Ladder,
            "The volatility moves all the quotes, in points, and the model is fitted to them again. Gains are blue and losses orange.",
            risk.Report.Ladder.Max(step => (double?)Math.Abs(step.Pnl ?? 0))
        );
        Add(page, _tables.Scenarios);
    }
}
