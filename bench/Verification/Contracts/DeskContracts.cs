namespace HestonNative.Benchmarks;

/// <summary>
/// Seeded contracts of strike 1 in the ranges that an equity or FX desk meets: one month to two years, volatilities of 10% to 40%,
/// κ 0.5–6, σ 0.2–1.2, ρ −0.9 to 0, and spots within 1.2 deviations. Over half break Feller's condition. Europeans and Americans are
/// puts. Barriers are down-and-out puts and up-and-out calls, so in the money at the barrier, which is the hard and the common case.
/// </summary>
internal static class DeskContracts
{
    /// <summary>A barrier option that is watched on evenly spaced dates, of which the last is its maturity.</summary>
    public static PricingRequest OnDates(PricingRequest request, int dates)
    {
        OptionContract contract = request.Contract;
        var watch = BarrierWatch.OnDates(Enumerable.Range(1, dates).Select(i => contract.Maturity * i / dates));
        return request with { Contract = contract with { Barrier = contract.Barrier! with { Watch = watch } } };
    }

    public static PricingRequest Draw(SweepKind kind, int seed)
    {
        if (kind == SweepKind.Schedules)
        {
            return OnDates(Draw(SweepKind.Barrier, seed), 2 << (seed / 2 % 5));
        }

        var random = new Random(unchecked(seed * 6007 + 1000 + (int)kind));
        double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());

        // Whole days, which QuantLib needs.
        double maturity = Math.Round(29.2 * Math.Pow(25, Even(0, 1))) / 365;
        var model = new HestonModel(
            Math.Pow(Even(0.1, 0.4), 2),
            Even(0.5, 6),
            Math.Pow(Even(0.14, 0.35), 2),
            Even(0.2, 1.2),
            Even(-0.9, 0)
        );
        double deviation = Math.Sqrt(model.TotalVariance(maturity)),
            spot = Math.Exp(Even(-1.2, 1.2) * deviation),
            away = Math.Exp(Even(0.5, 1.8) * deviation);
        var put = new OptionContract(OptionType.Put, 1, maturity);
        OptionContract contract = kind switch
        {
            SweepKind.American => put with { Exercise = Exercise.American },
            SweepKind.Barrier when seed % 2 == 0 => put with { Barrier = new(lower: Math.Min(spot, 1) / away) },
            SweepKind.Barrier => put with { Type = OptionType.Call, Barrier = new(upper: Math.Max(spot, 1) * away) },
            _ => put,
        };
        return new PricingRequest(contract, new Market(spot, Even(0.01, 0.06), Even(0, 0.03)), model);
    }
}
