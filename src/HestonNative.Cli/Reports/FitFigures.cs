using HestonNative.Data;
using Expiry = System.Linq.IGrouping<double, HestonNative.QuoteResidual>;

namespace HestonNative.Cli.Reports;

/// <summary>The smiles and the residuals of a calibration's report.</summary>
internal sealed class FitFigures(Chain chain, CalibrationResult result)
{
    private const int MostSmiles = 24;

    private readonly Expiry[] _expiries =
    [
        .. result.Residuals.GroupBy(residual => residual.Quote.Contract.Maturity).OrderBy(expiry => expiry.Key),
    ];

    public void AddTo(HtmlReport page)
    {
        page.Heading("Market against model");
        page.Paragraph(
            "Points are the market and lines are the model, both as Black-Scholes volatilities of the prices. Grey points were left out of the fit."
        );
        int shown = Math.Min(_expiries.Length, MostSmiles);
        page.Figures(
            Enumerable
                .Range(0, shown)
                .Select(i => _expiries[i * _expiries.Length / shown])
                .Select(
                    (expiry, i) =>
                        (
                            $"smiles_{i + 1}",
                            Smile(expiry),
                            $"{expiry.Count()} quotes, with an RMSE of {Rmse(expiry):G3} vol points."
                        )
                )
        );
        page.Heading("Residuals");
        page.Figures(
            (
                "residual_map",
                new Chart("Model less market", "strike", "years to expiry").Bubbles(
                    [
                        .. result.Residuals.Select(residual =>
                            (residual.Quote.Contract.Strike, residual.Quote.Contract.Maturity, residual.VolPoints)
                        ),
                    ],
                    "vol points"
                ),
                "Patches of one colour are what the model cannot fit."
            )
        );
        page.Table(["years", "quotes", "rate", "dividend", "RMSE", "mean", "worst"], _expiries.Select(Row));
    }

    private static double Rmse(Expiry expiry) => Math.Sqrt(expiry.Average(residual => residual.VolPoints * residual.VolPoints));

    private static Value[] Row(Expiry expiry) =>
        [
            expiry.Key,
            expiry.Count(),
            expiry.First().Quote.Market.Rate.ZeroRate(expiry.Key),
            expiry.First().Quote.Market.Dividend.ZeroRate(expiry.Key),
            Rmse(expiry),
            expiry.Average(residual => residual.VolPoints),
            expiry.Select(residual => residual.VolPoints).MaxBy(Math.Abs),
        ];

    private static (double, double) Point(OptionQuote quote) => (quote.Contract.Strike, 100 * quote.ImpliedVolatility);

    private string Title(double years) =>
        chain.ValuationDate is { } today
            ? $"Expiry {today.AddDays(365 * years + 1e-6):yyyy-MM-dd}, in {365 * years:0} days"
            : $"Expiry in {365 * years:0} days";

    /// <summary>A quote that was left out far above the smile would flatten it, and is not drawn.</summary>
    private Chart Smile(Expiry expiry)
    {
        double highest = 2 * expiry.Max(residual => residual.Quote.ImpliedVolatility);
        OptionQuote[] aside =
        [
            .. chain.SetAside.Where(quote => quote.Contract.Maturity == expiry.Key && quote.ImpliedVolatility < highest),
        ];
        var chart = new Chart(Title(expiry.Key), "strike", "implied volatility, %");
        chart = aside.Length > 0 ? chart.Series("left out", Chart.Grey, Stroke.Points, aside.Select(Point)) : chart;

        // An American's volatility includes its premium, so calls and puts have separate lines.
        foreach (
            IGrouping<OptionType?, QuoteResidual> line in expiry
                .OrderBy(residual => residual.Quote.Contract.Strike)
                .GroupBy(residual =>
                    residual.Quote.Contract.Exercise == Exercise.American ? residual.Quote.Contract.Type : (OptionType?)null
                )
        )
        {
            int colour = (int)(line.Key ?? 0);
            chart
                .Series(
                    line.Key is { } type ? $"{Settings.Spell(type)}s" : "market",
                    colour,
                    Stroke.Points,
                    line.Select(residual => Point(residual.Quote))
                )
                .Series(
                    null,
                    colour,
                    Stroke.Line,
                    line.Select(residual => (residual.Quote.Contract.Strike, 100 * residual.ModelVolatility))
                );
        }

        return chart;
    }
}
