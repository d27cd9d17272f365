using System.Text.Json.Nodes;

namespace HestonNative.Cli.Tests;

/// <summary>The risk command against the price command, and its files.</summary>
public class RiskCommandTests : CommandTest
{
    private const string Market = $"--spot 100 --rate 0.04 --maturity 0.5 {Model} --format json",
        Bare = "--no-vega --ladder-spots none",
        Stored = "~/tests/HestonNative.Cli.Tests/Data",
        Mixed =
            "id,desk,side,quantity,type,exercise,strike,lower_barrier,knock\nA,x,buy,10,call,,105,,\nB,y,sell,20,put,american,95,,\nC,x,buy,5,put,,100,88,in\n";

    [Fact]
    public void Totals_are_the_prices_times_the_quantities_and_a_bad_row_is_named()
    {
        string book = Write("book.csv", $"{Mixed}<b>D,y,buy,1,put,,-1,,\n");
        (Outcome prices, Outcome risk) = (
            Run($"price {book} {Market} --greeks"),
            Run($"risk {book} {Market} {Bare} --by desk --out @/out")
        );
        foreach (
            (string total, string column) in new[]
            {
                ("value", "price"),
                ("delta", "delta"),
                ("gamma", "gamma"),
                ("time_decay", "time_decay"),
            }
        )
        {
            double One(int row) => (double)prices.Json[row]![column]!;
            Assert.Equal(1, (double)risk.Json["total"]![total]! / (10 * One(0) - 20 * One(1) + 5 * One(2)), 0.01);
            Assert.Equal(1, (double)risk.Json["subtotals"]![1]![total]! / (-20 * One(1)), 0.01);
        }

        Assert.Equal((1, "<b>D"), (risk.Code, (string?)risk.Json["total"]!["unpriced"]![0]!["id"]));
        Assert.Contains("1 of 4 rows could not be priced", risk.Errors);
        Assert.Contains("&lt;b&gt;D", Read("out/report.html"));
        Assert.DoesNotContain("<b>D", Read("out/report.html"));
    }

    [Theory]
    [InlineData("spot_change", "-15%", "--spot 100", "--spot 85")]
    [InlineData("spot_change,v0_change", "0.07,0.1", "--spot 100|--v0 0.05", "--spot 107|--v0 0.15")]
    [InlineData("days,rate_change", "73,0.01", "--maturity 0.5|--rate 0.04", "--maturity 0.3|--rate 0.05")]
    [InlineData("days,spot_change", "400,-0.2", "--maturity 0.5|--spot 100", "--maturity 0|--spot 80")]
    [InlineData("sigma_change,rho_change", "0.4,0.5", "--sigma 0.5|--rho -0.7", "--sigma 0.9|--rho -0.2")]
    [InlineData(
        "jump_rate_change,jump_mean_change",
        "0.5,-0.2",
        "--spot 100",
        "--spot 100 --jump-rate 0.5 --jump-mean -0.2 --jump-vol 0"
    )]
    public void A_scenario_is_the_moved_book_priced_afresh(string columns, string changes, string before, string after)
    {
        string book = Write("book.csv", Mixed),
            moved = before
                .Split('|')
                .Zip(after.Split('|'))
                .Aggregate(Market, (flags, one) => flags.Replace(one.First, one.Second, StringComparison.Ordinal));
        double Value(string flags) =>
            Run($"price {book} {flags}").Numbers("price").Zip([10, -20, 5], (price, held) => price * held).Sum();
        Outcome risk = Run($"risk {book} {Market} {Bare} --scenarios {Write("moves.csv", $"name,{columns}\nmove,{changes}\n")}");
        Assert.Equal(Value(moved) - Value(Market), (double)risk.Json["scenarios"]![0]!["pnl"]!, 35 * 100 * 1e-5);
    }

    [Theory]
    [InlineData("name,spot_chnage\na,0.1\n", "'spot_chnage' is not known")]
    [InlineData("name,spot_change\na,-5\n", "a fall of 5% is -0.05")]
    [InlineData("name,spot_change\na,much\n", "spot_change")]
    [InlineData("name,vol_change\na,0.01\n", "needs the fit's quotes")]
    public void A_scenario_that_cannot_be_meant_is_refused(string file, string words) =>
        Run($"risk {Write("book.csv", Mixed)} {Market} --scenarios {Write("moves.csv", file)}").AssertRefused(words);

