using HestonNative.Benchmarks.Peer;
using HestonNative.Calibration;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>The fit of a leverage to European chains, and a barrier's price under it, on one thread and after start-up.</summary>
internal static class LeverageBenchmark
{
    private static readonly PricerOptions OneThread = new() { Threads = 1 };

    public static void Run(string[] paths) =>
        Output.Table(
            "Leverage fits, with the repricing that gives their residuals, and a one-year up-and-out call at 1e-4",
            [
                "chain",
                "mixing",
                "Heston's RMSE",
                "RMSE",
                "inside spread",
                "Heston ms",
                "leverage ms",
                "QuantLib ms",
                "barrier ms",
            ],
            from path in paths
            from mixing in (double[])[0, 0.7, 1]
            select Row(Chain.Load(path), mixing)
        );

    private static Value[] Row(Chain chain, double mixing)
    {
        CalibrationResult fit = chain.Fit(new() { Leverage = true, Mixing = mixing }).Result,
            heston = fit.WithoutLeverage!;
        var barrier = new OptionContract(OptionType.Call, fit.Market.Spot, 1) { Barrier = new(upper: 1.25 * fit.Market.Spot) };
        using var peer = new QuantLib();
        var pricer = new HestonPricer(OneThread with { Accuracy = new(1e-4) });
        return
        [
            Path.GetFileName(chain.Name),
            mixing,
            heston.RmseVolPoints,
            fit.RmseVolPoints,
            fit.InsideSpread,
            1e3 * Output.Fastest(() => chain.Fit(new() { Pricing = OneThread })),
            1e3
                * Output.Fastest(
                    () => new LeverageCalibration(heston, new() { Mixing = mixing }, OneThread, CancellationToken.None).Run(),
                    2
                ),
            1e3 * peer.FitLeverage(heston, mixing),
            1e3 * Output.Fastest(() => pricer.Price(barrier, fit.Market, fit.Model)),
        ];
    }
}
