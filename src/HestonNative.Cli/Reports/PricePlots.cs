using HestonNative.Data;
using HestonNative.Pricing;

namespace HestonNative.Cli.Reports;

/// <summary>The price surface and the exercise boundary of a book's first rows.</summary>
internal static class PricePlots
{
    private const int MostRows = 12,
        Spots = 60,
        Volatilities = 24;

    public static void Write(
        string folder,
        IReadOnlyList<PricingRequest> requests,
        PriceResult[] results,
        PricerOptions options,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        int[] rows =
        [
            .. Enumerable
                .Range(0, results.Length)
                .Where(row => results[row].Status != PriceStatus.Error && requests[row].Contract.Maturity > 0)
                .Take(MostRows + 1),
        ];
        if (rows.Length > MostRows)
        {
            warn($"only the first {MostRows} priced rows are plotted");
        }

        var pricer = new HestonPricer(
            options with
            {
                Accuracy = new(1e-3),
                Greeks = false,
                Risk = false,
                Method = PricingMethod.Auto,
                TrainedModel = null,
            }
        );
        foreach (int row in rows.Take(MostRows))
        {
            OptionContract contract = requests[row].Contract;
            string suffix = requests.Count > 1 ? $"_{row + 1}" : "";
            string name =
                $"{Words.Of(contract.Exercise.Style)} {Words.Of(contract.Type)}, {(contract.IsTouch ? "barrier" : "strike")} {contract.Level:G6}, {contract.Maturity:G3} years";
            Surface(pricer, requests[row], name, cancellation).Save(Path.Combine(folder, $"surface{suffix}.png"));
            if (contract.Exercise.Style != ExerciseStyle.European)
            {
                IReadOnlyList<BoundaryPoint> points = ExerciseBoundary.Trace(requests[row], options.Backend, cancellation);
                OutputFile.WriteCsv(
                    Path.Combine(folder, $"boundary{suffix}.csv"),
                    ["time", "variance", "spot"],
                    points.Select(point => new Value[] { point.Time, point.Variance, point.Spot })
                );
                Boundary(points, contract, name).Save(Path.Combine(folder, $"boundary{suffix}.png"));
            }
        }
    }

    private static Chart Surface(HestonPricer pricer, PricingRequest request, string name, CancellationToken cancellation)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        double variance = model.TotalVariance(contract.Maturity),
            spread = Math.Exp(Math.Clamp(2 * Math.Sqrt(variance), 0.02, 0.7));
        (double Low, double High) spots = (
            Math.Min(market.Spot, contract.Level) / spread,
            Math.Max(market.Spot, contract.Level) * spread
        );
        double top = Math.Clamp(2 * Math.Sqrt(Math.Max(model.V0, variance / contract.Maturity)), 0.02, 5);
        PriceResult[] prices = pricer.PriceAll(
            [
                .. Enumerable
                    .Range(0, Spots * Volatilities)
                    .Select(k => new PricingRequest(
                        contract,
                        market with
                        {
                            Spot = double.Lerp(spots.Low, spots.High, (k % Spots + 0.5) / Spots),
                        },
                        model with
                        {
                            V0 = Math.Pow(double.Lerp(top / 8, top, (k / Spots + 0.5) / Volatilities), 2),
                        }
                    )),
            ],
            null,
            cancellation
        );
        double[,] values = new double[Volatilities, Spots];
        for (int k = 0; k < prices.Length; k++)
        {
            values[k / Spots, k % Spots] = prices[k].Price;
        }

        return new Chart($"Price: {name}", "spot", "volatility √v0")
            .Field(values, spots, (top / 8, top), "price", signed: false)
            .Series("today", 1, Stroke.Points, [(market.Spot, Math.Sqrt(model.V0))]);
    }

    private static Chart Boundary(IReadOnlyList<BoundaryPoint> points, OptionContract contract, string name) =>
        points
            .GroupBy(point => point.Variance)
            .OrderBy(level => level.Key)
            .Index()
            .Aggregate(
                new Chart(
                    $"{(points.Count > 0 ? "Exercise boundary" : "No early exercise")}: {name}",
                    "years from today",
                    "spot"
                ).Series("strike", 6, Stroke.Dashes, [(0, contract.Strike), (contract.Maturity, contract.Strike)]),
                (chart, level) =>
                    chart.Series(
                        $"volatility {Math.Sqrt(level.Item.Key):G3}",
                        level.Index,
                        Stroke.Points,
                        level.Item.Select(point => (point.Time, point.Spot))
                    )
            );
}
