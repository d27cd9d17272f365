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
            output.Write(fit.ToJson().ToText());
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
    public string Write(OutputFiles files, string folder)
    {
        files.WriteText(Path.Combine(folder, "model.json"), writer => writer.Write(fit.ToJson().ToText()));
        files.WriteCsv(
            Path.Combine(folder, "residuals.csv"),
            [
                "type",
                "exercise",
                "spot",
                "strike",
                "maturity",
                "rate",
                "dividend",
                "market_price",
                "model_price",
                "market_vol",
                "model_vol",
                "residual_vol_points",
                .. PaysCash ? ["cash_dividends"] : (string[])[],
            ],
            Result.Residuals.Select(residual =>
                residual.Quote is { Contract: var contract, Market: var market } quote
                    ? (Value[])
                        [
                            Settings.Spell(contract.Type),
                            Settings.Spell(contract.Exercise.Style),
                            market.Spot,
                            contract.Strike,
                            contract.Maturity,
                            market.Rate.ZeroRate(contract.Maturity),
                            market.Dividend.ZeroRate(contract.Maturity),
                            quote.Price,
                            residual.ModelPrice,
                            quote.ImpliedVolatility,
                            residual.ModelVolatility,
                            residual.VolPoints,
                            .. PaysCash
                                ? [string.Join(' ', market.CashDividends.Select(paid => $"{paid.Time}:{paid.Amount}"))]
                                : (Value[])[],
                        ]
                    : []
            )
        );

        Market fitted = Result.Market;
        files.WriteCsv(
            Path.Combine(folder, "curve.csv"),
            ["maturity", "rate", "dividend"],
            Result
                .Residuals.Select(residual => residual.Quote.Contract.Maturity)
                .Distinct()
                .Order()
                .Select(Value[] (time) => [time, fitted.Rate.ZeroRate(time), fitted.Dividend.ZeroRate(time)])
        );

        var page = new HtmlReport(files, folder, $"Heston calibration: {Path.GetFileName(fit.Chain.Name)}");
        page.Warnings(Texts(areWarnings: true));
        page.Paragraph(fit.Summary);
        page.Table(ParameterHeader, ParameterRows);
        Texts(areWarnings: false).ToList().ForEach(page.Paragraph);
        new FitFigures(fit.Chain, Result).AddTo(page);
        return page.Save();
    }

    private IEnumerable<string> Texts(bool areWarnings) =>
        fit.Notes.Where(note => note.IsWarning == areWarnings).Select(note => note.Text);
}
