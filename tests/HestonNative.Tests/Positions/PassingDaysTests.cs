namespace HestonNative.Tests.Positions;

/// <summary>Scenarios over days in which the spot moves, and the change since an earlier day at another spot.</summary>
public class PassingDaysTests
{
    private const double Error = 3e-3;
    private const string Expiry = "expiry=2026-09-16";

    private static readonly DateOnly Today = new(2026, 3, 16);
    private static readonly HestonPricer Pricer = Support.Pricer(1e-5, greeks: true);

    /// <summary>From a spot of 100, in four days. The trade that is left is written out by hand.</summary>
    [Theory]
    // The spot drops by a dividend, and a share is paid it.
    [InlineData("type=call;strike=100;cash_dividends=2026-03-18:3", 0, "type=call;strike=100", 97, 0)]
    [InlineData("type=stock;strike=;cash_dividends=2026-03-20:3", 0.1, "type=stock;strike=", 107, 3)]
    // Today's events are at today's spot, and later ones at the moved spot.
    [InlineData(
        "type=call;strike=100;average=arithmetic;average_times=2026-03-16 2026-03-18 2026-09-16",
        0.1,
        "type=call;strike=100;average=arithmetic;average_times=2026-09-16;past_fixings=100 110",
        110,
        0
    )]
    [InlineData("type=call;strike=1.05;strike_time=2026-03-16", 0.1, "type=call;strike=105", 110, 0)]
    [InlineData("type=put;strike=100;lower_barrier=95;barrier_times=2026-03-16", -0.1, "type=put;strike=100", 90, 0)]
    [InlineData("type=put;strike=100;lower_barrier=95;barrier_end=2026-03-16", -0.1, "type=put;strike=100", 90, 0)]
    [InlineData(
        "type=autocall;strike=100;coupon=0.05;autocall_level=105;coupon_level=95;autocall_times=2026-03-16 2026-09-16",
        -0.1,
        "type=autocall;strike=100;coupon=0.05;autocall_level=105;coupon_level=95;autocall_times=2026-09-16",
        90,
        0.05
    )]
    // A dividend takes the spot through a barrier, but only if that is watched afterwards.
    [InlineData("type=put;strike=100;lower_barrier=98;knock=in;cash_dividends=2026-03-18:3", 0, "type=put;strike=100", 97, 0)]
    [InlineData(
        "type=put;strike=100;lower_barrier=98;barrier_times=2026-03-17;cash_dividends=2026-03-18:3",
        0,
        "type=put;strike=100",
        97,
        0
    )]
    public void A_scenario_prices_the_trade_that_is_left(string terms, double move, string left, double spot, double cash) =>
        Assert.Equal(
            Price($"{left};{Expiry}", 4, spot) + cash - Price($"{terms};{Expiry}", 0, 100),
            Days.Gain(Days.Read($"{terms};{Expiry}", Today, 100), 4, move),
            Error
        );

    [Theory]
    [InlineData("type=call;strike=95;expiry=2026-03-16", 0.1, 5)]
    [InlineData("type=call;strike=95;expiry=2026-03-17;cash_dividends=2026-03-18:3", 0.1, 15)]
    [InlineData($"type=call;strike=60;exercise=american;cash_dividends=2026-03-18:9;{Expiry}", 0.1, 50)]
    [InlineData($"type=put;strike=160;exercise=bermudan;exercise_times=2026-03-16;{Expiry}", 0.1, 60)]
    [InlineData($"type=put;strike=160;exercise=bermudan;exercise_times=2026-03-17;{Expiry}", -0.1, 70)]
    [InlineData(
        $"type=put;strike=160;exercise=bermudan;exercise_times=2026-03-17;lower_barrier=95;barrier_times=2026-03-17;rebate=2;{Expiry}",
        -0.1,
        2
    )]
    [InlineData($"type=one-touch;lower_barrier=95;{Expiry}", -0.1, 1)]
    [InlineData("type=autocall;strike=100;coupon=0.05;autocall_level=95;autocall_times=2026-03-16 2026-09-16", -0.3, 1.05)]
    public void A_trade_that_ends_in_a_scenario_keeps_what_it_was_paid(string terms, double move, double paid) =>
        Assert.Equal(paid - Price(terms, 0, 100), Days.Gain(Days.Read(terms, Today, 100), 4, move), Error);

