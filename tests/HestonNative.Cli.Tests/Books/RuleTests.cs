namespace HestonNative.Cli.Tests;

/// <summary>The dates that a rule gives, and the rows whose dates are today.</summary>
public class RuleTests : CommandTest
{
    private const string Market = $"--rate 0.03 {Model} --valuation-date 2026-03-16 --format json",
        Note = "--type autocall --autocall-level 100 --coupon 0.05 --lower-barrier 70 --spot 110 --strike 100",
        Asian = "--type call --average arithmetic --spot 100 --strike 95";

    [Theory]
    // A short first period joins the next: under a week for months, and under half a step for weeks.
    [InlineData("annual", "2026-03-16", "2029-03-19", "2027-03-19 2028-03-20 2029-03-19")]
    [InlineData("monthly", "2026-03-17", "2026-04-23", "2026-04-23")]
    [InlineData("monthly", "2026-03-16", "2026-04-23", "2026-03-23 2026-04-23")]
    [InlineData("weekly", "2026-03-16", "2026-03-26", "2026-03-26")]
    [InlineData("weekly", "2026-03-16", "2026-03-27", "2026-03-20 2026-03-27")]
    [InlineData("daily", "2026-03-16", "2026-03-18", "2026-03-17 2026-03-18")]
    // Today counts, unless it is the start.
    [InlineData("quarterly", "", "2026-09-16", "2026-03-16 2026-06-16 2026-09-16")]
    [InlineData("quarterly", "2026-03-16", "2026-09-16", "2026-06-16 2026-09-16")]
    [InlineData("quarterly", "2025-09-16", "2026-06-16", "2025-12-16 2026-03-16 2026-06-16")]
    [InlineData("quarterly", "2026-06-16", "2026-12-16", "2026-09-16 2026-12-16")]
    // Months keep to the month's end, which rolls back over a weekend.
    [InlineData("monthly", "", "2026-06-30", "2026-03-31 2026-04-30 2026-05-29 2026-06-30")]
    [InlineData("semiannual", "", "2027-02-28", "2026-08-31 2027-02-28")]
    [InlineData("monthly", "", "2026-07-30", "2026-03-30 2026-04-30 2026-05-29 2026-06-30 2026-07-30")]
    [InlineData("weekly", "", "2026-03-23 16:00", "2026-03-16 16:00:00 2026-03-23 16:00:00")]
    public void Read_shows_the_dates_that_a_rule_gave(string rule, string start, string expiry, string dates)
    {
        string book = Write(
            "book.csv",
            $"type,strike,lower_barrier,barrier_times,start_date,expiry\nput,100,90,{rule},{start},{expiry}\n"
        );
        Assert.Equal(dates, Run($"read {book} --valuation-date 2026-03-16 --format json").Texts("barrier_times")[0]);
    }

    [Fact]
    public void What_read_shows_has_the_prices_of_the_rules()
    {
        string book = Write(
            "book.csv",
            """
            type,strike,start_date,maturity,expiry,lower_barrier,barrier_times,barrier_start,average,average_times,past_fixings,autocall_times,autocall_level,coupon
            put,100,,,2026-04-17 16:00-04:00,95,weekly,2026-03-30,,,,,,
            put,100,,0.2,,95,monthly,,,,,,,
            call,100,2026-02-16,,2026-05-15,,,,geometric,monthly,97,,,
            autocall,100,2025-06-16,,2026-09-16,,,,,,,quarterly,110 105 101 95,0.02

            """
        );
        const string Today = "--valuation-date \"2026-03-16 10:00Z\"";
        string shown = Write("shown.csv", Run($"read {book} {Today} --format csv").Output);
        double[] Prices(string file) => Run($"price {file} {Today} --spot 100 {Model} --format json").Numbers("price");
        Assert.DoesNotContain("ly,", Read("shown.csv"));
        Assert.Equal(Prices(book), Prices(shown));
    }

    [Theory]
    [InlineData($"{Note} --autocall-times semiannual --start-date 2025-03-16 --expiry 2027-03-16", 1.05)]
    [InlineData("--type put --exercise bermudan --exercise-times quarterly --spot 60 --strike 100 --expiry 2026-09-16", 40)]
    [InlineData("--type put --lower-barrier 85 --rebate 2 --barrier-times monthly --spot 80 --strike 100 --expiry 2026-09-16", 2)]
    public void A_rule_keeps_todays_event(string terms, double paid) =>
        Assert.Equal(paid, Run($"price {terms} {Market}").Numbers("price")[0], 1e-12);