    [Theory]
    [InlineData("quantity,side", "-3,sell", -3.0)]
    [InlineData("Qty,Buy/Sell,multiplier", "3,S,100", -300.0)]
    [InlineData("notional", "\"1,500.5\"", 1500.5)]
    [InlineData("quantity,side", "-3,buy", null)]
    [InlineData("quantity,side", ",buy", null)]
    [InlineData("quantity,side", "3,", null)]
    public void A_quantity_is_signed_once_and_never_guessed(string columns, string cells, double? held) =>
        Assert.Equal(
            held,
            (double?)
                Run($"risk {Write("book.csv", $"type,strike,{columns}\nput,100,{cells}\n")} {Market} {Bare}").Json["rows"]![0]![
                    "held"
                ]
        );

    [Fact]
    public void A_bad_row_changes_no_figure_of_a_whole_report()
    {
        const string Good = "quantity,type,strike,maturity\n2,put,100,1\n";
        JsonNode Total(string book) =>
            Run($"risk {Write("book.csv", book)} --model {Stored}/fit-inputs-v1.json --format json").Json["total"]!;
        (JsonNode alone, JsonNode beside) = (Total(Good), Total($"{Good}1,put,-1,1\n"));
        Assert.Single(beside["unpriced"]!.AsArray());
        Assert.All(["value", "vega_per_point"], name => Assert.Equal((double)alone[name]!, (double)beside[name]!));
    }

