namespace HestonNative.Cli.Tests;

/// <summary>Times of day, and the columns that hold lists of times.</summary>
public class TimesTests : CommandTest
{
    [Fact]
    public void A_maturity_that_is_a_day_from_its_expiry_gives_way_to_the_date()
    {
        string book = Write("book.csv", "maturity,expiry\n,2026-01-06\n4d,2026-01-06\n5d,2026-01-06\n");

        Outcome priced = Run(
            $"price {book} --type put --spot 100 --strike 100 --valuation-date 2026-01-01 {Model} --format json"
        );

        Assert.Single(priced.Numbers("price").Distinct());
        Assert.Equal(
            [false, true, false],
            priced.Json.AsArray().Select(row => $"{row!["message"]}".Contains("date was used", StringComparison.Ordinal))
        );
    }

    private const string Call =
        "price --format json --type call --spot 100 --strike 100 --v0 0.04 --kappa 2 --theta 0.04 --sigma 0.5 --rho -0.7";

    [Theory]
    [InlineData("2026-01-16 09:30", "2026-01-16 16:00", 0.217298)]
    [InlineData("2026-01-16 16:00", "2026-01-17 09:30", 0.356426)]
    [InlineData("2026-01-16T14:30:00Z", "2026-01-16T16:00:00-05:00", 0.217298)]
    [InlineData("2026-01-16T23:30:00.000+0900", "2026-01-16 21:00 UTC", 0.217298)]
    [InlineData("Jan 16, 2026 at 9:30 AM EST", "16-Jan-26 10 PM CET", 0.217298)]
    [InlineData("16.01.2026 09.30", "20260116T160000", 0.217298)]
    [InlineData("09:30 1/16/2026", "1/16/2026 4:00:00 pm", 0.217298)]
    [InlineData("1768573800", "2026-01-16 21:00Z", 0.217298)]
    [InlineData("46038.395833333", "46038.666666667", 0.217298)]
    public void Times_of_day_count(string today, string expiry, double price)
    {
        Outcome outcome = Run($"{Call} --valuation-date \"{today}\" --expiry \"{expiry}\"");
        Assert.Equal(price, outcome.Numbers("price")[0], 1e-6);
        Assert.Equal([""], outcome.Texts("message"));
    }

    [Theory]
    [InlineData("2026-01-16 16:00", "2026-01-17", "dates alone")]
    [InlineData("2026-01-16", "2026-01-17 09:30", "dates alone")]
    [InlineData("2026-01-16 16:00+01:00", "2026-01-17 16:00", "one zone")]
    public void What_is_assumed_is_said(string today, string expiry, string words)
    {
        Outcome outcome = Run($"{Call} --valuation-date \"{today}\" --expiry \"{expiry}\"");
        Assert.Equal(0.417319, outcome.Numbers("price")[0], 1e-6);
        Assert.Contains(words, outcome.Texts("message")[0]);
    }

    [Theory]
    [InlineData("2026-01-16 25:00")]
    [InlineData("2026-01-16 09:00")]
    public void An_impossible_expiry_is_refused(string expiry) =>
        Run($"{Call} --valuation-date \"2026-01-16 09:30\" --expiry \"{expiry}\"").AssertRefused("expiry is");

    [Theory]
    [InlineData("--lower-barrier 90 --barrier-times", "10.5d 20d", "2026-01-27 00:00 2026-02-05")]
    [InlineData("--lower-barrier 90 --barrier-times", "10d 20d", "2026-01-26,2026-02-05")]
    [InlineData("--lower-barrier 97 --barrier-start", "10d", "2026-01-26")]
    [InlineData("--cash-dividends", "10.5d:2", "2026-01-10:5 2026-01-27T00:00:2")]
    [InlineData("--dividend 0.3 --exercise bermudan --exercise-times", "10.25d", "2026-01-26 18:00")]
    public void Dates_work_wherever_times_do(string flag, string times, string dates) =>
        Assert.Equal(
            Run($"{Call} --maturity 20d {flag} \"{times}\"").Numbers("price")[0],
            Run($"{Call} --valuation-date \"2026-01-16 12:00\" --expiry \"2026-02-05 12:00\" {flag} \"{dates}\"")
                .Numbers("price")[0],
            1e-9
        );

