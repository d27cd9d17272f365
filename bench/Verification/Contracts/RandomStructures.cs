namespace HestonNative.Benchmarks;

/// <summary>Seeded structures and jumps, laid over a plain contract of <see cref="RandomContracts"/>.</summary>
internal static class RandomStructures
{
    /// <summary>0.05 to 8 a year, with means of −0.5 to 0.2 and deviations of 0.01 to 0.4. Frequent ones are smaller.</summary>
    public static PricingRequest WithJumps(PricingRequest request, Random random)
    {
        double rate = 0.05 * Math.Pow(160, random.NextDouble()),
            size = Math.Min(1, 1 / Math.Sqrt(rate));
        return request with
        {
            Model = request.Model with
            {
                Jumps = new(rate, size * (0.2 - 0.7 * random.NextDouble()), size * 0.01 * Math.Pow(40, random.NextDouble())),
            },
        };
    }

    /// <summary>Up to 30 fixings, even or not. Some are seasoned, paid late or have jumps, and one in four is geometric.</summary>
    public static PricingRequest Asian(PricingRequest plain, Random random)
    {
        (double spot, double last) = (plain.Market.Spot, plain.Contract.Maturity * (random.Next(4) == 0 ? 0.9 : 1));
        double[] past =
        [
            .. Enumerable
                .Range(0, random.Next(3) == 0 ? random.Next(1, 12) : 0)
                .Select(_ => spot * (0.95 + 0.1 * random.NextDouble())),
        ];
        var average = new Averaging(
            random.Next(4) == 0 ? AverageKind.Geometric : AverageKind.Arithmetic,
            Dates(last, (int)Math.Pow(31, random.NextDouble()), random),
            past
        );
        PricingRequest asian = plain with
        {
            Contract = plain.Contract with { Strike = Math.Sqrt(spot * plain.Contract.Strike), Average = average },
        };
        return average.Kind == AverageKind.Arithmetic && random.Next(5) == 0 ? WithJumps(asian, random) : asian;
    }

    public static PricingRequest ForwardStart(PricingRequest plain, Random random)
    {
        PricingRequest forward = plain with
        {
            Contract = plain.Contract with
            {
                Strike = plain.Contract.Strike / plain.Market.Spot,
                StrikeTime = plain.Contract.Maturity * random.NextDouble(),
            },
        };
        return random.Next(3) == 0 ? WithJumps(forward, random) : forward;
    }

    /// <summary>A cliquet or a variance swap with up to 60 periods. It began before today, begins today, or begins later.</summary>
    public static PricingRequest OnResets(PricingRequest plain, Random random)
    {
        double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());
        (double spot, double maturity) = (plain.Market.Spot, plain.Contract.Maturity);
        double start = maturity * random.Next(-1, 2) * Even(0.1, 0.7);
        int periods = (int)Math.Pow(61, random.NextDouble());
        double[] times = [start, .. Dates(maturity - start, periods, random)[..^1].Select(time => start + time), maturity];
        double variance = plain.Model.TotalVariance(maturity) / maturity;
        double deviation = Math.Min(Math.Sqrt(variance * (maturity - start) / periods), 0.4);
        var resets = new Resets(times, [.. times.Where(time => time < 0).Select(_ => spot * Math.Exp(deviation * Even(-1, 1)))]);
        if (random.Next(2) == 0)
        {
            return plain with { Contract = new(OptionType.VarianceSwap, variance * Even(0, 1.5), maturity) { Resets = resets } };
        }

        resets = resets with
        {
            LocalFloor = random.Next(4) == 0 ? null : -deviation * Even(0, 1),
            LocalCap = random.Next(4) == 0 ? null : deviation * Even(0.2, 1.5),
        };
        return plain with { Contract = new(OptionType.Cliquet, 1, maturity) { Resets = resets } };
    }

    /// <summary>Up to 8 dates. The levels may step down, and the barrier is absent, hit, or watched always, on dates or at the end.</summary>
    public static PricingRequest Autocall(PricingRequest plain, Random random)
    {
        double Even(double low, double high) => double.Lerp(low, high, random.NextDouble());
        (double maturity, Market market) = (plain.Contract.Maturity, plain.Market);
        double deviation = Math.Min(Math.Sqrt(plain.Model.TotalVariance(maturity)), 0.5),
            strike = market.Spot * Math.Exp(deviation * Even(-0.5, 1)),
            level = strike * Math.Exp(deviation * Even(-0.1, 0.3)),
            fall = random.Next(2) * deviation * Even(0, 0.7) / maturity;
        double? ofCoupon = random.Next(3) == 0 ? null : strike * Math.Exp(deviation * Even(-1.5, 0.2));
        double[] times = Dates(maturity, random.Next(1, 9), random);
        bool hasMemory = random.Next(2) == 0;
        var note = new AutocallTerms(
            times.Select(time => new AutocallDate(
                time,
                level * Math.Exp(-fall * time),
                ofCoupon ?? level * Math.Exp(-fall * time)
            )),
            Even(0, 0.08)
        )
        {
            HasMemory = hasMemory,
            MissedCoupons = hasMemory ? random.Next(3) : 0,
        };
        var barrier = new OptionBarrier(strike * Math.Exp(-deviation * Even(0.7, 2.5)), knock: Knock.In);
        var contract = new OptionContract(OptionType.Autocall, strike, maturity)
        {
            Autocall = note,
            Barrier = random.Next(8) switch
            {
                0 => null,
                1 => barrier with { Touched = true },
                2 or 3 => barrier with { Watch = BarrierWatch.OnDates(maturity) },
                4 => barrier with { Watch = BarrierWatch.OnDates(Dates(maturity, 6, random)) },
                _ => barrier,
            },
        };
        market =
            random.Next(6) == 0
                ? market with
                {
                    CashDividends = [new(times[0], 1), new(double.Lerp(times[0], maturity, 0.45), 1)],
                }
                : market;
        return random.Next(6) == 0 ? WithJumps(new(contract, market, plain.Model), random) : new(contract, market, plain.Model);
    }

    private static double[] Dates(double last, int count, Random random) =>
        random.Next(3) > 0
            ? [.. Enumerable.Range(1, count).Select(i => last * i / count)]
            : [.. Enumerable.Range(1, count - 1).Select(_ => last * random.NextDouble()).Order(), last];
}
