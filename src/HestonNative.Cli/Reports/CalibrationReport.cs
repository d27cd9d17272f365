using System.Text.Json.Nodes;
using HestonNative.Calibration;
using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A calibration as it is printed, and as the files of its folder.</summary>
internal sealed class CalibrationReport(
    string source,
    CalibrationResult result,
    CalibrationOptions options,
    IReadOnlyDictionary<string, int> skipped,
    IReadOnlyList<string> warnings
)
{
    private const int SmilesPerChart = 3,
        MostCharts = 8;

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

    private string Summary =>
        $"RMSE {result.RmseVolPoints:G4} vol points on {result.Residuals.Count} quotes. Left out: {Describe(skipped)}. "
        + $"Feller's ratio 2κθ/σ² is {string.Join(", ", result.Model.Pieces.Select(piece => $"{piece.Dynamics.FellerRatio:G3}"))}.";

    public static string Describe(IReadOnlyDictionary<string, int> skipped) =>
        skipped.Count == 0 ? "none" : string.Join(", ", skipped.Select(reason => $"{reason.Value} {reason.Key}"));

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
                    ("quotes_skipped", skipped.Values.Sum()),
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
            ],
            result.Residuals.Select(residual =>
                residual.Quote is { Contract: var contract, Market: var market } quote
                    ? new Value[]
                    {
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
                    }
                    : []
            )
        );

        IGrouping<double, QuoteResidual>[] expiries =
        [
            .. result.Residuals.GroupBy(residual => residual.Quote.Contract.Maturity).OrderBy(expiry => expiry.Key),
        ];
        var page = new HtmlReport(folder, $"Heston calibration: {source}");
        page.Paragraph(Summary);
        page.Warnings(warnings);
        page.Table(ParameterHeader, ParameterRows);
        page.Heading("Market against model");

        // Neighbouring expiries go to different charts, as their smiles would overlap.
        int charts = 1 + (expiries.Length - 1) / SmilesPerChart;
        page.Figures(
            expiries
                .Index()
                .GroupBy(expiry => expiry.Index % charts, expiry => expiry.Item)
                .Take(MostCharts)
                .Select(
                    (group, i) =>
                        (
                            $"smiles_{i + 1}",
                            Smiles([.. group]),
                            "Points are the market and lines are the model. Both are Black-Scholes volatilities of the prices."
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
                "Each quote's error. Patches of one colour are what the model cannot fit."
            )
        );
        page.Table(
            ["years", "quotes", "rate", "dividend", "RMSE", "mean", "worst"],
            expiries.Select(expiry =>
                new Value[]
                {
                    expiry.Key,
                    expiry.Count(),
                    expiry.First().Quote.Market.Rate.ZeroRate(expiry.Key),
                    expiry.First().Quote.Market.Dividend.ZeroRate(expiry.Key),
                    Math.Sqrt(expiry.Average(residual => residual.VolPoints * residual.VolPoints)),
                    expiry.Average(residual => residual.VolPoints),
                    expiry.Select(residual => residual.VolPoints).MaxBy(Math.Abs),
                }
            )
        );
        return page.Save();
    }

    private static Chart Smiles(IGrouping<double, QuoteResidual>[] expiries)
    {
        var chart = new Chart("Implied volatility", "strike", "volatility, %");
        foreach ((int i, IGrouping<double, QuoteResidual> expiry) in expiries.Index())
        {
            chart.Series(
                $"{expiry.Key * 365:0} days",
                i,
                Stroke.Points,
                expiry.Select(residual => (residual.Quote.Contract.Strike, 100 * residual.Quote.ImpliedVolatility))
            );

            // An American's volatility includes its premium, so calls and puts have separate lines.
            foreach (
                IGrouping<OptionType, QuoteResidual> line in expiry
                    .OrderBy(residual => residual.Quote.Contract.Strike)
                    .GroupBy(residual =>
                        residual.Quote.Contract.Exercise.Style == ExerciseStyle.American ? residual.Quote.Contract.Type : default
                    )
            )
            {
                chart.Series(
                    null,
                    i,
                    Stroke.Line,
                    line.Select(residual => (residual.Quote.Contract.Strike, 100 * residual.ModelVolatility))
                );
            }
        }

        return chart;
    }

    private JsonObject Json()
    {
        JsonObject document = ModelFile.Document(result.Model);
        document["rmse_vol_points"] = result.RmseVolPoints;
        document["quotes_used"] = result.Residuals.Count;
        document["quotes_skipped"] = OutputFile.ToJson(skipped.Keys, skipped.Values.Select(count => (Value)count));
        document["standard_errors"] = OutputFile.ToJson(Fitted.Select(p => p.Name), Fitted.Select(p => (Value)p.Error));
        document["fixed"] = OutputFile.ToJson(Fitted.Take(Parameters.Count).Where(p => p.Fixed).Select(p => p.Name));
        document["warnings"] = OutputFile.ToJson(warnings);
        return document;
    }
}
