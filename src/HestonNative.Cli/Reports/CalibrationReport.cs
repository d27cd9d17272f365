using System.Text.Json.Nodes;
using HestonNative.Calibration;
using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A calibration as it is printed, and as the files of its folder.</summary>
internal sealed class CalibrationReport(string source, Chain chain, CalibrationResult result, CalibrationOptions options)
{
    private static readonly string[] ParameterHeader = ["parameter", "value", "standard error"];

    private IEnumerable<(string Name, double Value, double? Error, bool Fixed)> Fitted =>
        Parameters
            .Of(result.Model)
            .Select(
                (value, i) =>
                    (
                        Parameters.Names[Parameters.Kind(i)]
                            + (
                                Parameters.PieceOf(i) == 0
                                    ? ""
                                    : $"_from_{result.Model.LaterPieces[Parameters.PieceOf(i) - 1].Start:G4}"
                            ),
                        value,
                        result
                            .StandardErrorsByPiece[Parameters.PieceOf(i)]
                            .TryGetValue((HestonParameter)Parameters.Kind(i), out double error)
                            ? error
                            : (double?)null,
                        options.Fixed.ContainsKey((HestonParameter)Parameters.Kind(i))
                    )
            );

    private IEnumerable<Value[]> ParameterRows =>
        Fitted.Select(p =>
            new Value[]
            {
                p.Name,
                TableWriter.Rounded(p.Value, 5),
                p.Error is null
                    ? p.Fixed
                        ? "fixed"
                        : "undetermined"
                    : TableWriter.Rounded(p.Error, 2),
            }
        );

    private bool PaysCash => result.Residuals[0].Quote.Market.CashDividends.Count > 0;

    private string Summary =>
        $"RMSE {result.RmseVolPoints:G4} vol points on {result.Residuals.Count} quotes. Left out: {SkipReasons.Describe(chain.Skipped)}. "
        + $"Feller's ratio 2κθ/σ² is {string.Join(", ", result.Model.Pieces.Select(piece => $"{piece.Dynamics.FellerRatio:G3}"))}.";

    /// <summary>The reasons not to trust the fit come first.</summary>
    public IEnumerable<Note> Notes =>
        result.Warnings.Select(text => new Note(text, true)).Concat(chain.Notes.OrderBy(note => !note.IsWarning));

    public void Print(OutputFormat format, TextWriter output)
    {
        if (format == OutputFormat.Json)
        {
            output.Write(Json().ToText());
        }
        else if (format == OutputFormat.Csv)
        {
            Facts.Write(
                format,
                output,
                [
                    .. Fitted.Select(p => (p.Name, (Value)p.Value)),
                    ("rmse_vol_points", result.RmseVolPoints),
                    ("quotes_used", result.Residuals.Count),
                    ("quotes_skipped", chain.Skipped.Values.Sum()),
                    .. Fitted.Select(p => ($"{p.Name}_standard_error", (Value)p.Error)),
                ]
            );
        }
        else
        {
            RowWriter.WriteAll(format, output, ParameterHeader, ParameterRows);
            output.WriteLine($"\n{Summary}");
        }
    }

    /// <summary>Writes the files, and returns the page's path. The residuals are a book, so price can check them.</summary>
    public string Write(string folder)
    {
        OutputFile.WriteText(Path.Combine(folder, "model.json"), writer => writer.Write(Json().ToText()));
        OutputFile.WriteCsv(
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
            result.Residuals.Select(residual =>
                residual.Quote is { Contract: var contract, Market: var market } quote
                    ? (Value[])
                        [
                            Words.Of(contract.Type),
                            Words.Of(contract.Exercise.Style),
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

        var page = new HtmlReport(folder, $"Heston calibration: {source}");
        page.Warnings(Texts(areWarnings: true));
        page.Paragraph(Summary);
        page.Table(ParameterHeader, ParameterRows);
        Texts(areWarnings: false).ToList().ForEach(page.Paragraph);
        new FitFigures(chain, result).AddTo(page);
        return page.Save();
    }

    private IEnumerable<string> Texts(bool areWarnings) =>
        Notes.Where(note => note.IsWarning == areWarnings).Select(note => note.Text);

    private JsonObject Json()
    {
        JsonObject document = ModelFile.Document(result.Model);
        document["rmse_vol_points"] = result.RmseVolPoints;
        document["quotes_used"] = result.Residuals.Count;
        document["quotes_skipped"] = OutputFile.ToJson(chain.Skipped.Keys, chain.Skipped.Values.Select(count => (Value)count));
        document["standard_errors"] = OutputFile.ToJson(Fitted.Select(p => p.Name), Fitted.Select(p => (Value)p.Error));
        document["fixed"] = OutputFile.ToJson(Fitted.Take(Parameters.Count).Where(p => p.Fixed).Select(p => p.Name));
        document["warnings"] = OutputFile.ToJson(Texts(areWarnings: true));
        document["notes"] = OutputFile.ToJson(Texts(areWarnings: false));
        return document;
    }
}
