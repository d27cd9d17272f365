namespace HestonNative.Cli.Tests;

/// <summary>What read prints must mean what its file meant, with no flags left to give.</summary>
public class ReadCommandTests : CommandTest
{
    private const string Files = "~/tests/HestonNative.Cli.Tests/Awkward",
        Today = "--valuation-date 2026-01-16",
        Rates = "--rate 0.03 --dividend 0.01";

    [Theory]
    [InlineData("control.csv", "")]
    [InlineData("control.xls", "")]
    [InlineData("expiry-in-days-short.csv", $"--type call --spot 4000 {Rates}")]
    [InlineData("yfinance-days.csv", Rates)]
    [InlineData("thinkorswim.csv", "")]
    [InlineData("omon-stacked.csv", $"--spot 4000 {Today}")]
    [InlineData("optionmetrics.csv", "--spot 4000")]
    [InlineData("ovdv.csv", $"--spot 4000 {Today}")]
    [InlineData("several-dates.csv", $"--spot 4000 {Today}")]
    [InlineData("schwab.json", "")]
    [InlineData("deribit-coin.csv", Today)]
    [InlineData("fx-delta.csv", "--spot 1.1 --rate 0.04 --dividend 0.02 --delta-type forward")]
    [InlineData("delta-matrix.csv", "--spot 100")]
    [InlineData("stale-last.csv", "--spot 100 --rate 0.03 --dividend 0")]
    [InlineData("one-worthless-quote.csv", "--spot 100")]
    [InlineData("contract-month-cal.csv", "")]
    [InlineData("surface-spot-once.xlsx", "")]
    [InlineData("one-day-expiry-rate.json", Today)]
    [InlineData("dte-in-years.csv", "--spot 500")]
    [InlineData("chinese-t-quote.xlsx", $"--spot 3 {Today}")]
    [InlineData("two-underlyings.xlsx", "--rate 0.04 --dividend 0.01 --range A7:I35 --spot 500")]
    [InlineData("type-plus-minus-one.csv", "--spot 1.25")]
    [InlineData("fx-currency-labels.xlsx", $"--spot 1.25 {Rates}")]
    [InlineData("fx-stacked-tables.xlsx", $"--spot 1.25 {Rates} --range A1:L6")]
    [InlineData("fx-steep-smile.csv", "--spot 90.72 --rate .0171 --dividend .0294 --delta-type spot-premium --butterfly market")]
    [InlineData("chain.json.gz", Today)]
    [InlineData("chain.parquet", Today)]
    public void A_chain_fits_alike_when_read_back_and_can_be_priced(string file, string flags)
    {
        AssertFitsAlike(file, flags);
        Outcome priced = Run($"price {Files}/{file} {flags} {Model} --format json");
        Assert.True(priced.Output.Length > 0, priced.Errors);
        Assert.True(priced.Texts("status").Count(status => status == "ok") >= 6, priced.Errors);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Exercise_and_cash_dividends_are_read_back() =>
        AssertFitsAlike(
            "cash-dividends.csv",
            "--exercise american --spot 100 --rate 0.04 --cash-dividends \"0.08:1 0.33:1 0.58:1 0.83:1\""
        );

    [Theory]
    [InlineData("book-greek-columns.csv", "")]
    [InlineData("book-rd-rf.csv", "")]
    [InlineData("book-sigma-and-xi.csv", "")]
    [InlineData("book-uncached-formula.xlsx", "")]
    [InlineData("book-merged.xlsx", "")]
    [InlineData("book-percent.xlsx", "")]
    [InlineData("book-far-format.xlsx", "")]
    [InlineData("book-several-pairs.csv", $"--spot 1.1 {Today} --where Cross=GBPCHF")]
    [InlineData("book-1904-dates.xlsx", "--type call --spot 100 --strike 100")]
    public void A_book_prices_alike_when_read_back(string file, string flags)
    {
        string[] Prices(string book) =>
            [.. Run($"price {book} {Model} --format json").Json.AsArray().Select(row => $"{row!["status"]} {row["price"]:G12}")];
        Assert.Equal(Prices($"{Files}/{file} {flags}"), Prices(ReadBack(file, flags)));
    }

    [Theory]
    [InlineData("curve-discount.csv", "")]
    [InlineData("curve-several-rates.csv", "--column \"discount=OIS Discount Factor\"")]
    [InlineData("curve-par-by-date.csv", "")]
    [InlineData("curve-per-cent.csv", "")]
    public void A_curve_prices_alike_when_read_back(string file, string flags)
    {
        double Price(string curve) =>
            Run($"price {Model} --type call --spot 100 --strike 100 --maturity 1.7 --curve {curve} --format json")
                .Numbers("price")[0];
        Assert.Equal(Price($"{Files}/{file} {flags} {Today}"), Price(ReadBack(file, $"{flags} {Today}")), 1e-10);
    }

    [Fact]
    public void Each_row_that_was_left_out_has_its_place_and_its_reason()
    {
        string chain = Write(
            "chain.csv",
            "type,strike,maturity,bid,ask\nC,100,1,8,8.2\nC,105,1,6,5\nC,110,1,x,4\nC,115,1,2,2.1\n"
        );
        Outcome read = Run($"read {chain} --spot 100 {Rates} --format json");
        string[] rows = [.. read.Json.AsArray().Select(row => $"{row!["row"]} {row["left_out"]}").Order()];
        Assert.Equal(["2 ", "3 not fitted: with the bid above the ask", "5 "], [rows[0], rows[1], rows[3]]);
        Assert.Matches("^4 .*'x'", rows[2]);
    }

    private string ReadBack(string file, string flags)
    {
        Outcome read = Run($"read {Files}/{file} {flags}");
        Assert.True(read.Code == 0, read.Errors);
        return Write("clean.csv", read.Output);
    }

    private void AssertFitsAlike(string file, string flags)
    {
        Outcome first = Run($"calibrate {Files}/{file} {flags} --format json"),
            second = Run($"calibrate {ReadBack(file, flags)} --format json");
        second.AssertModel(ModelFile.FromJson(first.Output), 1e-5);
        Assert.Equal((int)first.Json["quotes_used"]!, (int)second.Json["quotes_used"]!);
    }
}
