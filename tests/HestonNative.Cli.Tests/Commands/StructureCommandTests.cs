using System.Globalization;

namespace HestonNative.Cli.Tests;

/// <summary>Asians, forward starts, autocallables and jumps as columns and flags.</summary>
public class StructureCommandTests : CommandTest
{
    private const string Market = $"--spot 100 --rate 0.04 {Model} --tolerance 1e-4 --format json",
        Dated = $"{Market} --strike 100 --start-date 2026-03-18 --valuation-date 2026-03-20 --expiry 2026-09-18",
        Note = "--type autocall --coupon 2% --lower-barrier 70",
        Jumps = "--jump-rate 0.5 --jump-mean -0.1 --jump-vol 0.15";

    private static readonly Dictionary<string, string> Rows =
            new()
            {
                ["European"] = "--type digital-put --strike 100",
                ["American or Bermudan"] = "--type put --strike 100 --exercise american",
                ["Barrier or touch"] = "--type put --strike 100 --lower-barrier 80",
                ["Arithmetic Asian"] = "--type call --strike 100 --average arithmetic --average-times quarterly",
                ["Geometric Asian"] = "--type call --strike 100 --average geometric --average-times quarterly",
                ["Forward start"] = "--type call --strike 1 --strike-time 0.5",
                ["Cliquet or variance swap"] = "--type cliquet --reset-times quarterly --local-cap 0.05",
                ["Autocall"] = $"{Note} --strike 100 --autocall-times quarterly --autocall-level 100 --memory yes",
            },
        Columns =
            new()
            {
                ["Heston"] = "",
                ["pieces and curves"] = "--kappa \"0.3:1 1:3\" --curve ~/examples/curve.csv",
                ["cash dividends"] = "--cash-dividends 0.4:2",
                ["leverage"] = "--leverage ~/examples/leverage.csv",
                ["jumps"] = Jumps,
                ["leverage and jumps"] = $"--leverage ~/examples/leverage.csv {Jumps}",
            };

    [Theory]
    [InlineData("asian", "1e-4")]
    [InlineData("asian", "1e-5")]
    [InlineData("forward", "1e-5")]
    [InlineData("autocall", "1e-4")]
    [InlineData("autocall", "1e-5")]
    [InlineData("bates", "1e-4")]
    [InlineData("bates", "1e-5")]
    public void Reference_prices_are_met(string file, string tolerance)
    {
        Outcome priced = Run($"price ~/tests/HestonNative.Cli.Tests/Data/{file}.csv --tolerance {tolerance} --format json");
        Assert.Equal(0, priced.Code);
        Assert.All(
            priced.Json.AsArray(),
            row =>
            {
                double Cell(string name) => double.Parse(row![name]!.ToString(), CultureInfo.InvariantCulture);
                double unit = file == "autocall" ? 1 : Cell("strike") * (file == "forward" ? Cell("spot") : 1);
                Assert.Equal(
                    Cell("expected"),
                    Cell("price"),
                    double.Parse(tolerance, CultureInfo.InvariantCulture) * unit + Cell("accuracy")
                );
            }
        );
    }

    [Fact]
    public void A_rule_of_resets_runs_from_the_start_and_read_shows_it()
    {
        string book = Write(
            "book.csv",
            "type,strike,reset_times,past_fixings,start_date,expiry\nvariance-swap,0,quarterly,90 95,2025-12-18,2026-09-18\n"
        );
        const string Dates = "2025-12-18 2026-03-18 2026-06-18 2026-09-18";
        const string Today = "--valuation-date 2026-03-20";
        Assert.Equal([Dates], Run($"read {book} {Today} --format json").Texts("reset_times"));
        Assert.Equal(
            Run($"price --type variance-swap --strike 0 --reset-times \"{Dates}\" --past-fixings \"90 95\" {Today} {Market}")
                .Numbers("price"),
            Run($"price {book} {Today} {Market}").Numbers("price")
        );
    }