    [Theory]
    [InlineData("--start-date 2025-12-16 --expiry 2026-04-16 --past-fixings \"90 90\"", "--past-fixings \"90 90 100\"")]
    [InlineData("--start-date 2025-12-16 --expiry 2026-04-16 --past-fixings \"90 90 99\"", "--past-fixings \"90 90 99\"")]
    [InlineData("--start-date 2026-02-16 --expiry 2026-04-16 --past-fixings 99", "--past-fixings 99")]
    [InlineData("--maturity 31d", "")]
    public void An_asian_by_rule_has_todays_fixing_once(string byRule, string fixings) =>
        Assert.Equal(
            Run($"price {Asian} {Market} --average-times 2026-04-16 --expiry 2026-04-16 {fixings}").Numbers("price")[0],
            Run($"price {Asian} {Market} --average-times monthly {byRule}").Numbers("price")[0],
            1e-7
        );

    [Fact]
    public void Without_a_calendar_a_short_first_period_joins_the_next_too()
    {
        double Price(string times) =>
            Run($"price {Note} {Model} --maturity 2.01 --autocall-times {times} --format json").Numbers("price")[0];
        Assert.Equal(Price("\"1.01 2.01\""), Price("annual"), 1e-9);
    }

    [Theory]
    [InlineData($"{Note} --autocall-times annual --expiry 2027-03-16", "start_date is missing")]
    [InlineData($"{Asian} --average-times monthly --expiry 2026-04-16", "start_date is missing")]
    [InlineData($"{Asian} --average-times monthly --expiry 2026-04-16 --start-date 2026-05-01", "no later than the expiry")]
    [InlineData($"{Asian} --average-times monthly --expiry 2026-04-16 --start-date 2026-03-16 --past-fixings 97", "has 1 spots")]
    [InlineData($"{Asian} --average-times monthly --maturity 33d --past-fixings 97", "began before today")]
    [InlineData(
        $"{Asian} --average-times \"2026-02-16 2026-06-15\" --expiry 2026-06-15 --past-fixings \"97 120 125\"",
        "has 3 spots"
    )]
    [InlineData(
        "--type put --spot 100 --strike 100 --maturity 1 --lower-barrier 80 --touched 2026-03-17",
        "no later than the valuation"
    )]
    public void Dates_that_leave_a_doubt_are_refused(string terms, string words) =>
        Run($"price {terms} {Market}").AssertRefused(words);

    [Theory]
    [InlineData("settlement_days")]
    [InlineData("Settlement (days)")]
    [InlineData("Spot lag (days)")]
    public void A_column_of_settlement_days_is_read(string header)
    {
        const string Terms =
            $"--spot 100 --strike 94.1 --valuation-date 2026-01-16 --expiry 2026-03-17 --rate 0.04 {Model} --format json";
        Assert.Equal(
            Run($"price --type digital-put --settlement-days 2 {Terms}").Numbers("price"),
            Run($"price {Write("book.csv", $"type,{header}\ndigital-put,2\n")} {Terms}").Numbers("price")
        );
    }

    [Fact]
    public void An_option_that_expires_today_at_no_known_time_says_so()
    {
        Outcome outcome = Run(
            $"price {Write("book.csv", "type,expiry\ncall,2026-03-16\ncall,2026-03-17\n")} --spot 100 --strike 100 {Market}"
        );
        Assert.Equal(
            [true, false],
            outcome.Texts("message").Select(text => text.Contains("expires today", StringComparison.Ordinal))
        );
        Assert.Contains("warning: some rows expire today", outcome.Errors);
    }

    [Fact]
    public void Shares_and_forwards_stand_among_american_options()
    {
        string book = Write("book.csv", "type,strike,maturity\nStock,,\nforward,110,1\n");
        Assert.Equal(
            [100, 100 - 110 * Math.Exp(-0.03)],
            Run($"price {book} --spot 100 --exercise american {Market}").Numbers("price"),
            (expected, found) => Math.Abs(found - expected) < 1e-12
        );
        Assert.Equal([100], Run($"price --type stock --spot 100 {Market}").Numbers("price"));
    }
}