    [Theory]
    [InlineData("type=call;strike=100;average=arithmetic;average_times=2026-03-16 2026-06-16 2026-09-16")]
    [InlineData("type=put;strike=100;average=arithmetic;average_times=2026-03-16 2026-06-16 2026-09-16")]
    [InlineData("type=call;strike=100;average=geometric;average_times=2026-03-16 2026-06-16 2026-09-16")]
    [InlineData("type=call;strike=90;average=geometric;average_times=2026-03-16")]
    [InlineData("type=call;strike=90;average=arithmetic;average_times=2026-03-16")]
    [InlineData("type=call;strike=1;strike_time=2026-03-16")]
    public void Time_decay_on_the_day_of_a_fixing_is_that_of_the_trade_once_it_is_fixed(string terms)
    {
        PricingRequest today = Days.Read($"{terms};{Expiry}", Today, 100);
        double decay = Pricer.Ok(today.Contract, today.Market, today.Model).Greeks!.Value.TimeDecay;
        Assert.Equal(1, 365 * Days.Gain(today, 1) / decay, 0.01);
    }

    /// <summary>The barrier is at 95, and the spot was 100 three days ago.</summary>
    [Theory]
    [InlineData("yes", 93, true, PriceStatus.Ok)]
    [InlineData("yes", 97, true, PriceStatus.Inexact)]
    [InlineData("2026-03-14", 97, true, PriceStatus.Ok)]
    [InlineData("2026-02-02", 97, false, PriceStatus.Ok)]
    [InlineData("2026-02-02", 93, false, PriceStatus.Ok)]
    public void A_knock_out_is_lost_on_the_days_in_which_it_was_hit(string touched, double spot, bool isLost, PriceStatus status)
    {
        const string Terms = $"type=call;strike=100;lower_barrier=95;rebate=1;{Expiry}";
        PositionRisk risk = Days.Since(Days.Read($"{Terms};touched={touched}", Today, spot), 3, 100);
        Explanation change = risk.Exposure!.Change!.Value;
        Assert.Equal(status, risk.Price.Status);
        Assert.Equal(isLost ? -Price(Terms, -3, 100) : 0, change.Actual, Error);
        Assert.Equal(isLost ? -1 : 0, change.Cash);
        Assert.Equal(isLost ? 1 - Price(Terms, 0, 100) : 0, change.Spot, Error);
    }

    [Fact]
    public void An_option_that_expired_in_the_money_has_paid_cash()
    {
        const string Terms = "type=call;strike=95;expiry=2026-03-15";
        Explanation change = Days.Since(Days.Read(Terms, Today, 102), 3, 100).Exposure!.Change!.Value;
        Support.AssertClose(
            [5 - Price(Terms, -3, 100), 2, -7, 0],
            [change.Time, change.Spot, change.Cash, change.Unexplained],
            1e-9
        );
    }

    [Theory]
    [InlineData("type=put;strike=100;settlement_days=2")]
    [InlineData("type=put;strike=100;lower_barrier=97;barrier_times=daily")]
    [InlineData("type=put;strike=100;lower_barrier=97;barrier_start=2026-03-13;barrier_end=2026-03-14")]
    [InlineData("type=put;strike=125;exercise=bermudan;exercise_times=2026-03-13")]
    [InlineData("type=call;strike=100;cash_dividends=2026-03-13:2 2026-06-12:2")]
    public void The_change_starts_from_the_price_that_the_row_had_then(string terms)
    {
        terms += ";expiry=2026-04-16";
        Explanation change = Days.Since(Days.Read(terms, Today, 101), 4, 100).Exposure!.Change!.Value;
        Assert.Equal(Price(terms, 0, 101) - Price(terms, -4, 100), change.Actual, Error);
    }

    [Theory]
    [InlineData("type=autocall;strike=100;coupon=0.05;autocall_level=95;autocall_times=2026-03-13 2026-09-16", "it has ended")]
    [InlineData("type=call;strike=100;average=arithmetic;average_times=2026-02-13 2026-03-14;expiry=2026-03-14", "are not known")]
    public void A_change_that_the_book_leaves_open_is_not_ok(string terms, string words)
    {
        PriceResult price = Days.Since(Days.Read(terms, Today, 100), 3, 100).Price;
        Assert.Equal(PriceStatus.Inexact, price.Status);
        Assert.Contains(words, price.Message);
    }

    private static double Price(string terms, int days, double spot)
    {
        PricingRequest request = Days.Read(terms, Today.AddDays(days), spot);
        return Pricer.Ok(request.Contract, request.Market, request.Model).Price;
    }
}
