using System.Globalization;

namespace HestonNative.Cli.Tests;

/// <summary>Booked trades as their dates pass, schedules by rule, settlement, and options that pay the asset.</summary>
public class AgeingTests : CommandTest
{
    private const string Market = $"--spot 100 --strike 100 --rate 0.04 --dividend 0.01 {Model} --format json",
        Dated = $"{Market} --valuation-date 2026-03-20 --expiry 2026-09-18";

    [Theory]
    [InlineData(
        "--type put --lower-barrier 85 --barrier-times \"2026-01-16 2026-06-19\"",
        "--type put --lower-barrier 85 --barrier-times 2026-06-19"
    )]
    [InlineData("--type put --lower-barrier 85 --barrier-times \"2026-01-16 2026-02-20\"", "--type put")]
    [InlineData("--type put --lower-barrier 105 --barrier-start 2026-01-02 --barrier-end 2026-03-19", "--type put")]
    [InlineData(
        "--type put --lower-barrier 85 --barrier-start 2026-01-02 --barrier-end 2026-06-19",
        "--type put --lower-barrier 85 --barrier-end 2026-06-19"
    )]
    [InlineData(
        "--type put --exercise bermudan --exercise-times \"2026-01-16 2026-06-19\"",
        "--type put --exercise bermudan --exercise-times 2026-06-19"
    )]
    [InlineData("--type put --exercise bermudan --exercise-times 2026-01-16", "--type put")]
    [InlineData("--type call --lower-barrier 85 --knock in --rebate 2 --touched yes", "--type call")]
    [InlineData("--type call --lower-barrier 85 --touched no", "--type call --lower-barrier 85")]
    [InlineData(
        "--type put --exercise bermudan --exercise-times quarterly",
        "--type put --exercise bermudan --exercise-times 2026-06-18"
    )]
    [InlineData(
        "--type put --lower-barrier 90 --barrier-times monthly",
        "--type put --lower-barrier 90 --barrier-times \"2026-04-20 2026-05-18 2026-06-18 2026-07-20 2026-08-18 2026-09-18\""
    )]
    [InlineData(
        "--type put --lower-barrier 90 --barrier-times weekly --barrier-start 2026-09-01",
        "--type put --lower-barrier 90 --barrier-times \"2026-09-04 2026-09-11 2026-09-18\""
    )]
    public void An_aged_trade_is_the_trade_that_is_left(string aged, string left) =>
        Assert.Equal(Price($"{Dated} {left}"), Price($"{Dated} {aged}"), 1e-7);

    [Theory]
    [InlineData("--type put --exercise american --upper-barrier 120 --rebate 2 --touched yes", 0)]
    [InlineData("--type one-touch --upper-barrier 120 --touched yes", 0)]
    [InlineData("--type no-touch --upper-barrier 120 --touched yes", 0)]
    [InlineData("--type one-touch --upper-barrier 120 --touched yes --paid expiry", 1)]
    [InlineData("--type one-touch --upper-barrier 120 --barrier-times 2026-01-16", 0)]
    [InlineData("--type no-touch --upper-barrier 90 --barrier-times 2026-01-16", 1)]
    [InlineData("--type call --upper-barrier 120 --knock in --rebate 2 --barrier-end 2026-01-16", 2)]
    public void A_barrier_that_is_decided_leaves_cash_at_expiry(string terms, double cash) =>
        Assert.Equal(cash * Math.Exp(-0.04 * 182 / 365), Price($"{Dated} {terms}"), 1e-12);

    [Fact]
    public void An_expired_row_is_worth_nothing_and_says_so_but_a_negative_time_is_an_error()
    {
        string book = Write(
            "book.csv",
            "type,exercise,expiry,strike,exercise_times\nput,american,2026-03-19,150,\nput,bermudan,2026-09-18,100,-0.1\n"
        );
        Outcome outcome = Run($"price {book} {Market} --valuation-date 2026-03-20 --greeks");
        Assert.Equal(["ok", "error"], outcome.Texts("status"));
        Assert.Equal((0, 0), ((double)outcome.Json[0]!["price"]!, (double)outcome.Json[0]!["delta"]!));
        Assert.Contains("expired", outcome.Texts("message")[0]);
        Assert.Contains("warning: some rows expired", outcome.Errors);
        Run($"price --type put {Market} --valuation-date 2026-03-20 --expiry 2026-03-19")
            .AssertRefused("at or after the valuation date");
    }

