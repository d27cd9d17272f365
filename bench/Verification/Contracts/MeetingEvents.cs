namespace HestonNative.Benchmarks;

/// <summary>
/// Seeded contracts whose exercise dates, dividends, barrier dates and windows fall together, or a second to a week apart. They run
/// from a month to three years, at volatilities of 10% to 50%. The variance has no noise, so that a judge in one dimension can price
/// them, and in half of them it starts away from θ.
/// </summary>
internal static class MeetingEvents
{
    private const double Spot = 100,
        Second = 1.0 / (365 * 24 * 3600),
        Week = 7.0 / 365;

    public static PricingRequest Draw(Random random)
    {
        double maturity = Scale(random, 1.0 / 12, 3),
            theta = Scale(random, 0.01, 0.25);
        var model = new HestonModel(random.Next(2) == 0 ? theta : Scale(random, 0.01, 0.25), Scale(random, 0.3, 15), theta, 0, 0);
        double deviation = Math.Sqrt(model.TotalVariance(maturity));
        double[] meetings = Meetings(random, maturity);

        // A schedule misses a meeting one time in four, and comes to it twice one time in eight.
        IEnumerable<double> Visits(double meeting) =>
            Enumerable.Repeat(
                meeting,
                random.Next(8) switch
                {
                    < 2 => 0,
                    2 => 2,
                    _ => 1,
                }
            );
        double[] Times() => [.. meetings.SelectMany(Visits).DefaultIfEmpty(meetings[0]).Select(Near).Distinct().Order()];
        double Near(double time) =>
            random.Next(5) < 2 ? time
            : (random.Next(2) == 0 ? -1 : 1) * Scale(random, Second, Week) is var gap && time + gap > 0 && time + gap < maturity
                ? time + gap
            : time - gap > 0 && time - gap < maturity ? time - gap
            : time;

        var market = new Market(Spot, Even(random, -0.01, 0.08), random.Next(2) == 0 ? 0 : Even(random, 0, 0.05))
        {
            CashDividends = random.Next(4) == 0 ? [] : [.. Times().Select(time => new CashDividend(time, Scale(random, 0.3, 5)))],
        };
        var contract = new OptionContract(
            (OptionType)random.Next(2),
            Spot * Math.Exp(deviation * Even(random, -1.2, 1.2)),
            maturity
        )
        {
            Barrier = random.Next(8) == 0 ? null : Barrier(random, deviation, Times()),
        };
        return new(Varied(random, contract, Times()), market, model);
    }

    private static double Even(Random random, double low, double high) => double.Lerp(low, high, random.NextDouble());

    private static double Scale(Random random, double low, double high) => Math.Exp(Even(random, Math.Log(low), Math.Log(high)));

    /// <summary>One to four times, evenly spaced up to the maturity or anywhere. One in ten schedules also has a meeting today.</summary>
    private static double[] Meetings(Random random, double maturity)
    {
        (int count, bool evenly) = (random.Next(1, 5), random.Next(3) > 0);
        IEnumerable<double> times = Enumerable
            .Range(1, count)
            .Select(i => maturity * (evenly ? (double)i / count : Even(random, 0.02, 1)));
        return random.Next(10) == 0 ? [Scale(random, Second, Week), .. times] : [.. times];
    }

    private static OptionBarrier Barrier(Random random, double deviation, double[] times)
    {
        double Level(int sign) => Spot * Math.Exp(sign * deviation * Even(random, 0.1, 2));
        int sides = random.Next(5);
        return new(sides < 3 ? Level(-1) : null, sides > 1 ? Level(1) : null, rebate: random.Next(2) * Even(random, 0.5, 5))
        {
            Watch = random.Next(8) switch
            {
                0 => BarrierWatch.Always,
                1 => BarrierWatch.Between(times[0], null),
                2 => BarrierWatch.Between(null, times[0]),
                3 => BarrierWatch.Between(times[0], times[^1]),
                _ => BarrierWatch.OnDates(times),
            },
        };
    }

    /// <summary>Most can be exercised early. The rest are plain, digitals, knock-ins or touches.</summary>
    private static OptionContract Varied(Random random, OptionContract contract, double[] times)
    {
        OptionBarrier? Changed(Knock knock, double rebate) =>
            contract.Barrier is { } barrier ? new(barrier.Lower, barrier.Upper, knock, rebate) { Watch = barrier.Watch } : null;
        double rebate = contract.Barrier?.Rebate ?? 0;
        return random.Next(12) switch
        {
            < 5 => contract with { Exercise = Exercise.Bermudan(times) },
            < 8 => contract with { Exercise = Exercise.American },
            8 => contract with { Barrier = Changed(Knock.In, rebate) },
            9 => contract with { Type = contract.Type + 2, Barrier = Changed((Knock)random.Next(2), rebate / 10) },
            10 when Changed(Knock.Out, 0) is { } levels => random.Next(2) == 0
                ? OptionContract.NoTouch(levels, contract.Maturity)
                : OptionContract.OneTouch(levels, contract.Maturity) with
                {
                    PaidAtExpiry = random.Next(2) == 0,
                },
            _ => contract,
        };
    }
}
