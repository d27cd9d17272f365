using System.Text.Json.Nodes;

namespace HestonNative.Cli.Tests;

/// <summary>Every layout holds the same European chain, made by the pricer, and must give back the same model.</summary>
public class CalibrateCommandTests : CommandTest
{
    private const string Rates = "--rate 0.04 --dividend 0.01",
        Today = "--valuation-date 2026-01-02",
        Known = $"--spot 100 {Today} {Rates}",
        HigherSpot = $"--spot 150 {Today} {Rates}";

    private static readonly HestonModel Truth = new(0.05, 2, 0.06, 0.5, -0.7);
    private static readonly int[] Strikes = [85, 90, 95, 100, 105, 110];
    private static readonly DateOnly[] Expiries = [new(2026, 3, 6), new(2026, 7, 2), new(2027, 1, 8)];

    private static readonly Dictionary<string, (string Text, string Flags)> Layouts = new()
    {
        ["cboe"] = (
            "\nACME CORP,Last: 100.0,Change: 1\n\"Date: January 2, 2026 at 4:01 PM EST\",Bid: 99,Ask: 101,Size: 1*1,Volume: 0\n"
                + "Expiration Date,Calls,Last Sale,Bid,Ask,IV,Strike,Puts,Last Sale,Bid,Ask,IV\n"
                + Lines(
                    (e, k) =>
                        $"{e:ddd MMM dd yyyy},{Symbol(e, k, 'C')},1,{Quote(e, k, 'C')},0,{k}.00,{Symbol(e, k, 'P')},1,{Quote(e, k, 'P')},0"
                ),
            ""
        ),
        ["old cboe"] = (
            "ACME (Acme Corp.),100.00,-1.5\nJan 02 2026 @ 10:55 ET,Bid,99,Ask,101,Size,2x1,Vol,5\nExpiration Date,Calls,Bid,Ask,Vol,Strike,Puts,Bid,Ask,Vol\n"
                + Lines(
                    (e, k) =>
                        $"{e:MM/dd/yyyy},{Symbol(e, k, 'C')},{Quote(e, k, 'C')},7,{k}.000,{Symbol(e, k, 'P')},{Quote(e, k, 'P')},7"
                ),
            ""
        ),
        ["yfinance"] = (
            ",contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,impliedVolatility\n"
                + Both((e, k, t) => $"0,{Symbol(e, k, t)},2025-12-01 14:00:00+00:00,{k},9,{Quote(e, k, t)},1e-05"),
            $"--spot 100 {Today}"
        ),
        ["stacked"] = (
            string.Concat(
                "CP".Select(t =>
                    $"{(t == 'C' ? "Calls" : "Puts")}\nExpiry,Strike,Bid,Ask\n{Lines((e, k) => $"{e:yyyy-MM-dd},{k},{Quote(e, k, t)}")}\n"
                )
            ),
            Known
        ),
        ["prefixed"] = (
            "[QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], [P_BID], [P_ASK], [STRIKE], [C_BID], [C_ASK]\n"
                + Lines((e, k) => $"2026-01-02,100,{e:yyyy-MM-dd},{Quote(e, k, 'P')},{k},{Quote(e, k, 'C')}"),
            ""
        ),
        ["puts first"] = (
            ",Puts,,,Calls,\nExpiry,Bid,Ask,Strike,Bid,Ask\n"
                + Lines((e, k) => $"{e:yyyy-MM-dd},{Quote(e, k, 'P')},{k},{Quote(e, k, 'C')}"),
            Known
        ),
        ["tidy prices"] = (
            "underlying,cp,days,K,mid\n" + Both((e, k, t) => $"ACME,{t},{Days(e)},{k},{Result(e, k, t).Price}"),
            $"--spot 100 {Rates}"
        ),
        ["call and put columns"] = (
            "expiry,strike,call,put\n"
                + Lines((e, k) => $"{e:yyyy-MM-dd},{k},{Result(e, k, 'C').Price},{Result(e, k, 'P').Price}"),
            Known
        ),
        ["tidy vols in per cent"] = (
            "maturity;strike;vol\n" + Lines((e, k) => $"{Days(e) / 365.0};{k};{100 * Vol(e, k)}").Replace('.', ','),
            Known
        ),
        ["named columns"] = (
            "Fin,Precio de ejercicio,Prima\n" + Lines((e, k) => $"{e:yyyy-MM-dd},{k},{Result(e, k, 'P').Price}"),
            $"{Known} --type put --column expiry=Fin --column \"strike=Precio de ejercicio\" --column price=3"
        ),
        ["matrix"] = (Matrix("maturity", e => $"{Days(e) / 365.0}"), Known),
        ["matrix after a ticker"] = (Matrix("ticker,tenor", e => $"ACME,{Days(e)}d"), Known),
        ["matrix after row numbers"] = (Matrix(",expiry", e => $"{Array.IndexOf(Expiries, e)},{e:yyyy-MM-dd}"), Known),
        ["matrix after the spot"] = (Matrix("spot,tenor", e => $"100,{Days(e)}d"), Rates),
        ["matrix after its date"] = (Matrix("date,expiry", e => $"2026-01-02,{e:yyyy-MM-dd}"), $"--spot 100 {Rates}"),
        ["matrix with dates of expiry"] = (Matrix("date,tenor", e => $"{e:yyyy-MM-dd},{Days(e) / 30}m"), Known),
        ["history of matrices"] = (History, Known),
        ["matrix by moneyness"] = (Matrix("Moneyness", e => $"{Days(e)}d"), HigherSpot),
        ["matrix with a factor"] = (Matrix("tenor", e => $"{Days(e)}d"), $"{HigherSpot} --strike-scale 1.5"),
        ["transposed matrix"] = (Transposed("", k => $"{k}%"), Known),
        ["transposed matrix in per cent"] = (Transposed("strike (%)", k => $"{k}"), HigherSpot),
        ["transposed matrix by moneyness"] = (Transposed("moneyness", k => $"{k / 100.0}"), HigherSpot),
    };