    [Fact]
    public void Shards_merge_into_the_single_run_and_an_edited_one_is_refused()
    {
        // A shard takes whole parts of the book, so this one has several.
        string calls = string.Concat(Enumerable.Range(0, 200).Select(i => $"P{i},y,buy,1,call,,{50 + i},,\n")),
            run = $"risk {Write("book.csv", Mixed + calls)} {Market} --no-vega --by desk",
            first = Write("0.json", Run($"{run} --shard 0/2").Output),
            second = Run($"{run} --shard 1/2").Output;
        Assert.Equal(Run(run).Output, Run($"merge {first} {Write("1.json", second)} --format json").Output);
        Run($"merge {first} {Write("1.json", second.Replace("call", "put", StringComparison.Ordinal))}").AssertRefused("1.json");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Stored_shards_and_a_stored_fit_still_open(int version)
    {
        JsonNode merged =
                Run($"merge {Stored}/risk-shard-v{version}-0.json {Stored}/risk-shard-v{version}-1.json --format json").Json,
            fresh =
                Run($"risk ~/examples/positions.csv --model {Stored}/fit-inputs-v1.json --ladder-spots 0.01 --format json").Json;
        Assert.All(
            ["value", "vega_per_point"],
            name => Assert.Equal(1, (double)fresh["total"]![name]! / (double)merged["total"]![name]!, 0.01)
        );
    }

    /// <summary>A share loses a known amount on each day, so the tail can be worked out by hand.</summary>
    [Theory]
    [InlineData("90%", 7.0, 8.5)]
    [InlineData("0.875", 7.0, 8.2)]
    [InlineData("0.95", 8.0, 9.0)]
    [InlineData("0.99", 9.0, 9.0)]
    public void The_value_at_risk_and_the_shortfall_are_those_of_the_worst_days(string level, double loss, double shortfall)
    {
        IEnumerable<string> days = Enumerable.Range(0, 20).Select(day => $"d{day},{(7 * day % 20) - 9}%");
        string scenarios = Write("days.csv", $"name,spot_change\n{string.Join('\n', days)}\n");
        Outcome risk = Run($"risk --type stock --quantity 1 {Market} {Bare} --scenarios {scenarios} --var {level}");

        Assert.Equal(loss, (double)risk.Json["var"]!["value_at_risk"]!, 1e-9);
        Assert.Equal(shortfall, (double)risk.Json["var"]!["expected_shortfall"]!, 1e-9);
        Assert.Equal(level == "0.99", risk.Errors.Contains("too few", StringComparison.Ordinal));
    }

    [Fact]
    public void A_value_at_risk_needs_days_and_a_level_below_one()
    {
        Run($"risk {Write("book.csv", Mixed)} {Market} --var 0.99").AssertRefused("--scenarios");
        Run($"risk @/book.csv {Market} --var 99 --scenarios ~/examples/scenarios.csv").AssertRefused("between 0 and 1");
    }

    [Fact]
    public void The_report_says_what_it_is_valued_in_and_gives_one_line_to_one_reason()
    {
        string rows = string.Concat(Enumerable.Range(1, 30).Select(row => $"bad{row},1,put,-1\n"));
        string book = Write("book.csv", $"id,quantity,type,strike\ngood,1e6,call,100\n{rows}");
        string flags = $"--spot 100 --valuation-date 2026-03-02 --maturity 0.5 {Model} {Bare}";
        string report = Run($"risk {book} {flags}").Output;
        JsonNode total = Run($"risk {book} {flags} --format json").Json["total"]!;

        Assert.StartsWith("Risk of the book on 2026-03-02 at a spot of 100 in Heston\n", report);
        Assert.Matches(@"total +1 +\d,\d{3},\d{3} ", report);
        Assert.Matches("30 +bad1, bad2, bad3 and 27 more +strike is -1", report);
        Assert.Equal(100 * (double)total["delta"]!, (double)total["cash_delta"]!, 1e-6);
        Assert.Equal(100 * (double)total["gamma"]!, (double)total["cash_gamma"]!, 1e-6);
        Assert.Equal((double)total["time_decay"]! / 365, (double)total["decay_per_day"]!, 1e-6);
    }

    [Fact]
    public void A_note_about_the_date_of_the_model_file_stands_once()
    {
        JsonNode fit = JsonNode.Parse(File.ReadAllText(Path.Combine(Root, Stored[2..], "fit-inputs-v1.json")))!;
        fit["market"]!["valuation_date"] = "2026-01-16 15:45";
        string book = Write("book.csv", "quantity,type,strike,expiry\n1,put,95,2026-07-17\n1,put,100,2026-07-17\n");
        Outcome risk = Run($"risk {book} --model {Write("fit.json", fit.ToJsonString())} {Bare} --format json");

        Assert.Equal(2, risk.Output.Split("has a time of day").Length);
        Assert.Contains("has a time of day", risk.Errors);
    }

    [Fact]
    public void Quotes_of_a_newer_version_stop_risk_but_not_a_price()
    {
        JsonNode fit = JsonNode.Parse(File.ReadAllText(Path.Combine(Root, Stored[2..], "fit-inputs-v1.json")))!;
        fit["fit_inputs"]!["version"] = 99;
        string put = $"--type put --strike 100 --maturity 0.5 --model {Write("fit.json", fit.ToJsonString())}";

        Assert.Matches(@"^ +price +error_estimate .* type .*\n[0-9.]+ ", Run($"price {put}").Output);
        Run($"risk {put} --quantity 1").AssertRefused("fit.json: the version of fit_inputs is 99");
    }

    [Fact]
    public void A_list_of_sensitivities_gives_those_columns_alone()
    {
        const string Put = $"price --type put --exercise american --strike 100 {Market}";
        Outcome some = Run($"{Put} --sensitivities delta,d_rate");
        Assert.Equal(1, some.Numbers("d_rate")[0] / Run($"{Put} --risk").Numbers("d_rate")[0], 0.02);
        Assert.False(some.Json[0]!.AsObject().ContainsKey("gamma"));
        Run($"{Put} --sensitivities detla").AssertRefused("detla");
    }

    [Fact]
    public void Cash_paid_since_an_earlier_fit_has_its_own_line_also_in_shards()
    {
        string Fit(string name, string date, int spot) =>
            Write(
                name,
                $$"""
                {"format": "heston-model", "version": 1, "v0": 0.05, "kappa": 2, "theta": 0.06, "sigma": 0.5, "rho": -0.7,
                 "market": {"spot": {{spot}}, "valuation_date": "{{date}}", "cash_dividends": [],
                            "curve": [{"maturity": 1, "rate": 0, "dividend": 0}]} }
                """
            );
        string book = Write("book.csv", "quantity,type,strike,expiry\n10,call,90,2026-03-13\n3,stock,,\n");
        string fits = $"--model {Fit("now.json", "2026-03-16", 102)} --since {Fit("then.json", "2026-03-13", 100)}";
        string run = $"risk {book} {fits} {Bare} --format json";
        Outcome whole = Run(run);
        double Part(string name) => (double)whole.Json["explain"]![name]!;
        Assert.Equal([-94, 0, -100, 6], [Part("actual"), Part("time"), Part("cash"), Part("spot")]);
        string Shard(int index) => Write($"{index}.json", Run($"{run} --shard {index}/2").Output);
        Assert.Equal(whole.Output, Run($"merge {Shard(0)} {Shard(1)} --format json").Output);
    }

    [Fact]
    public void A_row_beyond_the_fits_quotes_says_so_if_the_model_matters_to_it()
    {
        string book = Write("book.csv", "type,maturity\ncall,0.01\ncall,0.5\ncall,4\nforward,4\n");
        Outcome outcome = Run($"price {book} --strike 100 --model {Stored}/fit-inputs-v1.json --format json");
        Assert.Collection(
            outcome.Texts("message"),
            message => Assert.Contains("before the fit's first quote", message),
            Assert.Empty,
            message => Assert.Contains("after the fit's last quote", message),
            Assert.Empty
        );
        Assert.Contains("warning: some rows mature", outcome.Errors);
    }
}
