namespace HestonNative.Tests.Pricing;

/// <summary>Barriers on dates and in windows, and touches.</summary>
public class ScheduleTests
{
    private static readonly HestonPricer Pricer = Support.Pricer(1e-5);
    private static readonly Market Market = new(100, 0.05, 0.02);
    private static readonly OptionContract Put = new(OptionType.Put, 100, 0.5),
        Call = Put with { Type = OptionType.Call };
    private static readonly BarrierWatch Monthly = Dates(6);

    [Theory]
    [InlineData(OptionType.Put, 85.0, null)]
    [InlineData(OptionType.Call, null, 120.0)]
    public void More_dates_move_the_price_steadily_to_the_continuous_one(OptionType type, double? lower, double? upper)
    {
        double Price(BarrierWatch watch) =>
            Value(
                Put with
                {
                    Type = type,
                    Barrier = new(lower, upper) { Watch = watch },
                }
            );
        double[] gaps = [.. ((int[])[1, 4, 16, 64, 256]).Select(count => Price(Dates(count)) - Price(BarrierWatch.Always))];
        Assert.Equal(gaps.OrderDescending(), gaps);

        // The gap falls as the root of the time between dates (Broadie, Glasserman and Kou, 1997).
        Assert.Equal(0.5, gaps[^1] / gaps[^2], 0.025);
    }

