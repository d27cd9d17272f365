using HestonNative.Data;
using static HestonNative.Data.RiskColumns;

namespace HestonNative.Cli.Reports;

/// <summary>A book's risk as tables, for the terminal, the page and the CSV files.</summary>
internal sealed class RiskTables(BookRisk risk)
{
    // Of more scenarios or faults than this, people are shown the worst.
    private const int MostShown = 20;
    private const int MostLargest = 5;
    private const int MostNamed = 3;

    /// <summary>The date, the spot, the model and its mixing, as far as all the rows share them.</summary>
    public string Heading
    {
        get
        {
            RiskBasis basis = risk.Facts.Basis;
            string?[] parts =
            [
                basis.Date is null ? null : $"on {basis.Date}",
                basis.Spot is null ? null : $"at a spot of {basis.Spot:#,0.######}",
                basis.Model is null ? null : $"in {basis.Model}",
                basis.Mixing is null ? null : $"at a mixing of {basis.Mixing}",
            ];
            return string.Join(' ', ["Risk of the book", .. parts.OfType<string>()]);
        }
    }

    /// <summary>The total and the subtotals in a trader's units.</summary>
    public TitledTable Summary =>
        TitledTable.Of<RiskTotal>(
            "Totals",
            AllTotals,
            new("book", NameOf),
            new("positions", total => total.Positions),
            new("value", total => total.Exposure?.Value + 0),
            new("delta", total => total.Exposure?.Delta + 0),
            new("cash delta", total => total.CashDelta + 0),
            new("gamma for 1%", total => total.CashGamma + 0),
            new("decay a day", total => total.DecayPerDay + 0),
            new("vega a point", total => VegaOf(total.Exposure)),
            new("not priced", total => Names(total.Unpriced))
        );

    public TitledTable Deltas =>
        TitledTable.Of<RiskTotal>(
            $"Delta by what stays fixed (elsewhere: {Words.Of(risk.Facts.Smile)})",
            AllTotals,
            [
                new("book", NameOf),
                .. OfDeltas.Select(delta => DeltaColumn<RiskTotal>(delta.Name.Replace('_', ' '), delta, total => total.Exposure)),
            ]
        );

    /// <summary>The total and the subtotals with every figure, under its name in the JSON.</summary>
    public TitledTable Totals =>
        TitledTable.Of<RiskTotal>(
            "Totals",
            AllTotals,
            [
                new("book", NameOf),
                new("positions", total => total.Positions),
                .. Figures.Select(figure => new Column<RiskTotal>(figure.Name, total => figure.Of(total.Exposure))),
                .. CashFigures,
                new("not priced", total => Names(total.Unpriced)),
                .. DeltaColumns<RiskTotal>(total => total.Exposure),
            ]
        );

    public TitledTable Unpriced => ByReason("Rows that are in no total", risk.Total.Unpriced);

    public TitledTable Inexact => ByReason("Rows that are counted, but are not ok", risk.Total.Inexact);

    public TitledTable Var =>
        TitledTable.Of<ValueAtRisk>(
            $"Losses over {risk.Report.Scenarios.Count} equally likely days",
            risk.Var is { } known ? [known] : [],
            new("level", tail => $"{100 * tail.Level:0.####}%"),
            new("value at risk", tail => tail.Loss),
            new("expected shortfall", tail => tail.ExpectedShortfall)
        );

    public VegaTables Vega { get; } = new(risk);

    public TitledTable Explanation =>
        TitledTable.Of("Change since the earlier fit", risk.Total.Exposure?.Change is { } known ? [known] : [], Causes);

    /// <summary>A row for each change of the spot, and a column for each of the volatility.</summary>
    public TitledTable Ladder =>
        new(
            "Change in value by spot and volatility",
            [
                "spot",
                .. risk
                    .Report.Ladder.Select(step => step.Scenario.VolChange)
                    .Distinct()
                    .Select(change => $"vol {Signed(change)}"),
            ],
            [
                .. risk
                    .Report.Ladder.GroupBy(step => step.Scenario.SpotChange)
                    .Select(Value[] (steps) => [$"{Signed(steps.Key)}%", .. steps.Select(step => (Value)(step.Pnl + 0))]),
            ]
        );

    public TitledTable Scenarios =>
        risk.Report.Scenarios is { Count: > MostShown } all
            ? TitledTable.Of(
                $"The worst {MostShown} of {all.Count} scenarios",
                all.OrderBy(one => one.Pnl).Take(MostShown),
                OfScenario
            )
            : TitledTable.Of("Scenarios", risk.Report.Scenarios, OfScenario);

