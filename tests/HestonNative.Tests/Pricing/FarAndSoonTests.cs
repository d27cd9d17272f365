namespace HestonNative.Tests.Pricing;

/// <summary>Barriers that are seldom hit but costly, and events that are nearly upon us.</summary>
public class FarAndSoonTests
{
    private const double Hour = 1 / 8760.0;

    private static readonly HestonPricer Pricer = Support.Pricer(1e-5, greeks: true),
        Fourier = Support.Pricer(1e-9, PricingMethod.Fourier, greeks: true);
    private static readonly OptionContract Put = new(OptionType.Put, 100, 1),
        Call = Put with { Type = OptionType.Call };
    private static readonly Market Market = new(100, 0.05);

    [Fact]
    public void A_far_barrier_costs_a_call_its_highest_payoffs() =>
        Assert.Equal(
            38.454124,
            Pricer
                .Ok(
                    new(OptionType.Call, 100, 2) { Barrier = new(upper: 10_000) },
                    new(100, 0.03, 0.03),
                    new(0.25, 2.5, 0.66, 0.37, 0)
                )
                .Price,
            1e-3
        );

    [Theory]
    [InlineData(180, 1e2)]
    [InlineData(400, 1e5)]
    [InlineData(1500, 1e7)]
    [InlineData(1e12, 1e5)]
    public void A_large_rebate_counts_however_far_its_barrier_is(double level, double rebate)
    {
        // With ρ = 0 and no rates, reflection gives the chance of a hit as 2 P(S > B) + call(B) / B.
        (HestonModel model, Market market) = (new(0.04, 2, 0.05, 0.4, 0), new Market(100));
        double Vanilla(OptionType type, double strike) => new HestonPricer().Price(new(type, strike, 1), market, model).Price;
        double chance = level > 1e6 ? 0 : 2 * Vanilla(OptionType.DigitalCall, level) + Vanilla(OptionType.Call, level) / level,
            lost = level > 1e6 ? 0 : 100 / level * Vanilla(OptionType.Call, level * level / 100);
        Assert.Equal(
            Vanilla(OptionType.Put, 100) - lost + rebate * chance,
            Support.Pricer(1e-5).Ok(Put with { Barrier = new(upper: level, rebate: rebate) }, market, model).Price,
            1e-3
        );
    }

