using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>Every sensitivity of a price as a row of numbers: as a pricer reports them, or from central differences of its prices.</summary>
internal static class Sensitivities
{
    private static readonly string[] Columns = SensitivityColumns.Names(new() { Risk = true });

    /// <summary>The implied volatilities are no derivatives.</summary>
    public static string[] Names { get; } = Array.FindAll(Columns, name => !name.EndsWith("_vol", StringComparison.Ordinal));

    public static double[] Of(PriceResult result)
    {
        double[] row = new double[Columns.Length];
        SensitivityColumns.Write(result, row);
        return Array.ConvertAll(Names, name => row[Array.IndexOf(Columns, name)]);
    }

    /// <summary>
    /// Each difference, and the change of its inputs that is neither small nor large, of which a bump is a share. The rates must
    /// be flat. Time decay holds only for a market and a model without dates.
    /// </summary>
    public static (double Value, double Scale)[] ByDifferences(PricingRequest request, HestonPricer pricer, double bump)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        double deviation = Math.Sqrt(model.TotalVariance(contract.Maturity)),
            root = Math.Sqrt(model.V0),
            width = market.Spot * Math.Min(deviation, 1),
            rates = Math.Min(0.3 * deviation / contract.Maturity, 0.01 + Math.Abs(market.Rate.ZeroRate(1)));
        Dictionary<PricingRequest, double> known = [];
        double Price(PricingRequest moved) =>
            known.TryGetValue(moved, out double price)
                ? price
                : known[moved] = pricer.Price(moved.Contract, moved.Market, moved.Model).Price;
        double Under(HestonModel other) => Price(request with { Model = other });
        double In(Market other) => Price(request with { Market = other });
        double At(double spot, double vol) =>
            Price(new(contract, market with { Spot = market.Spot + spot }, model with { V0 = Math.Pow(root + vol, 2) }));
        (double Value, double Scale) Slope(double scale, Func<double, double> at) =>
            ((at(bump * scale) - at(-bump * scale)) / (2 * bump * scale), scale);
        (double, double) Curvature(double scale, Func<double, double> at) =>
            ((at(bump * scale) - 2 * at(0) + at(-bump * scale)) / Math.Pow(bump * scale, 2), scale * scale);
        double vega = Slope(root, by => At(0, by)).Value;
        return
        [
            Slope(width, by => At(by, 0)),
            Curvature(width, by => At(by, 0)),
            (vega, root),
            Slope(contract.Maturity, by => Price(request with { Contract = contract.After(by, market) })),
            (vega / (2 * root), model.V0),
            Slope(model.Kappa, by => Under(model with { Kappa = model.Kappa + by })),
            Slope(model.Theta, by => Under(model with { Theta = model.Theta + by })),
            Slope(model.Sigma, by => Under(model with { Sigma = model.Sigma + by })),
            Slope(Math.Sqrt(1 - model.Rho * model.Rho), by => Under(model with { Rho = model.Rho + by })),
            Slope(rates, by => In(market with { Rate = market.Rate.ZeroRate(1) + by })),
            Slope(rates, by => In(market with { Dividend = market.Dividend.ZeroRate(1) + by })),
            (Slope(root, vol => Slope(width, by => At(by, vol)).Value).Value, root * width),
            Curvature(root, by => At(0, by)),
        ];
    }
}
