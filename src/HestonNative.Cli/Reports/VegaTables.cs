using System.Globalization;
using HestonNative.Data;
using static HestonNative.Data.RiskColumns;

namespace HestonNative.Cli.Reports;

/// <summary>A book's vega and its hedge as tables.</summary>
internal sealed class VegaTables(BookRisk risk)
{
    // A map shows this many digits of its largest cell.
    private const int Digits = 3;

    public TitledTable ByExpiry => TitledTable.Of("Vega by expiry", Expiries, OfExpiry(risk));

    public TitledTable ByQuote => TitledTable.Of("Vega by quote", risk.Report.VegaByQuote, OfQuote(risk));

    /// <summary>A row for each expiry and a column for each strike over the spot, with their sums.</summary>
    public TitledTable Map =>
        risk.Report.VegaByQuote.Count == 0 ? ByExpiry : MapOf("Vega by expiry and strike", risk.Report.VegaByBucket);

    public TitledTable Hedge => TitledTable.Of("Hedge", OfHedge(risk).Rows, OfHedge(risk).Columns);

    public TitledTable Hedged =>
        risk.Report.Hedge is null
            ? Hedge
            : TitledTable.Of<bool>(
                "Risk before and after the hedge",
                [false, true],
                [new("book", isHedged => isHedged ? "after" : "before"), .. OfHedged(risk)]
            );

    public TitledTable MapAfterHedge => risk.Report.Hedge is { } hedge ? MapOf("Vega that the hedge leaves", hedge.Vegas) : Hedge;

    /// <summary>The largest cell of the book's own map, which sets the digits and the colours of both.</summary>
    public double Largest => risk.Report.VegaByBucket.DefaultIfEmpty().Max(Math.Abs);

    private IEnumerable<int> Expiries => Enumerable.Range(0, risk.Report.Expiries.Count);

    public string NameOf(int expiry) => risk.Facts.ExpiryDates[expiry] ?? $"{risk.Report.Expiries[expiry]:G6}";

    /// <summary>The sums are text, so that a heat map leaves them white.</summary>
    private TitledTable MapOf(string title, double[] vegas)
    {
        double[] shares = risk.Report.Buckets.Shares;
        double[][] rows = risk.Report.Buckets.WithSums(vegas);
        int decimals = Largest > 0 ? Math.Clamp(Digits - 1 - (int)Math.Floor(Math.Log10(Largest)), 0, 12) : 0;
        Value Cell(int expiry, int strike)
        {
            string text = (Math.Round(rows[expiry][strike], decimals) + 0).ToString($"N{decimals}", CultureInfo.InvariantCulture);
            return strike == shares.Length || expiry == rows.Length - 1 ? text : new Value(text, rows[expiry][strike]);
        }

        Value[] Row(string name, int expiry) => [name, .. rows[expiry].Select((_, strike) => Cell(expiry, strike))];
        return new(
            title,
            ["expiry", .. shares.Select(share => $"{100 * share:0.##}%"), "all"],
            [.. Expiries.Select(NameOf).Append("all").Select(Row)]
        );
    }
}