    public static TheoryData<string> Names => [.. Layouts.Keys];

    private static string History =>
        Matrix("date,tenor", e => $"2026-01-02,{Days(e)}d") + "2026-01-09,1m,0.4,0.4,0.4,0.4,0.4,0.4\n";

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_layout_gives_back_the_model(string name)
    {
        Outcome outcome = Run($"calibrate {Write("chain.csv", Layouts[name].Text)} {Layouts[name].Flags} --format json");
        outcome.AssertModel(Truth, 1e-4);
        Assert.Equal("{}", outcome.Json["quotes_skipped"]!.ToJsonString());
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, true)]
    public void Maturities_that_disagree_with_the_dates_get_a_warning(int daysShort, bool warns)
    {
        IEnumerable<string> rows =
            from days in (int[])[30, 90, 180]
            from strike in (int[])[90, 100, 110]
            select FormattableString.Invariant(
                $"2026-01-01,{new DateOnly(2026, 1, 1).AddDays(days):O},{(days - daysShort) / 365.0},{strike},{0.4 - strike / 500.0}"
            );
        string chain = Write("chain.csv", "quote_date,expiry,T_years,strike,implied_vol\n" + string.Join('\n', rows));

        Outcome fitted = Run($"calibrate {chain} --spot 100 --rate 0 --dividend 0");

        Assert.Equal((0, warns), (fitted.Code, fitted.Errors.Contains("9 quotes are a day or more", StringComparison.Ordinal)));
    }

    [Fact]
    public void Matrices_of_several_dates_are_never_mixed()
    {
        string transposed = "date,strike,1m,3m\n2026-01-02,90,0.2,0.2\n2026-01-09,90,0.3,0.3\n";
        Assert.All(
            [History, transposed],
            text => Run($"calibrate {Write("chain.csv", text)} --spot 100 {Rates}").AssertRefused("several quote dates")
        );
    }

    [Theory]
    [InlineData("ticker", "ACME", "OTHER", "several underlyings, such as 'ACME' and 'OTHER'")]
    [InlineData("secid", "101594", "108105", "several underlyings")]
    [InlineData("snapshot", "2026-01-02 16:00", "2026-01-09 16:00", "--column valuation_date=snapshot")]
    public void Chains_that_a_column_tells_apart_are_never_mixed(string column, string first, string second, string words) =>
        Run($"calibrate {TwoChains(column, first, second, 1.2)} {Known}").AssertRefused(words);

    [Fact]
    public void Symbols_of_several_underlyings_are_refused()
    {
        string rows = Both((e, k, t) => $"{Symbol(e, k, t)},{Quote(e, k, t)}");
        Run($"calibrate {Write("chain.csv", $"symbol,bid,ask\n{rows}{rows.Replace("ACME", "XYZ")}")} {Known}")
            .AssertRefused("several underlyings");
    }

    [Fact]
    public void Two_roots_of_one_underlying_are_fitted_together_and_warned_of_only_if_they_disagree()
    {
        Outcome Fit(double factor) => Run($"calibrate {TwoChains("root", "ACMEW", "ACME", factor)} {Known} --format json");
        Fit(1).AssertModel(Truth, 1e-4);
        Assert.DoesNotContain("differing quotes", Fit(1).Errors);
        Assert.Contains("differing quotes for the same option in 18 cases", Fit(1.2).Errors);
    }

    [Theory]
    [InlineData("80,90,100,110,120", "--strike-scale 1.5 if they are shares")]
    [InlineData("-20%,-10%,ATM,+10%,+20%", "deltas or distances")]
    public void Labels_of_a_smile_that_have_two_readings_are_refused(string labels, string words) =>
        Run($"calibrate {Write("chain.csv", $"tenor,{labels}\n3m,28,24,20,18,17\n1y,26,23,21,19,18\n")} {HigherSpot}")
            .AssertRefused(words);

    [Fact]
    public void Labels_that_are_named_strikes_may_lie_on_one_side_of_the_spot() =>
        Assert.Equal(0, Run($"calibrate {Write("chain.csv", Transposed("strike", k => $"{k}"))} --spot 112 {Rates}").Code);

    [Fact]
    public void Row_numbers_before_a_matrix_are_no_maturities()
    {
        string text = Matrix(",expiry", e => $"{1 + Array.IndexOf(Expiries, e)},{e:yyyy-MM-dd}");
        Run($"calibrate {Write("chain.csv", text)} --spot 100 {Rates}").AssertRefused("--valuation-date");
    }

    [Fact]
    public void Each_quote_left_out_is_counted_by_its_reason()
    {
        string text =
            "expiry,type,strike,bid,ask\n"
            + Both((e, k, t) => $"{e:yyyy-MM-dd},{t},{k},{Quote(e, k, t)}")
            + "2026-07-02,C,150,0,0.05\n2026-07-02,C,101,7,6\n2026-07-02,C,70,20,21\n2025-12-19,P,100,1,1.1\n2026-01-05,P,100,1,1.01\n"
            + "2026-07-02,P,45,0.1,0.11\n2026-07-02,P,99,1,9\n2026-07-02,P,ninety,1,2\n2026-07-02,P,98,,\n2026-07-02,P,97,30,30.1\n";
        JsonNode fit = Run($"calibrate {Write("chain.csv", text)} {Known} --format json").Json;
        Assert.Equal(36, (int)fit["quotes_used"]!);
        Assert.Equal(
            [
                "below_intrinsic",
                "crossed",
                "expired",
                "maturity",
                "moneyness",
                "no_quote",
                "outlier",
                "unreadable",
                "wide_spread",
                "zero_bid",
            ],
            fit["quotes_skipped"]!.AsObject().Where(pair => (int)pair.Value! == 1).Select(pair => pair.Key)
        );

        string vols = Write(
            "vols.csv",
            "maturity,strike,iv\n" + Lines((e, k) => $"{Days(e) / 365.0},{k},{Vol(e, k)}") + "1,120,0.00001\n0.003,40,1.5\n"
        );
        Assert.Equal(
            """{"no_time_value":1,"placeholder_vol":1}""",
            Run($"calibrate {vols} {Known} --format json").Json["quotes_skipped"]!.ToJsonString()
        );
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void An_american_chain_without_rates_implies_them_from_parity()
    {
        string text = string.Concat(
            File.ReadLines(Path.Combine(Root, "examples", "chain.csv"))
                .Select(line => string.Join(',', line.Split(',').Where((_, i) => i != 2)) + "\n")
        );
        Assert.Equal(0, Run($"calibrate {Write("chain.csv", text)} --exercise american --tolerance 1e-3 --out @/fit").Code);
        Assert.All(
            Read("fit/residuals.csv").Split('\n')[1..^1],
            line => Assert.Equal(0.04, double.Parse(line.Split(',')[5], null), 0.002)
        );
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Price_reproduces_the_residuals_and_the_report_escapes_the_file_name()
    {
        string name = OperatingSystem.IsWindows() ? "a&b.csv" : "a&<b>.csv";
        Assert.Equal(
            0,
            Run(
                $"calibrate {Write(name, File.ReadAllText(Path.Combine(Root, "examples", "chain.csv")))} --exercise american --out @/fit"
            ).Code
        );
        Outcome repriced = Run("price @/fit/residuals.csv --model @/fit/model.json --format json");
        Assert.Equal(repriced.Texts("model_price"), repriced.Texts("price"));
        Assert.Contains("a&amp;", Read("fit/report.html"));
        Assert.DoesNotContain("<b>", Read("fit/report.html"));
    }

    [Theory]
    [InlineData(
        "expiry,type,strike,bid,ask\n2026-07-02,C,100,0,1\n2026-07-02,P,100,5,5.1\n",
        Known,
        "too few usable quotes: 1, and 6 are needed. Left out: 1 with a bid of zero"
    )]
    [InlineData("expiry,type,strike,price\n2026-07-02,C,100,5\n", Today, "pass --spot")]
    [InlineData("expiry,type,strike,price\n2026-07-02,C,100,5\n", "--spot 100", "pass --valuation-date")]
    [InlineData("expiry,strike,price\n2026-07-02,100,5\n", Known, "pass --type")]
    [InlineData("expiry,type,strike,prima\n2026-07-02,C,100,5\n", Known, "--column FIELD=prima")]
    [InlineData(
        "date,expiry,strike,iv\n2026-01-02,2026-07-02,100,0.2\n2026-01-05,2026-07-02,100,0.2\n",
        "--spot 100",
        "several quote dates"
    )]
    public void A_chain_that_cannot_be_fitted_exits_2_and_says_why(string text, string flags, string words) =>
        Run($"calibrate {Write("chain.csv", text)} {flags}").AssertRefused(words);

    [Fact]
    public void All_that_is_missing_is_asked_for_at_once() =>
        Assert.Matches(
            "pass --type.*pass --spot.*pass --valuation-date",
            Run($"calibrate {Write("chain.csv", "expiry,strike,price\n2026-07-02,100,5\n")}").Errors
        );

    [Fact]
    public void Times_of_day_count_in_a_chain()
    {
        // The quotes are taken at midnight UTC, and the expiries are at that time in another zone.
        string text =
            "expiry,type,strike,bid,ask\n"
            + Both((e, k, t) => $"{e.AddDays(-1):yyyy-MM-dd} 19:00-05:00,{t},{k},{Quote(e, k, t)}");
        Run($"calibrate {Write("chain.csv", text)} --spot 100 {Rates} --valuation-date 2026-01-02T00:00Z --format json")
            .AssertModel(Truth, 1e-4);
    }

    [Theory]
    [InlineData("maturity,type,strike,price\n0.5,C,500,5\n0.5,C,520,4\n", "--strike-scale")]
    [InlineData("maturity,strike,vol\n14,90,0.2\n21,100,0.2\n", "--maturity-unit")]
    [InlineData("maturity,type,strike,price\n1,C,90,300\n1,C,95,250\n", "--price-unit")]
    [InlineData("maturity,type,strike,price\n1,C,80,2\n1,C,90,4\n1,C,100,8\n1,C,110,14\n1,C,120,22\n", "rise with the strike")]
    public void A_doubt_that_the_file_does_not_settle_names_its_flag(string text, string words) =>
        Run($"calibrate {Write("chain.csv", text)} --spot 100").AssertRefused(words);

    [Fact]
    public void Json_has_limits_of_depth_and_size()
    {
        Run($"calibrate {Write("deep.json", new string('[', 100_000))}").AssertRefused("nested more than 32 deep");
        using (FileStream sparse = File.Create(Path.Combine(Folder, "huge.json")))
        {
            sparse.Write(System.Text.Encoding.UTF8.GetBytes("[{" + new string(' ', 5000)));
            sparse.SetLength(129L << 20);
        }

        Run("calibrate @/huge.json").AssertRefused("the limit for JSON is 128 MB");
    }

    private static int Days(DateOnly expiry) => expiry.DayNumber - new DateOnly(2026, 1, 2).DayNumber;

    private static PriceResult Result(DateOnly expiry, int strike, char type) =>
        new HestonPricer(new() { Greeks = true }).Price(
            new(type == 'C' ? OptionType.Call : OptionType.Put, strike, Days(expiry) / 365.0),
            new(100, 0.04, 0.01),
            Truth
        );

    private static double Vol(DateOnly expiry, int strike) => Result(expiry, strike, 'P').Greeks!.Value.ImpliedVolatility!.Value;

    private static string Quote(DateOnly expiry, int strike, char type) =>
        $"{Result(expiry, strike, type).Price - 0.01},{Result(expiry, strike, type).Price + 0.01}";

    private static string Symbol(DateOnly expiry, int strike, char type) => $"ACME{expiry:yyMMdd}{type}{1000 * strike:00000000}";

    private string TwoChains(string column, string first, string second, double factor) =>
        Write(
            "chain.csv",
            $"{column},expiry,strike,iv\n"
                + Lines((e, k) => $"{first},{e:yyyy-MM-dd},{k},{Vol(e, k)}\n{second},{e:yyyy-MM-dd},{k},{factor * Vol(e, k)}")
        );

    private static string Matrix(string corner, Func<DateOnly, string> edge) =>
        $"{corner},{string.Join(',', Strikes)}\n"
        + string.Concat(Expiries.Select(e => $"{edge(e)},{string.Join(',', Strikes.Select(k => Vol(e, k)))}\n"));

    private static string Transposed(string corner, Func<int, string> edge) =>
        $"{corner},{string.Join(',', Expiries.Select(e => $"{Days(e)}d"))}\n"
        + string.Concat(Strikes.Select(k => $"{edge(k)},{string.Join(',', Expiries.Select(e => $"{100 * Vol(e, k)}%"))}\n"));

    private static string Lines(Func<DateOnly, int, string> line) =>
        string.Concat(Expiries.SelectMany(expiry => Strikes.Select(strike => line(expiry, strike) + "\n")));

    private static string Both(Func<DateOnly, int, char, string> line) =>
        Lines((e, k) => $"{line(e, k, 'C')}\n{line(e, k, 'P')}");
}
