using HestonNative.Benchmarks.Peer;
using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>Random Americans and single knock-outs against QuantLib on three grids, extrapolated.</summary>
internal static class AgreementCheck
{
    private const int Count = 8;

    public static void Run()
    {
        using var peer = new QuantLib();
        var pricer = new HestonPricer();
        var family = new GridFamily("Hundsdorfer", 2, 2, 4, 1);
        IEnumerable<PricingRequest> Sample(SweepKind kind) =>
            Enumerable
                .Range(0, 10_000)
                .Select(seed => RandomContracts.Draw(kind, seed))
                .Where(request =>
                    request.Contract
                        is
                    {
                        IsDigital: false,
                        Barrier: null
                                or { Knock: Knock.Out, Rebate: 0, Lower: null }
                                or { Knock: Knock.Out, Rebate: 0, Upper: null }
                    }
                    && pricer.Price(request.Contract, request.Market, request.Model).Price > 1
                )
                .Take(Count);
        Output.Table(
            "Differences per unit of strike; QuantLib converges slowly where Feller's ratio is low, as its last change shows",
            ["contract", "years", "Feller", "ours", "status", "finest QuantLib", "its last change", "extrapolated"],
            Sample(SweepKind.American)
                .Concat(Sample(SweepKind.Barrier))
                .Select(request =>
                {
                    (OptionContract contract, Market market, HestonModel model) = request;
                    PriceResult result = pricer.Price(contract, market, model);
                    double ours = result.Price;
                    double[] p = [.. ((int[])[25, 50, 100]).Select(size => peer.Price(request, family, size).Price)];

                    // Exact for errors of first and second order together.
                    double limit = (8 * p[2] - 6 * p[1] + p[0]) / 3;
                    return new Value[]
                    {
                        $"{(contract.Barrier is null ? "american" : "barrier")} {Words.Of(contract.Type)}",
                        contract.Maturity,
                        model.Dynamics.FellerRatio,
                        ours,
                        Words.Of(result.Status),
                        (p[2] - ours) / contract.Strike,
                        (p[2] - p[1]) / contract.Strike,
                        (limit - ours) / contract.Strike,
                    };
                })
        );
    }
}