    [Theory]
    [InlineData(1e12, 4, 20)]
    [InlineData(1e5, 0.3, 6)]
    [InlineData(3e3, 0.04, 3)]
    public void A_far_strike_counts_when_the_tail_is_heavy(double spot, double v0, double sigma)
    {
        (Market market, HestonModel model) = (new(spot), new(v0, 2, 0.1, sigma, -0.65));
        double exact = new HestonPricer().Price(Put, market, model).Price;
        Assert.InRange(exact, 5e-3, 5);
        Assert.Equal(exact, Support.Pricer(1e-5, PricingMethod.Pde).Ok(Put, market, model).Price, 1e-3);
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e-7)]
    [InlineData(1e-5)]
    public void An_event_just_before_expiry_is_one_at_expiry(double gap)
    {
        Assert.Equal(
            Fourier.Ok(Put, Market, Support.Typical).Price,
            Support.Pricer(1e-6).Ok(Put with { Exercise = Exercise.Bermudan(1 - gap) }, Market, Support.Typical).Price,
            2e-4
        );
        Assert.Equal(
            Fourier.Ok(Call with { Strike = 103 }, Market, Support.Typical).Price,
            Support.Pricer(1e-6).Ok(Call, Market with { CashDividends = [new(1 - gap, 3)] }, Support.Typical).Price,
            1e-4
        );
    }

    [Theory]
    [InlineData(1e-15)]
    [InlineData(1e-9)]
    [InlineData(2e-9)]
    [InlineData(1e-6)]
    public void A_dividend_that_is_upon_us_lowers_the_spot(double time)
    {
        Market paying = Market with { CashDividends = [new(time, 5)] },
            paid = Market with { Spot = 95 };
        Assert.All((OptionContract[])[Put, Call, Put.American(), Call with { Barrier = new(lower: 90) }], contract =>
        {
            (PriceResult expected, PriceResult actual) = (
                Pricer.Ok(contract, paid, Support.Typical),
                Pricer.Price(contract, paying, Support.Typical)
            );
            Assert.Equal(expected.Price, actual.Price, 1e-3);

            // An obstacle that lasts under a second has cells so small that rounding shows in gamma, and the row must then say so.
            if (actual.Status != PriceStatus.Ok && time < 1e-8 && contract.Exercise == Exercise.American)
            {
                Assert.Contains("Greeks did not settle", actual.Message);
                return;
            }

            Assert.Equal(PriceStatus.Ok, actual.Status);
            Assert.Equal(expected.Greeks!.Value.Delta, actual.Greeks!.Value.Delta, 1e-3);
            Assert.Equal(expected.Greeks.Value.Gamma, actual.Greeks.Value.Gamma, 1e-3);
        });
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-8)]
    public void A_dividend_that_is_upon_us_can_prompt_exercise_or_knock_out(double time)
    {
        Market paying = new(160, 0.01) { CashDividends = [new(time, 30)] };
        PriceResult exercised = Pricer.Ok(Call.American(), paying, Support.Typical);
        Assert.Equal(60, exercised.Price, 1e-3);
        Assert.Equal(1, exercised.Greeks!.Value.Delta, 1e-4);
        Assert.Equal(7, Pricer.Ok(Call with { Barrier = new(lower: 140, rebate: 7) }, paying, Support.Typical).Price, 1e-3);
    }

    [Fact]
    public void A_dividend_counts_in_an_option_that_expires_this_instant() =>
        Assert.Equal(
            5,
            Pricer.Ok(Put with { Maturity = 1e-10 }, Market with { CashDividends = [new(1e-11, 5)] }, Support.Typical).Price,
            1e-8
        );

    [Theory]
    [InlineData(78)]
    [InlineData(84)]
    [InlineData(86)]
    [InlineData(90)]
    public void One_exercise_date_an_hour_away_is_an_option_on_the_european(double spot)
    {
        // Over an hour, the gain from exercise is nearly normal, so Bachelier's formula prices the exercise right.
        (Market market, HestonModel model) = (Market with { Spot = spot }, Support.Typical);
        PriceResult european = Fourier.Ok(Put, market, model);
        double bySpot = -(1 + european.Greeks!.Value.Delta) * spot,
            byVariance = -european.Greeks.Value.Vega / (2 * Math.Sqrt(model.V0)) * model.Sigma,
            spread = Math.Sqrt(
                model.V0 * Hour * (bySpot * bySpot + 2 * model.Rho * bySpot * byVariance + byVariance * byVariance)
            ),
            mean = 100 * Math.Exp(-0.05 * Hour) - spot - european.Price,
            exerciseRight =
                mean * Models.BlackScholes.NormalCdf(mean / spread)
                + spread * Math.Exp(-mean * mean / (2 * spread * spread)) / Math.Sqrt(2 * Math.PI);
        Assert.Equal(
            european.Price + exerciseRight,
            Pricer.Ok(Put with { Exercise = Exercise.Bermudan(Hour) }, market, model).Price,
            1e-3
        );
    }

    [Theory]
    [InlineData(94.9)]
    [InlineData(95)]
    [InlineData(95.3)]
    public void A_dividend_an_hour_away_that_lands_on_the_barrier_is_the_mean_over_that_hour(double spot)
    {
        OptionContract call = Call with { Barrier = new(lower: 90) };
        HestonModel model = new(0.04, 1, 0.04, 0, 0);
        double[] normals = [.. Enumerable.Range(-600, 1201).Select(i => i / 100.0)];
        PricingRequest[] later =
        [
            .. normals.Select(z => new PricingRequest(
                call with
                {
                    Maturity = 1 - Hour,
                },
                Market with
                {
                    Spot = spot * Math.Exp(0.03 * Hour + 0.2 * Math.Sqrt(Hour) * z) - 5,
                },
                model
            )),
        ];
        double mean =
            Support.Pricer(1e-7).PriceAll(later).Zip(normals, (result, z) => result.Price * Math.Exp(-z * z / 2)).Sum()
            / (100 * Math.Sqrt(2 * Math.PI));
        Assert.Equal(mean, Support.Pricer(1e-6).Ok(call, new(spot, 0.05) { CashDividends = [new(Hour, 5)] }, model).Price, 1e-4);
    }
}