    [Theory]
    [InlineData("2026-04-03\n2026-04-06\n")]
    [InlineData("Name;Date\r\nNew Year;01/01/2026\r\nGood Friday;03/04/2026\r\nEaster;06/04/2026\r\nChristmas;25/12/2026\r\n")]
    public void Daily_means_weekdays_less_the_holidays(string holidays)
    {
        string terms = $"{Market} --valuation-date 2026-04-01 --expiry 2026-04-08 --type put --lower-barrier 97";
        Assert.Equal(
            Price($"{terms} --barrier-times \"2026-04-02 2026-04-07 2026-04-08\""),
            Price($"{terms} --barrier-times daily --holidays {Write("holidays.csv", holidays)}"),
            1e-9
        );
    }

    [Fact]
    public void A_holiday_that_is_no_date_is_refused() =>
        Run($"price {Dated} --type put --holidays {Write("holidays.csv", "date\n2026-04-03\nEaster\n")}").AssertRefused("row 3");

    /// <summary>From a Thursday the premium is paid on Monday, 4 days on, and from a Tuesday delivery is on Thursday.</summary>
    [Fact]
    public void Settlement_moves_the_forward_and_the_discount_but_not_the_variance()
    {
        (double life, double carried) = (12 / 365.0, 10 / 365.0);
        string rates = string.Create(
                CultureInfo.InvariantCulture,
                $"--rate {0.2 * carried / life} --dividend {0.05 * carried / life}"
            ),
            terms =
                $"price --type call --spot 100 --strike 101 --valuation-date 2026-03-19 --expiry 2026-03-31 {Model} --format json --risk";
        (Outcome lagged, Outcome plain) = (
            Run($"{terms} --rate 0.2 --dividend 0.05 --settlement-days 2"),
            Run($"{terms} {rates}")
        );
        Assert.Equal(plain.Numbers("price")[0], lagged.Numbers("price")[0], 1e-10);
        Assert.Equal(plain.Numbers("d_rate")[0] * carried / life, lagged.Numbers("d_rate")[0], 1e-10);
        Run($"price --type call {Market} --maturity 1 --settlement-days 2").AssertRefused("--valuation-date is needed");
    }

    [Fact]
    public void A_month_is_a_twelfth_of_a_year_unless_it_is_the_calendars()
    {
        string terms = $"--type call {Market} --valuation-date 2026-01-31";
        Assert.Equal(Price($"{terms} --maturity 0.08333333333333333"), Price($"{terms} --maturity 1M"));
        Assert.Equal(Price($"{terms} --expiry 2026-02-28"), Price($"{terms} --maturity 1M --tenors calendar"));
        Assert.Equal(Price($"{terms} --expiry 2027-07-31"), Price($"{terms} --maturity 1Y6M --tenors calendar"));
    }

    /// <summary>S = (S − K) + K above the strike, and K − (K − S) below it.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("--method pde")]
    [InlineData("--lower-barrier 85")]
    [InlineData("--upper-barrier 125 --knock in")]
    [InlineData("--cash-dividends 0.2:3 --leverage ~/examples/leverage.csv")]
    public void An_option_on_the_asset_is_a_vanilla_and_digitals(string terms)
    {
        double Of(string type) => Price($"{Dated} {terms} --type {type}");
        Assert.Equal(Of("call") + 100 * Of("digital-call"), Of("asset-call"), 3e-3);
        Assert.Equal(100 * Of("digital-put") - Of("put"), Of("asset-put"), 3e-3);
    }

    private double Price(string terms)
    {
        Outcome outcome = Run($"price {terms}");
        Assert.True(outcome.Code == 0, outcome.Errors + outcome.Output);
        return outcome.Numbers("price")[0];
    }
}