    /// <summary>Every row with the book's cells, and a column for each expiry's vega and each cause of the change.</summary>
    public TitledTable Positions =>
        TitledTable.Of(
            "Positions",
            risk.Rows,
            [
                .. OwnColumns,
                .. OfRow,
                .. Expiries.Select(VegaColumn),
                .. risk.Total.Exposure?.Change is null ? [] : Causes.Select(CauseColumn),
                .. DeltaColumns<RiskRow>(row => row.Exposure),
            ]
        );

    private IEnumerable<RiskTotal> AllTotals => risk.Subtotals.Prepend(risk.Total);

    private IEnumerable<int> Expiries => Enumerable.Range(0, risk.Report.Expiries.Count);

    private IEnumerable<Column<RiskRow>> OwnColumns =>
        risk.Facts.Columns.Select((name, column) => new Column<RiskRow>(name, row => row.Cells[column]));

    /// <summary>The positions in which a figure is largest, under the first few of the book's own columns.</summary>
    public TitledTable Largest(Column<Exposure?> figure) =>
        TitledTable.Of(
            $"The largest in {figure.Name.Replace('_', ' ')}",
            risk.Rows.Where(row => figure.Of(row.Exposure).Number is not null)
                .OrderByDescending(row => Math.Abs(figure.Of(row.Exposure).Number!.Value))
                .Take(MostLargest),
            [
                new("row", row => $"{row.Line}"),
                .. OwnColumns.Take(4).Select(own => own with { Of = row => own.Of(row).ToString() }),
                new("held", row => row.Quantity),
                .. Figures.Select(one => new Column<RiskRow>(one.Name, row => one.Of(row.Exposure))),
            ]
        );

    public void Print(OutputFormat format, TextWriter output)
    {
        if (format == OutputFormat.Json)
        {
            output.Write(risk.ToJson().ToText());
            return;
        }

        if (format == OutputFormat.Csv)
        {
            TitledTable positions = Positions;
            RowWriter.WriteAll(format, output, positions.Header, positions.Rows);
            return;
        }

        output.WriteLine(TableWriter.Printable(Heading));
        TitledTable[] tables =
        [
            Summary,
            Deltas,
            Unpriced,
            Inexact,
            Var,
            Explanation,
            Vega.Map,
            Vega.Hedge,
            Vega.Hedged,
            Ladder,
            Scenarios,
        ];
        foreach (TitledTable table in tables.Where(table => table.Rows.Length > 0))
        {
            output.WriteLine($"\n{table.Title}");
            RowWriter.WriteAll(format, output, table.Header, table.RoundedRows);
        }
    }

    private static Value NameOf(RiskTotal total) => total.Column is null ? "total" : $"{total.Column} {total.Group}";

    private static string Signed(double change) => $"{100 * change:+0.##;-0.##;0}";

    private static string Names(IReadOnlyList<RiskRow> rows) =>
        string.Join(", ", rows.Take(MostNamed).Select(row => row.Name))
        + (rows.Count > MostNamed ? $" and {rows.Count - MostNamed} more" : "");

    /// <summary>Rows that have one reason make one line, and the commonest reasons come first.</summary>
    private static TitledTable ByReason(string title, IReadOnlyList<RiskRow> rows)
    {
        IGrouping<string, RiskRow>[] groups = [.. rows.GroupBy(row => row.Reason).OrderByDescending(same => same.Count())];
        return TitledTable.Of<IGrouping<string, RiskRow>>(
            groups.Length > MostShown ? $"{title}: {MostShown} of {groups.Length} reasons" : title,
            groups.Take(MostShown),
            new("rows", same => same.Count()),
            new("which", same => Names([.. same])),
            new("why", same => same.Key)
        );
    }

    private static Column<T> DeltaColumn<T>(string name, Column<SmileDeltas> delta, Func<T, Exposure?> exposure) =>
        new(name, item => exposure(item) is { } known ? delta.Of(known.Deltas) : default);

    private static IEnumerable<Column<T>> DeltaColumns<T>(Func<T, Exposure?> exposure) =>
        OfDeltas.Select(delta => DeltaColumn($"delta_{delta.Name}", delta, exposure));

    private static Column<RiskRow> CauseColumn(Column<Explanation> cause) =>
        new($"change_{cause.Name}", row => row.Exposure?.Change is { } change ? cause.Of(change) : default);

    private Column<RiskRow> VegaColumn(int expiry) =>
        new($"vega_{Vega.NameOf(expiry)}", row => VegaAt(row.Exposure, expiry));
}
