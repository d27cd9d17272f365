using System.Text;

namespace HestonNative.Cli.Tests;

/// <summary>Made-up numbers in the layouts of real downloads. Each file was made from a known model.</summary>
public class AwkwardFileTests : CommandTest
{
    private const string Files = "~/tests/HestonNative.Cli.Tests/Awkward",
        Today = "--valuation-date 2026-01-16",
        Sterling = "--spot 1.25 --rate 0.03 --dividend 0.01",
        TwoYearCall =
            $"price --v0 0.05 --kappa 2 --theta 0.06 --sigma 0.6 --rho -0.7 --type call --spot 100 --strike 100 --maturity 2 {Today} --format json",
        BookModel = "--v0 0.04 --kappa 2 --theta 0.05 --sigma 0.5 --rho -0.7 --format json";

    [Theory]
    [InlineData("control.csv", "", "valuation_date from 'quote_date'")]
    [InlineData("control.xls", "", "valuation_date from 'quote_date'")]
    [InlineData("expiry-in-days-short.csv", "--type call --spot 4000 --rate 0.03 --dividend 0.01", "maturities are days")]
    [InlineData("yfinance-days.csv", "--rate 0.03 --dividend 0.01", "maturities are days")]
    [InlineData("thinkorswim.csv", "", "2 quotes a row")]
    [InlineData("omon-stacked.csv", $"--spot 4000 {Today}", "symbol from 'Ticker'")]
    [InlineData("optionmetrics.csv", "--spot 4000", "divided by 1000")]
    [InlineData("ovdv.csv", $"--spot 4000 {Today}", "forward from 'ImpFwd'")]
    [InlineData("several-dates.csv", $"--spot 4000 {Today}", "only 2026-01-16 was used")]
    [InlineData("schwab.json", "", "rate is in per cent")]
    public void Each_layout_of_one_chain_gives_its_model_and_says_what_was_understood(string file, string flags, string words)
    {
        Outcome fit = Calibrate(file, flags);
        fit.AssertModel(new(0.04, 1.5, 0.06, 0.6, -0.7), 0.002);
        Assert.Contains(words, fit.Errors);
        Assert.InRange(fit.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length, 2, 3);
    }

    [Theory]
    [InlineData("contract-month-cal.csv", "")]
    [InlineData("surface-spot-once.xlsx", "")]
    [InlineData("one-day-expiry-rate.json", Today)]
    [InlineData("dte-in-years.csv", "--spot 500")]
    [InlineData("dte-in-years.csv", "--spot 500 --maturity-unit years")]
    [InlineData("chinese-t-quote.xlsx", $"--spot 3 {Today}")]
    [InlineData("two-underlyings.xlsx", "--rate 0.04 --dividend 0.01 --range A7:I35 --spot 500")]
    [InlineData("two-underlyings.xlsx", "--rate 0.04 --dividend 0.01 --range A37:I61 --spot 25")]
    [InlineData("type-plus-minus-one.csv", "--spot 1.25")]
    [InlineData("fx-currency-labels.xlsx", Sterling)]
    [InlineData("fx-stacked-tables.xlsx", $"{Sterling} --range A1:L6")]
    [InlineData("chain.json.gz", Today)]
    [InlineData("chain.parquet", Today)]
    public void Each_chain_of_a_second_model_gives_it(string file, string flags)
    {
        Outcome fit = Calibrate(file, flags);
        fit.AssertModel(new(0.05, 2, 0.06, 0.6, -0.7), 0.02);
        Assert.InRange((double)fit.Json["rmse_vol_points"]!, 0, 0.1);
    }

    [Theory]
    [InlineData("two-underlyings.xlsx", "--rate 0.04 --dividend 0.01", "--range A7:I35 or --range A37:I61")]
    [InlineData("fx-stacked-tables.xlsx", Sterling, "holds 3 tables")]
    public void Several_tables_on_a_sheet_are_named_by_their_ranges(string file, string flags, string words) =>
        Calibrate(file, flags).AssertRefused(words);

    [Theory]
    [InlineData("curve-discount.csv", "", 1e-3)]
    [InlineData("curve-several-rates.csv", "--column \"discount=OIS Discount Factor\"", 1e-3)]
    [InlineData("curve-par-by-date.csv", "", 0.02)]
    [InlineData("curve-per-cent.csv", "", 1e-3)]
    public void Each_curve_gives_one_price(string file, string flags, double within) =>
        Assert.Equal(15.848, Run($"{TwoYearCall} --curve {Files}/{file} {flags}").Numbers("price")[0], within);

    [Fact]
    public void Several_curves_are_asked_about() =>
        Run($"{TwoYearCall} --curve {Files}/curve-several-rates.csv").AssertRefused("discount=OIS Discount Factor");

    [Fact]
    public void One_spot_for_several_currency_pairs_is_refused() =>
        Run($"price {Files}/book-several-pairs.csv {BookModel} --spot 1.1 {Today}").AssertRefused("--where Cross=GBPCHF");