    [Fact]
    public void Each_parameter_may_change_at_its_own_times()
    {
        string book = Write(
            "book.csv",
            "kappa,theta\n0.25:2 1:4,0.5:0.04 0.6:0.09\n0.25:2 0.5:4 1:4,2025-06-01:9 2026-07-02T12:00:0.04 1y:0.09\n"
        );
        var model = new HestonModel(0.04, 2, 0.04, 0.5, -0.7)
        {
            LaterPieces = [new(0.25, 4, 0.04, 0.5, -0.7), new(0.5, 4, 0.09, 0.5, -0.7)],
        };
        double expected = new HestonPricer().Price(new(OptionType.Call, 100, 2), new(100), model).Price;
        Assert.All(
            Run($"{Call} {book} --maturity 2 --valuation-date \"2026-01-01 00:00\"").Numbers("price"),
            price => Assert.Equal(expected, price, 1e-10)
        );
    }

    [Fact]
    public void A_book_of_touches_needs_no_strike()
    {
        string book = Write("book.csv", "type,upper_barrier,paid\nno-touch,120,\none-touch,120,expiry\none-touch,120,\n");
        double[] prices = Run($"price {book} --format json --spot 100 --maturity 1 --rate 0.1 {Model}").Numbers("price");
        Assert.Equal(Math.Exp(-0.1), prices[0] + prices[1], 2e-5);
        Assert.InRange(prices[2] / prices[1], 1.02, 1.1);
    }

    [Theory]
    [InlineData("0.5 0.25,,,2", "barrier_times")]
    [InlineData("0.5 1.5,,,2", "barrier_times")]
    [InlineData("0.5,0.1,,2", "barrier_times")]
    [InlineData(",0.5,0.25,2", "barrier_end")]
    [InlineData(",-0.5,,2", "barrier_start")]
    [InlineData(",,,0.5:2 0.25:3", "kappa")]
    [InlineData(",,,0.5:2 3", "kappa")]
    [InlineData(",,,0.5:2 1:-3", "kappa")]
    public void A_row_with_impossible_times_fails_alone_and_names_the_field(string cells, string field)
    {
        string book = Write("book.csv", $"barrier_times,barrier_start,barrier_end,kappa\n{cells}\n0.5 1,,,2\n");
        Outcome outcome = Run($"{Call} {book} --maturity 1 --lower-barrier 80");
        Assert.Equal(["error", "ok"], outcome.Texts("status"));
        Assert.Contains($"row 2: {field}", outcome.Texts("message")[0]);
    }

    [Theory]
    [InlineData(1e-4, "pde")]
    [InlineData(1e-5, "pde")]
    [InlineData(1e-5, "auto")]
    public void The_reference_schedules_are_ok_and_within_their_tolerance(double tolerance, string method)
    {
        Outcome outcome = Run(
            $"price ~/tests/HestonNative.Tests/Data/schedules.csv --format json --tolerance {tolerance} --method {method}"
        );
        Assert.Equal((0, 14), (outcome.Code, outcome.Numbers("price").Length));
        Assert.All(
            outcome.Json.AsArray(),
            row =>
            {
                double Number(string name) =>
                    double.Parse(row![name]!.ToString(), System.Globalization.CultureInfo.InvariantCulture);
                Assert.Equal(
                    Number("expected"),
                    Number("price"),
                    tolerance * (row!["type"]!.ToString() == "no-touch" ? 1 : 100) + Number("accuracy")
                );
            }
        );
    }

    [Fact]
    public void Fitted_pieces_are_stored_as_version_2_and_price_the_chain_again()
    {
        string book = Write(
            "book.csv",
            "strike,maturity\n"
                + string.Concat(
                    from days in (int[])[45, 91, 140, 182, 270, 365]
                    from strike in (int[])[80, 90, 100, 110, 120]
                    select $"{strike},{days}d\n"
                )
        );
        Outcome known = Run(
            $"price {book} --format csv --type put --spot 100 --v0 0.04 --kappa 2 --theta \"91d:0.03 1:0.08\" --sigma \"182d:0.5 1:0.8\" --rho -0.6"
        );
        Outcome fit = Run(
            $"calibrate {Write("chain.csv", known.Output)} --type put --spot 100 --rate 0 --dividend 0 --pieces 91d 182d --out @/fit --format json"
        );
        Assert.Equal((2, 3), ((int)fit.Json["version"]!, fit.Json["pieces"]!.AsArray().Count));
        Assert.InRange((double)fit.Json["rmse_vol_points"]!, 0, 0.02);
        Outcome again = Run("price @/fit/residuals.csv --model @/fit/model.json --format json");
        Assert.All(
            again.Texts("model_price").Zip(again.Numbers("price")),
            pair => Assert.Equal(double.Parse(pair.First, System.Globalization.CultureInfo.InvariantCulture), pair.Second, 1e-9)
        );
    }
}
