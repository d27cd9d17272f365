using HestonNative.Benchmarks.Peer;
using HestonNative.Data;

namespace HestonNative.Benchmarks;

/// <summary>Random Americans and single knock-outs against QuantLib on three grids, extrapolated.</summary>
internal static class AgreementCheck
{
    private const int Count = 8;

    // Twice our tolerance per unit of strike.
    private const double Slack = 2e-5;

    // Where the variance sticks at zero, QuantLib's error may keep this share of itself when its grid is doubled.
    private const double SlowestFall = 0.8;

    /// <summary>Prints the differences, and says whether each is within QuantLib's own uncertainty.</summary>
    public static bool Run()
    {
        using var peer = new QuantLib();
        var pricer = new HestonPricer();
        Comparison[] all =
        [
            .. Sample(SweepKind.American, pricer)
                .Concat(Sample(SweepKind.Barrier, pricer))
                .Select(request => Compare(request, pricer, peer)),
        ];
        Output.Table(
            "Differences per unit of strike; QuantLib converges slowly where Feller's ratio is low, as its last change shows",
            ["contract", "years", "Feller", "ours", "status", "finest QuantLib", "its last change", "extrapolated", "agrees"],
            all.Select(Row)
        );

        // QuantLib gives no price for a few barriers.
        Comparison[] priced = Array.FindAll(all, one => double.IsFinite(one.Extrapolated));
        return priced.Length > Count && priced.All(one => one.Agrees);
    }

    private static IEnumerable<PricingRequest> Sample(SweepKind kind, HestonPricer pricer) =>
        Enumerable
            .Range(0, 10_000)
            .Select(seed => RandomContracts.Draw(kind, seed))
            .Where(request => !request.Contract.IsDigital && IsPlain(request.Contract.Barrier))
            .Where(request => pricer.Price(request.Contract, request.Market, request.Model).Price > 1)
            .Take(Count);

    private static bool IsPlain(OptionBarrier? barrier) =>
        barrier is null or ({ Knock: Knock.Out, Rebate: 0 } and ({ Lower: null } or { Upper: null }));

    private static Comparison Compare(PricingRequest request, HestonPricer pricer, QuantLib peer)
    {
        PriceResult ours = pricer.Price(request.Contract, request.Market, request.Model);
        var family = new GridFamily("Hundsdorfer", 2, 2, 4, 1);
        double Gap(int size) => (peer.Price(request, family, size).Price - ours.Price) / request.Contract.Strike;
        return new(request, ours, Gap(25), Gap(50), Gap(100));
    }

    private static Value[] Row(Comparison one) =>
        [
            $"{(one.Request.Contract.Barrier is null ? "american" : "barrier")} {Words.Of(one.Request.Contract.Type)}",
            one.Request.Contract.Maturity,
            one.Request.Model.Dynamics.FellerRatio,
            one.Ours.Price,
            Words.Of(one.Ours.Status),
            one.Fine,
            one.Fine - one.Middle,
            one.Extrapolated,
            one.Agrees ? "yes" : "no",
        ];

    /// <summary>QuantLib's prices on three grids less ours, per unit of strike.</summary>
    private sealed record Comparison(PricingRequest Request, PriceResult Ours, double Coarse, double Middle, double Fine)
    {
        /// <summary>Exact for errors of first and second order together.</summary>
        public double Extrapolated => (8 * Fine - 6 * Middle + Coarse) / 3;

        public bool Agrees => Math.Abs(Extrapolated) <= Slack + Math.Abs(Fine - Middle) / (1 - SlowestFall);
    }
}
