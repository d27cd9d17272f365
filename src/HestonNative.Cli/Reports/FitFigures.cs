using HestonNative.Data;
using Expiry = System.Linq.IGrouping<double, HestonNative.QuoteResidual>;

namespace HestonNative.Cli.Reports;

/// <summary>The smiles and the residuals of a calibration's report.</summary>
internal sealed class FitFigures(Chain chain, CalibrationResult result)
{
    private const int MostSmiles = 24,
        MostSlices = 6;

    private readonly Expiry[] _expiries =
    [
        .. result.Residuals.GroupBy(residual => residual.Quote.Contract.Maturity).OrderBy(expiry => expiry.Key),
    ];

    public void AddTo(HtmlReport page)
    {
        page.Heading("Market against model");
        page.Paragraph(
            "Points are the market and lines are the model, both as Black-Scholes volatilities of the prices. Dashes are any bids and asks. Grey points were left out of the fit."
        );
        int shown = Math.Min(_expiries.Length, MostSmiles);
        page.Figures(
            from i in Enumerable.Range(0, shown)
            let expiry = _expiries[i * _expiries.Length / shown]
            select ($"smiles_{i + 1}", Smile(expiry), $"{expiry.Count()} quotes, with an RMSE of {Rmse(expiry):G3} vol points.")
        );
        if (result.Model.Leverage is { } leverage)
        {
            page.Heading("Leverage");
            page.Figures(("leverage", LeverageChart(leverage), "Each line holds from the expiry before up to its own."));
        }

        page.Heading("Residuals");
        Chart map = new Chart("Model less market", "strike", "years to expiry").Bubbles(
            [.. result.Residuals.Select(one => (one.Quote.Contract.Strike, one.Quote.Contract.Maturity, one.VolPoints))],
            "vol points"
        );
        page.Figures(("residual_map", map, "Patches of one colour are what the model cannot fit."));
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

    private static Chart LeverageChart(Leverage leverage)
    {
        const int Steps = 100;
        IGrouping<double, LeveragePoint>[] slices = [.. leverage.Points.GroupBy(point => point.Maturity)];
        (var chart, int shown) = (new Chart("L(t, S)", "spot", "leverage"), Math.Min(slices.Length, MostSlices));
        for (int line = 0; line < shown; line++)
        {
            IGrouping<double, LeveragePoint> slice = slices[line * (slices.Length - 1) / Math.Max(shown - 1, 1)];
            IEnumerable<double> spots = Enumerable
                .Range(0, Steps + 1)
                .Select(k => double.Lerp(slice.First().Spot, slice.Last().Spot, (double)k / Steps));
            chart.Series(
                $"{365 * slice.Key:0} days",
                line,
                Stroke.Line,
                spots.Select(spot => (spot, leverage.At(slice.Key, spot)))
            );
        }

        return chart;
    }

    private static (double, double) Point(OptionQuote quote) => (quote.Contract.Strike, 100 * quote.ImpliedVolatility);

    private static (double, double) Point(QuoteResidual residual) =>
        (residual.Quote.Contract.Strike, 100 * residual.ModelVolatility);

    /// <summary>An American's volatility includes its premium, so calls and puts have separate lines.</summary>
    private static IEnumerable<IGrouping<OptionType?, QuoteResidual>> Lines(IEnumerable<QuoteResidual> expiry) =>
        expiry
            .OrderBy(residual => residual.Quote.Contract.Strike)
            .GroupBy(residual =>
                residual.Quote.Contract.Exercise == Exercise.American ? residual.Quote.Contract.Type : (OptionType?)null
            );

    /// <summary>The volatility of the price some spreads from the mid. It is not a number, and so not drawn, if there is none.</summary>
    private static double VolatilityAt(OptionQuote quote, double spreads)
    {
        try
        {
            return quote.Spread > 0
                ? new OptionQuote(quote.Contract, quote.Market, quote.Price + spreads * quote.Spread).ImpliedVolatility
                : double.NaN;
        }
        catch (InvalidInputException)
        {
            return double.NaN;
        }
    }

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

        IEnumerable<QuoteResidual> plain = result.WithoutLeverage?.Residuals ?? [];
        plain = plain.Where(one => one.Quote.Contract.Maturity == expiry.Key);
        foreach ((int index, IGrouping<OptionType?, QuoteResidual> line) in Lines(plain).Index())
        {
            chart.Series(index == 0 ? "Heston alone" : null, Chart.Grey, Stroke.Line, line.Select(Point));
        }

        foreach (IGrouping<OptionType?, QuoteResidual> line in Lines(expiry))
        {
            int colour = (int)(line.Key ?? 0);
            foreach (double side in (double[])[-0.5, 0.5])
            {
                (double, double) Quoted(QuoteResidual one) => (one.Quote.Contract.Strike, 100 * VolatilityAt(one.Quote, side));
                chart.Series(null, colour, Stroke.Dashes, line.Select(Quoted));
            }

            string name = line.Key is { } type ? $"{Words.Of(type)}s" : "market";
            chart.Series(name, colour, Stroke.Points, line.Select(residual => Point(residual.Quote)));
            chart.Series(null, colour, Stroke.Line, line.Select(Point));
        }

        return chart;
    }
}
