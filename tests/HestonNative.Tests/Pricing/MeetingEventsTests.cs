using HestonNative.Benchmarks;
using HestonNative.Benchmarks.Judge;

namespace HestonNative.Tests.Pricing;

/// <summary>Events that fall together or close, against a judge that shares no code with the engine.</summary>
public class MeetingEventsTests
{
    private const double Tolerance = 1e-5;

    private static readonly HestonPricer Pricer = Support.Pricer(Tolerance, PricingMethod.Pde);
    private static readonly HestonModel Flat = new(0.04, 2, 0.04, 0, 0);
    private static readonly OptionContract Put = new(OptionType.Put, 100, 1),
        Call = Put with { Type = OptionType.Call };

    /// <summary>Standard barriers from Haug's Complete Guide to Option Pricing Formulas.</summary>
    [Theory]
    [InlineData(OptionType.Call, Knock.Out, 95, 90, 9.0246)]
    [InlineData(OptionType.Call, Knock.In, 105, 100, 8.4482)]
    [InlineData(OptionType.Put, Knock.In, 95, 110, 11.9752)]
    [InlineData(OptionType.Put, Knock.Out, 105, 100, 5.4932)]
    public void The_judge_gives_published_prices(OptionType type, Knock knock, double level, double strike, double expected)
    {
        OptionContract contract = new(type, strike, 0.5)
        {
            Barrier = new(level < 100 ? level : null, level > 100 ? level : null, knock, 3),
        };
        Assert.Equal(
            expected,
            BlackScholesJudge.Price(new(contract, new(100, 0.08, 0.04), new(0.0625, 1, 0.0625, 0, 0)), 1e-5).Price,
            1e-4
        );
    }

    [Theory]
    [InlineData("Events", 100)]
    [InlineData("European", 12)]
    [InlineData("American", 8)]
    [InlineData("Barrier", 12)]
    [InlineData("Bermudan", 12)]
    [InlineData("Dividends", 12)]
    [InlineData("Schedules", 12)]
    [InlineData("Pieces", 12)]
    [Trait("Needs", "NativeSpeed")]
    public void Seeded_contracts_agree_with_the_judge(string kind, int count) =>
        Assert.All(Enumerable.Range(0, count), seed =>
            Check(RandomContracts.WithoutNoise(RandomContracts.Draw(Enum.Parse<SweepKind>(kind), seed)))
        );

    [Theory]
    [InlineData(0.131, 8.3, 0.017)]
    [InlineData(0.015, 1.6, 0.25)]
    [InlineData(0.05, 0.3, 0.1)]
    public void A_calm_variance_far_from_its_level_is_priced(double v0, double kappa, double theta)
    {
        OptionContract touch = OptionContract.NoTouch(new(90, 117) { Watch = BarrierWatch.OnDates(1e-5, 0.1, 0.2, 0.3) }, 0.3);
        Check(new(touch, new(100, 0.03) { CashDividends = [new(0.2, 1.6)] }, new(v0, kappa, theta, 0, 0)));
    }

    [Theory]
    [InlineData(3e-8, null)]
    [InlineData(1e-4, null)]
    [InlineData(3e-7, 78.5)]
    [InlineData(3e-4, 78.5)]
    public void A_second_exercise_right_soon_after_the_first_adds_no_bias(double gap, double? lower)
    {
        OptionContract put = new(OptionType.Put, 98, 0.83)
        {
            Exercise = Exercise.Bermudan(0.21, 0.21 + gap, 0.544, 0.544 + gap),
            Barrier = lower is null ? null : new(lower, rebate: 3.8),
        };
        Check(new(put, new(100, 0.078), Flat with { V0 = 0.1, Theta = 0.1 }), tolerance: 2e-6);
    }

    [Fact]
    public void A_long_period_does_not_share_the_cells_of_a_moment()
    {
        OptionContract put = new(OptionType.Put, 118, 2.88)
        {
            Exercise = Exercise.Bermudan(2.138375, 2.575),
            Barrier = new(62, 104, rebate: 4.3) { Watch = BarrierWatch.Between(2.1383751, null) },
        };
        Check(new(put, new(100, 0.004) { CashDividends = [new(2.1384042, 2.1)] }, Flat with { V0 = 0.022, Theta = 0.022 }));
    }

    [Theory]
    [InlineData(OptionType.Put)]
    [InlineData(OptionType.Call)]
    public void A_dividend_a_rounding_error_past_the_maturity_is_paid(OptionType type)
    {
        double Price(double time) =>
            Pricer.Ok(new(type, 100, 0.3), new(100, 0.05) { CashDividends = [new(time, 5)] }, Support.Typical).Price;
        Assert.Equal(Price(0.3), Price(0.1 + 0.2));
        Assert.NotEqual(Price(0.3), Price(0.3001), 1.0);
    }

    [Fact]
    public void A_bermudans_maturity_counts_before_a_dividend_whether_it_is_listed_or_not()
    {
        Market market = new(100, 0.05) { CashDividends = [new(1, 5)] };
        double european = Pricer.Ok(Call, market with { CashDividends = [] }, Support.Typical).Price;
        Assert.Equal(european, Pricer.Ok(Call with { Exercise = Exercise.Bermudan(0.5) }, market, Support.Typical).Price, 1e-3);
        Assert.Equal(
            european,
            Pricer.Ok(Call with { Exercise = Exercise.Bermudan(0.5, 1) }, market, Support.Typical).Price,
            1e-3
        );
    }

    [Fact]
    public void A_check_today_comes_after_a_dividend_today() =>
        Check(
            new(
                Put with
                {
                    Barrier = new(upper: 99) { Watch = BarrierWatch.OnDates(0, 0.5) },
                },
                new(100, 0.05) { CashDividends = [new(1e-10, 3)] },
                Flat
            )
        );

    /// <summary>With no variance the spot is 92 before the dividend and 89 after it, which is past the barrier.</summary>
    [Theory]
    [InlineData(true, 0, 8)]
    [InlineData(false, 0, 8)]
    [InlineData(true, 9, 9)]
    public void The_path_without_variance_meets_the_events_in_the_same_order(bool isAmerican, double rebate, double expected)
    {
        OptionContract put = Put with
        {
            Exercise = isAmerican ? Exercise.American : Exercise.Bermudan(0.5),
            Barrier = new(lower: 90, rebate: rebate) { Watch = BarrierWatch.OnDates(0.5) },
        };
        Assert.Equal(expected, Pricer.Ok(put, new(92) { CashDividends = [new(0.5, 3)] }, new(0, 1, 0, 0, 0)).Price, 1e-10);
    }

    private static void Check(PricingRequest request, double tolerance = Tolerance)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        Verdict verdict = BlackScholesJudge.Price(request, tolerance / 5 * (contract.IsDigital ? 1 : contract.Strike));
        Assert.InRange(verdict.Doubt, 0, tolerance * (contract.IsDigital ? 1 : contract.Strike));
        Assert.Equal(
            verdict.Price,
            Support.Pricer(tolerance, PricingMethod.Pde).Ok(contract, market, model).Price,
            tolerance * (contract.IsDigital ? 1 : contract.Strike)
        );
    }
}
