using HestonNative.Cli.Commands;
using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A calibration as it is printed, and as the files of its folder.</summary>
internal sealed class CalibrationReport(ChainFit fit)
{
    private static readonly string[] ParameterHeader = ["parameter", "value", "standard error"];

    private CalibrationResult Result => fit.Result;

    private IEnumerable<Value[]> ParameterRows =>
        fit.Parameters.Select(
            Value[] (p) =>
                [
                    p.Name,
                    TableWriter.Rounded(p.Value, 5),
                    p.IsFixed ? "fixed"
                    : p.StandardError is null ? "undetermined"
                    : TableWriter.Rounded(p.StandardError, 2),
                ]
        );

    private bool PaysCash => Result.Residuals[0].Quote.Market.CashDividends.Count > 0;

    public void Print(OutputFormat format, TextWriter output)
    {
        if (format == OutputFormat.Json)
        {
            output.Write(fit.ToJson(Shell.Dialect).ToText());
        }
        else if (format == OutputFormat.Csv)
        {
            Facts.Write(
                format,
                output,
                [
                    .. fit.Parameters.Select(p => (p.Name, (Value)p.Value)),
                    ("rmse_vol_points", Result.RmseVolPoints),
                    ("quotes_used", Result.Residuals.Count),
                    ("quotes_skipped", fit.Chain.Skipped.Values.Sum()),
                    .. fit.Parameters.Select(p => ($"{p.Name}_standard_error", (Value)p.StandardError)),
                ]
            );
        }
        else
        {
            RowWriter.WriteAll(format, output, ParameterHeader, ParameterRows);
            output.WriteLine($"\n{fit.Summary}");
        }
    }

    /// <summary>Writes the files, and returns the page's path. The residuals are a book, so price can check them.</summary>
    public string Write(OutputFiles files)
    {
        files.WriteText("model.json", fit.ToJson(Shell.Dialect).ToText());
        var residuals = TitledTable.Of("", Result.Residuals, [.. ResidualColumns()]);
        files.WriteCsv("residuals.csv", residuals.Header, residuals.Rows);
        if (Result.Model.Leverage is { } leverage)
        {
            files.WriteCsv(
                "leverage.csv",
                ["maturity", "spot", "leverage"],
                leverage.Points.Select(Value[] (point) => [point.Maturity, point.Spot, point.Value])
            );
        }

        Market fitted = Result.Market;
        files.WriteCsv(
            "curve.csv",
            ["maturity", "rate", "dividend"],
            Result
                .Residuals.Select(residual => residual.Quote.Contract.Maturity)
                .Distinct()
                .Order()
                .Select(Value[] (time) => [time, fitted.Rate.ZeroRate(time), fitted.Dividend.ZeroRate(time)])
        );

        var page = new HtmlReport(files, $"Heston calibration: {Path.GetFileName(fit.Chain.Name)}");
        page.Warnings(Texts(areWarnings: true));
        page.Paragraph(fit.Summary);
        page.Table(ParameterHeader, ParameterRows);
        Texts(areWarnings: false).ToList().ForEach(page.Paragraph);
        new FitFigures(fit.Chain, Result).AddTo(page);
        return page.Save();
    }

    /// <summary>Under a leverage the rows have no rates, since flat ones would outrank the model's curves and give other prices.</summary>
    private IEnumerable<Column<QuoteResidual>> ResidualColumns()
    {
        bool hasRates = Result.Model.Leverage is null;
        yield return new("type", one => Words.Of(one.Quote.Contract.Type));
        yield return new("exercise", one => Words.Of(one.Quote.Contract.Exercise.Style));
        yield return new("spot", one => one.Quote.Market.Spot);
        yield return new("strike", one => one.Quote.Contract.Strike);
        yield return new("maturity", one => one.Quote.Contract.Maturity);
        if (hasRates)
        {
            yield return new("rate", one => one.Quote.Market.Rate.ZeroRate(one.Quote.Contract.Maturity));
            yield return new("dividend", one => one.Quote.Market.Dividend.ZeroRate(one.Quote.Contract.Maturity));
        }

        yield return new("market_price", one => one.Quote.Price);
        yield return new("model_price", one => one.ModelPrice);
        yield return new("market_vol", one => one.Quote.ImpliedVolatility);
        yield return new("model_vol", one => one.ModelVolatility);
        yield return new("residual_vol_points", one => one.VolPoints);
        if (hasRates && PaysCash)
        {
            yield return new("cash_dividends", one => CleanChain.Text([.. one.Quote.Market.CashDividends]));
        }

        yield return new("symbol", one => one.Quote.Symbol ?? "");
        yield return new("expiry", one => one.Quote.Expiry ?? "");
        yield return new("bid", one => one.Quote.Spread > 0 ? one.Quote.Price - one.Quote.Spread / 2 : (double?)null);
        yield return new("ask", one => one.Quote.Spread > 0 ? one.Quote.Price + one.Quote.Spread / 2 : (double?)null);
        yield return new("weight", one => one.Quote.Weight);
        if (Result.Residuals.Any(one => one.Quote.Contract.Exercise.Style == ExerciseStyle.American))
        {
            yield return new("market_american_vol", one => one.MarketAmericanVolatility);
            yield return new("model_american_vol", one => one.ModelAmericanVolatility);
        }
    }

    private IEnumerable<string> Texts(bool areWarnings) => fit.Notes.Texts(areWarnings, Shell.Dialect);
}
