namespace HestonNative.Data;

/// <summary>The figures of a book's risk by name. Its JSON, its CSV files and its page are all written from these.</summary>
internal static class RiskColumns
{
    /// <summary>What a position and a total have alike. Adding 0 turns a negative zero into a plain one.</summary>
    public static Column<Exposure?>[] Figures { get; } =
    [
        new("value", exposure => exposure?.Value + 0),
        new("delta", exposure => exposure?.Delta + 0),
        new("gamma", exposure => exposure?.Gamma + 0),
        new("time_decay", exposure => exposure?.TimeDecay + 0),
        new("vega_per_point", exposure => VegaOf(exposure)),
    ];

    /// <summary>The same in a trader's units.</summary>
    public static Column<RiskTotal>[] CashFigures { get; } =
    [
        new("cash_delta", total => total.CashDelta + 0),
        new("cash_gamma", total => total.CashGamma + 0),
        new("decay_per_day", total => total.DecayPerDay + 0),
    ];

    public static Column<SmileDeltas>[] OfDeltas { get; } =
    [
        new("model", deltas => deltas.Model + 0),
        new("sticky_strike", deltas => deltas.StickyStrike + 0),
        new("sticky_moneyness", deltas => deltas.StickyMoneyness + 0),
    ];

    public static Column<Explanation>[] Causes { get; } =
    [
        new("actual", change => change.Actual),
        new("time", change => change.Time),
        new("cash", change => change.Cash + 0),
        new("spot", change => change.Spot),
        new("rates", change => change.Rates),
        new("volatility", change => change.Volatility),
        new("unexplained", change => change.Unexplained),
    ];

    public static Column<RiskRow>[] OfRow { get; } =
    [
        new("row", row => row.Line),
        new("held", row => row.Quantity),
        new("price", row => row.Price),
        new("error_estimate", row => row.ErrorEstimate),
        new("status", row => Words.Of(row.Status)),
        new("message", row => row.Message),
        .. Figures.Select(figure => new Column<RiskRow>(figure.Name, row => figure.Of(row.Exposure))),
    ];

    public static Column<RiskRow>[] OfFault { get; } =
    [new("row", row => row.Line), new("id", row => row.Id), new("message", row => row.Message)];

    public static Column<ScenarioResult>[] OfStep { get; } =
    [new("spot_change", step => step.Scenario.SpotChange), new("vol_change", step => step.Scenario.VolChange), .. OfMove];

    public static Column<ScenarioResult>[] OfScenario { get; } = [new("name", move => move.Scenario.Name), .. OfMove];

    public static Column<ValueAtRisk>[] OfVar { get; } =
    [
        new("level", tail => tail.Level),
        new("value_at_risk", tail => tail.Loss),
        new("expected_shortfall", tail => tail.ExpectedShortfall),
    ];

    public static Column<RiskBasis>[] OfBasis { get; } =
    [
        new("valuation_date", basis => basis.Date),
        new("spot", basis => basis.Spot),
        new("model", basis => basis.Model),
        new("mixing", basis => basis.Mixing),
    ];

    private static Column<ScenarioResult>[] OfMove =>
        [
            new("pnl", move => move.Pnl + 0),
            new("unpriced", move => move.Unpriced),
            new("inexact", move => move.Inexact),
            new("message", move => string.Join("; ", new[] { move.Message, Miss(move) }.OfType<string>())),
            new("quote_miss", move => move.QuoteMiss),
        ];

    /// <summary>The columns of an expiry, by its place among the fit's.</summary>
    public static Column<int>[] OfExpiry(BookRisk risk) =>
        [
            new("maturity", expiry => risk.Report.Expiries[expiry]),
            new("expiry", expiry => risk.Facts.ExpiryDates[expiry]),
            new("vega_per_point", expiry => VegaAt(risk.Total.Exposure, expiry)),
        ];

    public static Column<QuoteVega>[] OfQuote(BookRisk risk) =>
        [
            new("maturity", quote => quote.Maturity),
            new("expiry", quote => DateOf(risk, quote.Maturity)),
            new("strike", quote => quote.Strike),
            new("vega_per_point", quote => quote.VegaPerPoint + 0),
        ];

    /// <summary>The rows of a hedge, which are those of a book: its options, and then its shares, for which the option is null.</summary>
    public static (Column<HedgeTrade?>[] Columns, HedgeTrade?[] Rows) OfHedge(BookRisk risk) =>
        (
            [
                new("type", trade => Words.Of(trade?.Type ?? OptionType.Stock)),
                new("expiry", trade => DateOf(risk, trade?.Maturity)),
                new("strike", trade => trade?.Strike),
                new("quantity", trade => trade?.Quantity ?? risk.Report.Hedge!.Shares + 0),
                new("maturity", trade => trade?.Maturity),
            ],
            risk.Report.Hedge is { } hedge ? [.. hedge.Options, null] : []
        );

    /// <summary>The risk of the book without its hedge, or with it.</summary>
    public static Column<bool>[] OfHedged(BookRisk risk)
    {
        Exposure book = risk.Report.Total;
        Hedge hedge = risk.Report.Hedge!;
        double[] Vegas(bool isHedged) => isHedged ? hedge.Vegas : risk.Report.VegaByBucket;
        return
        [
            new("delta", isHedged => isHedged ? 0 : book.Delta + 0),
            new("gamma", isHedged => (isHedged ? hedge.GammaLeft : book.Gamma) + 0),
            new("vega_per_point", isHedged => Vegas(isHedged).Sum() + 0),
            new("gross_vega", isHedged => Vegas(isHedged).Sum(Math.Abs)),
        ];
    }

    public static double? VegaOf(Exposure? exposure) =>
        exposure is { VegaByExpiry.Count: > 0 } ? exposure.VegaByExpiry.Sum() : null;

    public static double? VegaAt(Exposure? exposure, int expiry) =>
        exposure is { VegaByExpiry.Count: > 0 } ? exposure.VegaByExpiry[expiry] + 0 : null;

    private static string? DateOf(BookRisk risk, double? maturity) =>
        maturity is { } years ? risk.Facts.ExpiryDates[Array.IndexOf(risk.Report.Buckets.Maturities, years)] : null;

    private static string? Miss(ScenarioResult move) =>
        move.RepricesQuotes ? null : $"the model does not reprice the moved quotes, by {100 * move.QuoteMiss:0.00} vol points";
}
