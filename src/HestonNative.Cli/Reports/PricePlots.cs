using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>The price surface and the exercise boundary of a book's first rows.</summary>
internal sealed class PricePlots(OutputFiles files, PricerOptions options, CancellationToken cancellation)
{
    private const int MostRows = 12,
        Spots = 60,
        Volatilities = 24;

    private readonly HestonPricer _pricer = new(
        new()
        {
            Accuracy = new(1e-3),
            Backend = options.Backend,
            Threads = options.Threads,
        }
    );

    public void Write(IReadOnlyList<PricingRequest> requests, PriceResult[] results, Action<string> warn)
    {
        int[] rows =
        [
            .. Enumerable
                .Range(0, results.Length)
                .Where(row => results[row].Status != PriceStatus.Error && requests[row].Contract.Maturity > 0)
                .Where(row => results[row].Method != PricingMethod.Simulation)
                .Take(MostRows + 1),
        ];
        if (rows.Length > MostRows)
        {
            warn($"only the first {MostRows} priced rows are plotted");
        }

        foreach (int row in rows.Take(MostRows))
        {
            OptionContract contract = requests[row].Contract;
            string suffix = requests.Count > 1 ? $"_{row + 1}" : "";
            string name =
                $"{Words.Of(contract.Exercise.Style)} {Words.Of(contract.Type)}, {Level(requests[row]).Name} {Level(requests[row]).Spot:G6}, {contract.Maturity:G3} years";
            Surface(requests[row], name).Save(files, $"surface{suffix}.png");
            if (contract.Exercise.Style != ExerciseStyle.European)
            {
                IReadOnlyList<BoundaryPoint> points = _pricer.ExerciseBoundary(requests[row], cancellation);
                files.WriteCsv(
                    $"boundary{suffix}.csv",
                    ["time", "variance", "spot"],
                    points.Select(point => new Value[] { point.Time, point.Variance, point.Spot })
                );
                Boundary(points, contract, name).Save(files, $"boundary{suffix}.png");
            }
        }
    }

    /// <summary>The spot around which the price changes most.</summary>
    private static (string Name, double Spot) Level(PricingRequest request) =>
        request.Contract switch
        {
            { Type: OptionType.OneTouch or OptionType.NoTouch, Barrier: { } barrier } => (
                "barrier",
                barrier.Lower ?? barrier.Upper!.Value
            ),
            { StrikeTime: not null } or { Resets: not null } => ("spot", request.Market.Spot),
            _ => ("strike", request.Contract.Strike),
        };

    private Chart Surface(PricingRequest request, string name)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        double variance = model.TotalVariance(contract.Maturity),
            spread = Math.Exp(Math.Clamp(2 * Math.Sqrt(variance), 0.02, 0.7));
        (double Low, double High) spots = (
            Math.Min(market.Spot, Level(request).Spot) / spread,
            Math.Max(market.Spot, Level(request).Spot) * spread
        );
        double top = Math.Clamp(2 * Math.Sqrt(Math.Max(model.V0, variance / contract.Maturity)), 0.02, 5);
        IEnumerable<PricingRequest> grid =
            from i in Enumerable.Range(0, Volatilities)
            from j in Enumerable.Range(0, Spots)
            let volatility = double.Lerp(top / 8, top, (i + 0.5) / Volatilities)
            let spot = double.Lerp(spots.Low, spots.High, (j + 0.5) / Spots)
            select new PricingRequest(contract, market with { Spot = spot }, model with { V0 = volatility * volatility });
        PriceResult[] prices = _pricer.PriceAll([.. grid], null, cancellation);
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
        new Chart($"{(points.Count > 0 ? "Exercise boundary" : "No early exercise")}: {name}", "years from today", "spot")
            .Series("strike", 6, Stroke.Dashes, [(0, contract.Strike), (contract.Maturity, contract.Strike)])
            .Lines(
                points.OrderBy(point => point.Variance).GroupBy(point => $"volatility {Math.Sqrt(point.Variance):G3}"),
                point => (point.Time, point.Spot),
                Stroke.Points
            );
}