    [Fact]
    public void Every_cell_of_the_manuals_table_is_true()
    {
        string[][] table =
        [
            .. File.ReadLines(Path.Combine(Root, "docs", "pricing.md"))
                .SkipWhile(line => !line.StartsWith("| contract |", StringComparison.Ordinal))
                .TakeWhile(line => line.Length > 0)
                .Select(line => line.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)),
        ];
        Assert.Equal([.. Rows.Keys, .. Columns.Keys], [.. table[2..].Select(row => row[0]), .. table[0][1..]]);
        Assert.All(
            table[2..],
            row =>
                Assert.All(
                    table[0].Zip(row).Skip(1),
                    cell =>
                    {
                        string book = Write("book.csv", "maturity,spot,v0,theta,sigma,rho\n1,100,0.05,0.06,0.5,-0.7\n"),
                            kappa = cell.First.StartsWith("pieces", StringComparison.Ordinal) ? "" : "--kappa 2 --rate 0.04";
                        Outcome priced = Run(
                            $"price {book} {Rows[row[0]]} {Columns[cell.First]} {kappa} --greeks --tolerance 1e-4 --format json"
                        );
                        Assert.Equal(
                            $"ok {cell.Second}",
                            $"{priced.Texts("status")[0]} {priced.Json[0]!["method"]}".Trim(),
                            ignoreCase: true
                        );
                    }
                )
        );
    }

    [Theory]
    [InlineData(
        "--type put --average arithmetic --past-fixings \"90 95\" --average-times \"2026-01-16 2026-02-20 2026-09-18\"",
        "--type put --average arithmetic --past-fixings \"90 95\" --average-times 2026-09-18"
    )]
    [InlineData(
        "--type put --average geometric --past-fixings \"90 95\" --average-times \"2026-01-16 2026-03-20 2026-09-18\"",
        "--type put --average geometric --past-fixings \"90 95\" --average-times 2026-09-18"
    )]
    [InlineData(
        "--type put --average geometric --past-fixings 90 --average-times \"2026-01-16 2026-03-20 2026-09-18\"",
        "--type put --average geometric --past-fixings \"90 100\" --average-times 2026-09-18"
    )]
    [InlineData(
        $"{Note} --autocall-times \"2026-01-16 2026-06-18 2026-09-18\" --autocall-level \"110 105 95\"",
        $"{Note} --autocall-times quarterly --autocall-level \"105 95\""
    )]
    public void An_aged_trade_is_the_trade_that_is_left(string aged, string left) =>
        Assert.Equal(Run($"price {Dated} {left}").Numbers("price")[0], Run($"price {Dated} {aged}").Numbers("price")[0], 1e-7);

    [Theory]
    [InlineData("--type put --average arithmetic --average-times \"2026-01-16 2026-09-18\"", "past_fixings has only 0")]
    [InlineData("--type put --average-times monthly", "average is not arithmetic or geometric")]
    [InlineData("--type put --average harmonic --average-times monthly", "arithmetic or geometric")]
    [InlineData("--type put --average arithmetic --average-times 2", "after the maturity")]
    [InlineData("--type put --average arithmetic --average-times monthly --exercise american", "not supported")]
    [InlineData("--type digital-put --average geometric --average-times monthly", "not supported")]
    [InlineData("--type put --strike-time 2026-01-16", "give the strike that was set")]
    [InlineData("--type put --strike-time 0.1 --lower-barrier 80", "not supported")]
    [InlineData("--type put --coupon 0.02", "type is not autocall")]
    [InlineData("--type cliquet", "needs reset_times")]
    [InlineData("--type cliquet --reset-times monthly", "past_fixings has 0")]
    [InlineData("--type put --local-cap 0.1", "type is not cliquet")]
    [InlineData("--type autocall", "needs autocall_times")]
    [InlineData($"{Note} --autocall-times quarterly --autocall-level 100 --missed-coupons 2", "no memory")]
    [InlineData($"{Note} --autocall-times \"0.1 0.2 2026-09-18\" --autocall-level \"100 95\"", "one for each of the 3")]
    [InlineData($"{Note} --autocall-times 0.25 --autocall-level 100", "must be the maturity")]
    [InlineData("--type put --jump-rate 1 --jump-mean -0.1", "jump_vol is missing")]
    [InlineData("--type put --jump-mean -0.1 --jump-vol 0.1", "jump_rate is missing")]
    public void Terms_that_do_not_go_together_are_refused(string terms, string words) =>
        Run($"price {Dated} {terms}").AssertRefused(words);

    [Fact]
    public void An_average_price_or_a_bonds_coupon_in_an_ordinary_book_is_left_alone() =>
        Assert.Equal(
            Run($"price {Dated} --type put").Numbers("price"),
            Run($"price {Write("book.csv", "type,average,coupon\nput,n/a,3\n")} {Dated}").Numbers("price")
        );

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void A_fit_with_jumps_gives_the_risk_of_every_kind()
    {
        Assert.Equal(
            0,
            Run(
                "calibrate ~/examples/chain.csv --exercise american --jumps --fix jump_rate=0.1 --fix jump_mean=-0.1 --fix jump_vol=0.1 --out @/fit"
            ).Code
        );
        const string Book = "~/examples/structures.csv --model @/fit/model.json --tolerance 1e-4 --format json";
        Outcome risk = Run($"risk {Book} --ladder-spots=-0.05 --ladder-vols \"0 0.01\" --scenarios ~/examples/scenarios.csv");
        double Value(string flags) =>
            Run($"price {Book} {flags}")
                .Json.AsArray()
                .Sum(row => (double)row!["price"]! * double.Parse(row["quantity"]!.ToString(), CultureInfo.InvariantCulture));
        double Pnl(int step) => (double)risk.Json["ladder"]![step]!["pnl"]!;
        Assert.True(risk.Code == 0 && risk.Errors.Contains("its jumps", StringComparison.Ordinal), risk.Errors);
        Assert.Equal(1, Pnl(0) / (Value("--spot 96.1875") - Value("")), 0.005);
        Assert.Equal(1, (Pnl(1) - Pnl(0)) / (double)risk.Json["total"]!["vega_per_point"]!, 0.5);
    }
}