    [Fact]
    public void A_window_over_the_whole_life_is_the_continuous_barrier()
    {
        double Price(BarrierWatch watch) => Value(Call with { Barrier = new(85, 125, rebate: 1) { Watch = watch } });
        Assert.Equal(Price(BarrierWatch.Always), Price(BarrierWatch.Between(0, 0.5)), 1e-9);
        Assert.Equal(Price(BarrierWatch.Always), Price(BarrierWatch.Between(1e-4, 0.5 - 1e-8)), 2e-3);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(70)]
    public void One_check_at_maturity_is_a_sum_of_europeans(double spot)
    {
        Market market = Market with { Spot = spot };
        var digital = new OptionContract(OptionType.DigitalPut, 80, 0.5);
        double Of(OptionContract contract) => Pricer.Ok(contract, market, Support.Typical).Price;
        Assert.Equal(
            Of(Put) - Of(Put with { Strike = 80 }) - 17 * Of(digital),
            Of(Put with { Barrier = new(80, rebate: 3) { Watch = Dates(1) } }),
            1e-3
        );
        Assert.Equal(Of(digital), Of(digital with { Barrier = new(upper: 80) { Watch = Dates(1) } }), 1e-5);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-6)]
    [InlineData(1e-8)]
    [InlineData(1e-12)]
    public void A_digital_whose_strike_is_just_inside_its_last_check_keeps_its_value(double gap)
    {
        var digital = new OptionContract(OptionType.DigitalPut, 100, 0.5);
        Assert.Equal(Value(digital), Value(digital with { Barrier = new(upper: 100 * (1 + gap)) { Watch = Dates(1) } }), 1e-5);
    }

    /// <summary>With ρ = 0 and no drift, a no-touch above the spot is a digital put less its reflection.</summary>
    [Fact]
    public void A_no_touch_obeys_the_reflection_principle()
    {
        double Of(OptionContract contract) => Pricer.Ok(contract, new(100), Support.Typical with { Rho = 0 }).Price;
        double expected =
            Of(new(OptionType.DigitalPut, 115, 1))
            - Of(new(OptionType.DigitalCall, 115, 1))
            - Of(new(OptionType.Call, 115, 1)) / 115;
        Assert.Equal(expected, Of(OptionContract.NoTouch(new(upper: 115), 1)), 1e-5);
        Assert.Equal(1 - expected, Of(OptionContract.OneTouch(new(upper: 115), 1)), 1e-5);
    }

    [Fact]
    public void A_spot_beyond_the_barrier_has_touched_it_only_if_it_is_watched_today()
    {
        OptionContract Touch(BarrierWatch watch) => OptionContract.OneTouch(new(upper: 99) { Watch = watch }, 0.5);
        Assert.Equal(1, Value(Touch(BarrierWatch.OnDates(0, 0.5))));
        Assert.Equal(Math.Exp(-0.025), Value(Touch(BarrierWatch.Always) with { PaidAtExpiry = true }), 1e-15);
        Assert.InRange(Value(Touch(BarrierWatch.Between(0.25, null))), 0.7, 0.9);
    }

    [Fact]
    public void Prices_agree_with_a_monte_carlo()
    {
        HestonModel model = Support.Typical with { LaterPieces = [new(0.25, 4, 0.12, 0.7, -0.3)] };
        Market market = Market with { CashDividends = [new(0.25, 3)] };
        var window = BarrierWatch.Between(0.125, 0.375);
        OptionContract[] contracts =
        [
            Put with
            {
                Barrier = new(lower: 90, rebate: 2) { Watch = Monthly },
            },
            Call with
            {
                Barrier = new(92, 115, Knock.In, rebate: 2) { Watch = Monthly },
            },
            Call with
            {
                Barrier = new(upper: 108, knock: Knock.In, rebate: 3) { Watch = BarrierWatch.OnDates(0.125, 0.25) },
            },
            Call with
            {
                Barrier = new(lower: 97, rebate: 4) { Watch = window },
            },
            Put with
            {
                Barrier = new(upper: 98) { Watch = BarrierWatch.Between(0.25, null) },
            },
            OptionContract.NoTouch(new(80, 118), 0.5),
            OptionContract.OneTouch(new(lower: 92) { Watch = BarrierWatch.Between(null, 0.25) }, 0.5),
            OptionContract.OneTouch(new(85, 110) { Watch = Monthly }, 0.5) with
            {
                PaidAtExpiry = true,
            },
        ];
        Assert.All(contracts.Zip(MonteCarlo.Price(contracts, market, model, paths: 60_000, steps: 120)), row =>
            Assert.Equal(row.Second.Mean, Support.Pricer(1e-4).Ok(row.First, market, model).Price, 3.5 * row.Second.Error)
        );
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void Early_exercise_agrees_with_a_lattice(bool american, bool onDates)
    {
        OptionContract put = Put with
        {
            Exercise = american ? Exercise.American : Exercise.Bermudan(0.125, 0.25, 0.375),
            Barrier = new(lower: 100 * Math.Exp(-0.08), rebate: 1)
            {
                Watch = onDates ? Dates(4) : BarrierWatch.Between(0.125, 0.375),
            },
        };
        Assert.Equal(Lattice(put, variance: 0.06), Pricer.Ok(put, Market, new(0.06, 1, 0.06, 0, 0)).Price, 2e-3);
    }

    [Fact]
    public void Times_that_make_no_sense_are_refused_by_name()
    {
        static string Field(Func<BarrierWatch> watch) =>
            Assert.Throws<InvalidInputException>(() => Value(Put with { Barrier = new(lower: 80) { Watch = watch() } })).Field;
        Assert.Equal("barrier_times", Field(() => BarrierWatch.OnDates(0.3, 0.2)));
        Assert.Equal("barrier_times", Field(() => BarrierWatch.OnDates(0.3, 0.6)));
        Assert.Equal("barrier_times", Field(() => BarrierWatch.OnDates(-0.1)));
        Assert.Equal("barrier_start", Field(() => BarrierWatch.Between(0.6, null)));
        Assert.Equal("barrier_end", Field(() => BarrierWatch.Between(0.3, 0.2)));
        Assert.Equal("barrier_end", Field(() => BarrierWatch.Between(0.3, 0.6)));
    }

    private static BarrierWatch Dates(int count) => BarrierWatch.OnDates(Enumerable.Range(1, count).Select(i => 0.5 * i / count));

    private static double Value(OptionContract contract) => Pricer.Ok(contract, Market, Support.Typical).Price;

    /// <summary>An explicit scheme in log-spot for a down-and-out put, with a node on the barrier and all dates on steps.</summary>
    private static double Lattice(OptionContract put, double variance)
    {
        const int Steps = 16_000,
            Middle = 400,
            Level = Middle - 40;
        const double Width = 0.002;
        (double dt, OptionBarrier barrier, bool american) = (0.5 / Steps, put.Barrier!, put.Exercise == Exercise.American);
        double diffusion = variance * dt / (2 * Width * Width),
            drift = (0.03 - variance / 2) * dt / (2 * Width);
        double[] payoff =
            [.. Enumerable.Range(-Middle, 2 * Middle + 1).Select(i => Math.Max(100 - 100 * Math.Exp(i * Width), 0))],
            now = [.. payoff],
            next = [.. payoff];
        for (int step = Steps; step > 0; step--)
        {
            bool On(IEnumerable<double> times) => times.Any(time => Math.Abs(time - step * dt) < dt / 2);
            bool exercises = american || On(put.Exercise.Times),
                date = On(barrier.Watch.Times),
                window = step * dt > barrier.Watch.Start - dt / 2 && step * dt < barrier.Watch.End + dt / 2;
            for (int i = 0; i < now.Length; i++)
            {
                double held = exercises ? Math.Max(now[i], payoff[i]) : now[i],
                    stopped = Math.Max(barrier.Rebate, american ? payoff[i] : 0);
                now[i] =
                    i > Level || !(date || window) ? held
                    : i == Level && (date || On([barrier.Watch.Start ?? 0])) ? (held + stopped) / 2
                    : stopped;
            }

            for (int i = 1; i < now.Length - 1; i++)
            {
                next[i] =
                    (1 - 0.05 * dt)
                    * (now[i] + diffusion * (now[i + 1] - 2 * now[i] + now[i - 1]) + drift * (now[i + 1] - now[i - 1]));
            }

            (now, next) = (next, now);
        }

        return now[Middle];
    }
}
