namespace HestonNative.Benchmarks;

/// <summary>
/// Seeded contracts with σ = 0 that are drawn over the dimensionless numbers of the equation, and not over a desk's ranges. Lengths are
/// in deviations of the log of the spot over the life.
/// </summary>
internal static class ExtremeContracts
{
    private const double Spot = 100;

    /// <summary>
    /// A barrier under a drift of up to 30 deviations, which comes from the rates, or from a low leverage, or from the compensator of
    /// jumps. The band between strike and barrier is down to a tenth of a deviation.
    /// </summary>
    public static PricingRequest UnderDrift(Random random)
    {
        double maturity = random.Scale(0.05, 5),
            drift = random.Sign() * random.Scale(0.02, Math.Min(0.6 * maturity, 1.2)),
            carry = drift / maturity;
        int source = random.Next(12);
        Jumps? jumps = null;
        if (source == 0)
        {
            jumps = new(random.Scale(0.2, 1) / maturity, random.Sign() * random.Even(0.2, 0.6), random.Scale(0.03, 0.2));
            drift = -jumps.Rate * (Math.Exp(jumps.Mean + jumps.Volatility * jumps.Volatility / 2) - 1) * maturity;
            carry = 0;
        }

        double deviation = Math.Abs(drift) / random.Even(1, jumps is null ? 30 : 15),
            leverage = source is 1 or 2 ? random.Scale(0.1, 0.5) : 1,
            variance = Math.Pow(deviation / leverage, 2) / maturity;
        var model = new HestonModel(variance, 1, variance, 0, 0)
        {
            Jumps = jumps,
            Leverage = leverage == 1 ? null : new([new(maturity, Spot, leverage)]),
        };
        var market = new Market(Spot, 0.02 + Math.Max(carry, 0), 0.02 + Math.Max(-carry, 0));
        return new(NearForward(random, maturity, drift, deviation), market, model);
    }

    /// <summary>Any contract of the wide ranges but a structure, under a leverage from 0.15 to 7 with steps in the spot and in time.</summary>
    public static PricingRequest UnderSteps(PricingRequest request, Random random)
    {
        double maturity = request.Contract.Maturity,
            deviation = Math.Min(Math.Sqrt(request.Model.TotalVariance(maturity)), 0.3);
        List<LeveragePoint> points = [];
        for (int slice = 1, slices = random.Next(1, 4); slice <= slices; slice++)
        {
            double end = slice == slices ? maturity : maturity * (slice - random.Even(0, 0.9)) / slices,
                centre = deviation * random.Even(-2, 2),
                width = deviation * random.Scale(0.1, 2);
            points.Add(new(end, Spot * Math.Exp(centre - width / 2), random.Scale(0.15, 7)));
            points.Add(new(end, Spot * Math.Exp(centre + width / 2), random.Scale(0.15, 2)));
        }

        return request with
        {
            Model = request.Model with { Leverage = new(points) },
        };
    }

    /// <summary>Most barriers lie ahead, near where the drift ends. Some lie just behind the spot, and some contracts have both.</summary>
    private static OptionContract NearForward(Random random, double maturity, double drift, double deviation)
    {
        int ahead = Math.Sign(drift),
            sides = random.Next(6);
        double front = ahead * Math.Max(Math.Abs(drift) + deviation * random.Even(-1.5, 3), 0.3 * deviation),
            behind = -ahead * deviation * random.Scale(0.02, 1),
            strike = Spot * Math.Exp(front - ahead * deviation * random.Scale(0.1, 4));
        double? frontLevel = sides != 0 ? Spot * Math.Exp(front) : null,
            behindLevel = sides <= 1 ? Spot * Math.Exp(behind) : null;
        bool isDigital = random.Next(3) == 0,
            isCall = ahead > 0 != (random.Next(5) == 0);
        OptionType digital = isCall ? OptionType.DigitalCall : OptionType.DigitalPut,
            vanilla = isCall ? OptionType.Call : OptionType.Put;
        Knock knock = random.Next(4) == 0 ? Knock.In : Knock.Out;
        OptionBarrier barrier = ahead > 0 ? new(behindLevel, frontLevel, knock) : new(frontLevel, behindLevel, knock);
        BarrierWatch watch = random.Next(16) switch
        {
            0 => BarrierWatch.OnDates(maturity / 3, 2 * maturity / 3, maturity),
            1 => BarrierWatch.Between(maturity / 2, null),
            _ => BarrierWatch.Always,
        };
        return new(isDigital ? digital : vanilla, strike, maturity) { Barrier = barrier with { Watch = watch } };
    }

    private static double Even(this Random random, double low, double high) => double.Lerp(low, high, random.NextDouble());

    private static double Scale(this Random random, double low, double high) => Math.Exp(random.Even(Math.Log(low), Math.Log(high)));

    private static int Sign(this Random random) => 2 * random.Next(2) - 1;
}