    [Fact]
    public void Day_numbers_count_from_the_workbooks_own_epoch()
    {
        const string Call = $"{BookModel} --type call --spot 100 --strike 100";
        Assert.Equal(
            Run($"price {Call} {Today} --expiry 2026-12-18").Numbers("price"),
            Run($"price {Files}/book-1904-dates.xlsx {Call}").Numbers("price")
        );
    }

    [Fact]
    public void Json_may_start_with_a_comment()
    {
        string json = File.ReadAllText(Path.Combine(Root, "tests", "HestonNative.Cli.Tests", "Awkward", "schwab.json"));
        Run($"calibrate {Write("chain.json", $"// exported today\n{json}")} --format json")
            .AssertModel(new(0.04, 1.5, 0.06, 0.6, -0.7), 0.002);
    }

    [Fact]
    public void Prices_in_coin_are_against_each_expirys_forward()
    {
        Outcome fit = Calibrate("deribit-coin.csv", Today);
        fit.AssertModel(new(0.3, 2, 0.4, 1.2, -0.2), 0.02);
        Assert.Contains("the spot, 60000,", fit.Errors);
    }

    [Fact]
    public void Risk_reversals_and_butterflies_give_their_model()
    {
        Outcome fit = Calibrate(
            "fx-delta.csv",
            "--spot 1.1 --rate 0.04 --dividend 0.02 --delta-type forward --atm delta-neutral --butterfly smile"
        );
        fit.AssertModel(new(0.008, 1.5, 0.012, 0.25, -0.3), 0.002);
    }

    [Fact]
    public void The_rows_of_a_delta_matrix_are_not_strikes()
    {
        Outcome fit = Calibrate("delta-matrix.csv", "--spot 100");
        Assert.Contains("by spot delta", fit.Errors);
        Assert.InRange((double)fit.Json["rmse_vol_points"]!, 0, 0.5);
        Assert.InRange((double)fit.Json["rho"]!, -0.6, -0.2);
    }

    [Fact]
    public void Stale_last_prices_are_set_aside()
    {
        Outcome fit = Calibrate("stale-last.csv", "--spot 100 --rate 0.03 --dividend 0");
        Assert.Equal(0.6, (double)fit.Json["sigma"]!, 0.1);
        Assert.Equal(-0.7, (double)fit.Json["rho"]!, 0.1);
        Assert.NotNull(fit.Json["quotes_skipped"]!["stale_in_the_money"]);
    }

    [Fact]
    public void Cash_dividends_are_fitted_and_their_early_exercise_is_no_outlier()
    {
        Outcome fit = Calibrate(
            "cash-dividends.csv",
            "--exercise american --spot 100 --rate 0.04 --cash-dividends \"0.08:1 0.33:1 0.58:1 0.83:1\""
        );
        fit.AssertModel(new(0.04, 2, 0.05, 0.6, -0.7), 0.01);
        Assert.Null(fit.Json["quotes_skipped"]!["outlier"]);
    }

    [Fact]
    public void A_worthless_quote_does_not_spoil_a_perfect_fit()
    {
        Outcome fit = Calibrate("one-worthless-quote.csv", "--spot 100");
        Assert.InRange((double)fit.Json["rmse_vol_points"]!, 0, 0.01);
        Assert.DoesNotContain("iteration limit", fit.Errors);
    }

    [Theory]
    [InlineData("book-greek-columns.csv", 145.736, "'Theta' was taken for a Greek")]
    [InlineData("book-rd-rf.csv", 145.736, "dividend from 'rf'")]
    [InlineData("book-sigma-and-xi.csv", 145.736, "sigma from 'xi', rho; this overrides")]
    [InlineData("book-merged.xlsx", 6.0845, "not used: id")]
    [InlineData("book-percent.xlsx", 5.7934, "in per cent")]
    [InlineData("book-far-format.xlsx", 6.0845, "not used: id")]
    public void Each_book_gives_its_price(string file, double price, string words)
    {
        Outcome priced = Run($"price {Files}/{file} {BookModel}");
        Assert.All(priced.Numbers("price"), found => Assert.Equal(1, found / price, 1e-5));
        Assert.Contains(words, priced.Errors);
    }

    [Fact]
    public void A_formula_without_a_stored_value_is_an_error_that_names_its_cell()
    {
        Outcome priced = Run($"price {Files}/book-uncached-formula.xlsx {BookModel}");
        Assert.Equal(["ok", "error", "error"], priced.Texts("status"));
        Assert.Contains("formula in F3", priced.Texts("message")[1]);
    }

    [Theory]
    [InlineData("schwab.json", "utf-16", true)]
    [InlineData("schwab.json", "utf-16BE", true)]
    [InlineData("schwab.json", "utf-8", true)]
    [InlineData("thinkorswim.csv", "utf-32", true)]
    public void Another_encoding_reads_alike(string file, string name, bool marked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        string text = File.ReadAllText(Path.Combine(Root, Files[2..], file)).ReplaceLineEndings("\r\n");
        File.WriteAllBytes(Path.Combine(Folder, file), [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
        Assert.Equal(Run($"calibrate {Files}/{file} --format csv").Output, Run($"calibrate @/{file} --format csv").Output);
    }

    private Outcome Calibrate(string file, string flags) => Run($"calibrate {Files}/{file} {flags} --format json");
}
