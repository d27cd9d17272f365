namespace HestonNative.Benchmarks;

/// <summary>
/// The seeded contracts that a simulation can judge, so none has early exercise. A third get a leverage, but for those that remember
/// their path, which meet one in <see cref="SweepKind.Paths"/>.
/// </summary>
internal static class SimulatedContracts
{
    public static PricingRequest Draw(SweepKind kind, int seed)
    {
        (OptionContract contract, Market market, HestonModel model) = RandomContracts.Draw(kind, seed);
        var random = new Random(seed);
        if (contract is { Average: null, StrikeTime: null, Resets: null } && model.Leverage is null && random.Next(3) == 0)
        {
            double deviation = Math.Sqrt(model.TotalVariance(contract.Maturity));
            model = model with { Leverage = Skew(market.Spot, contract.Maturity, deviation, random) };
        }

        return new(contract with { Exercise = Exercise.European }, market, model);
    }

    /// <summary>Two maturities, at each of which L changes by up to a fifth over a deviation of the log-spot.</summary>
    public static Leverage Skew(double spot, double maturity, double deviation, Random random) =>
        new(
            from time in (double[])[0.4 * maturity, maturity]
            let slope = 0.1 - 0.3 * random.NextDouble()
            from away in Enumerable.Range(-3, 7)
            select new LeveragePoint(time, spot * Math.Exp(away * deviation), Math.Exp(slope * away + 0.02 * away * away))
        );
}
