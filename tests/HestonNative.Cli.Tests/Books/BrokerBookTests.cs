namespace HestonNative.Cli.Tests;

/// <summary>Books as brokers and desks export them. Each gives its total, or a question whose answer leads to that.</summary>
public class BrokerBookTests : CommandTest
{
    private const string Files = "~/tests/HestonNative.Cli.Tests/Awkward",
        Market = $"{Model} --spot 100 --rate 0.03 --dividend 0.01 --valuation-date 2026-03-13 --format json",
        Plain = "type,strike,expiry,quantity\nput,95,2026-06-19,-300\ncall,105,2026-06-19,200\nstock,,,50\n";

    [Theory]
    [InlineData("book-list-cell.csv", "--quantity 1", 6.6846)]
    [InlineData("book-coupon-a-year.csv", "--quantity 1", 0.9818)]
    [InlineData("book-millions.csv", "", -27_314_047)]
    [InlineData("book-taken-for-chain.csv", "--exercise american", -1240.30)]
    [InlineData("book-two-type-columns.csv", "--exercise american", 264.15)]
    [InlineData("book-stock-leg.csv", "--column quantity=Holding", 97.560)]
    [InlineData("book-symbols-only.csv", "--exercise american", 19_247.78)]
    public void Each_book_gives_its_total(string file, string flags, double total) =>
        Assert.Equal(1, Total($"{Files}/{file} {flags}") / total, 1e-4);

    [Theory]
    [InlineData("book-thousands-points.csv", "", "--decimal comma", "--decimal comma", 54_625)]
    [InlineData("book-levels-per-cent.csv", "--quantity 1", "--level-unit percent", "--level-unit percent", 0.9818)]
    [InlineData("book-list-cell.csv", "", "--quantity 1", "--quantity 1", 6.6846)]
    [InlineData("book-taken-for-chain.csv", "", "--exercise american", "--exercise american", -1240.30)]
    [InlineData("book-long-short.csv", "", "--map expiry:2026-06=YYYY-MM-DD", "--map expiry:2026-06=2026-06-19", -2.185)]
    public void Each_book_in_doubt_gives_its_total_once_its_question_is_answered(
        string file,
        string flags,
        string asked,
        string answer,
        double total
    )
    {
        Risk($"{Files}/{file} {flags}").AssertRefused(asked);
        Assert.Equal(1, Total($"{Files}/{file} {flags} {answer}") / total, 1e-4);
    }

    [Fact]
    public void A_parquet_column_that_cannot_be_read_matters_only_if_it_is_used()
    {
        Risk($"{Files}/book-booleans-v2.parquet --quantity 1").AssertRefused("column 'touched' cannot be read");
        Assert.Equal(0, Risk($"{Files}/book-booleans-v2.parquet --quantity 1 --ignore touched --tolerance 1e-3").Code);
    }

    [Fact]
    public void An_error_in_an_old_workbook_costs_only_its_row_and_leaves_the_booleans_alone()
    {
        Outcome read = Run($"read {Files}/book-error-and-booleans.xls --format json");
        Assert.Equal(["True", "False", "True"], read.Texts("touched"));
        Assert.Equal([false, false, true], read.Texts("left_out").Select(reason => reason.Contains("#N/A")));
    }

    [Fact]
    public void Each_parquet_column_keeps_its_zone_beside_columns_that_cannot_be_read()
    {
        Outcome read = Run($"read {Files}/book-two-zones.parquet --format json");
        Assert.Equal(("2026-01-23", "2026-01-16"), (read.Texts("expiry")[0], read.Texts("valuation_date")[0]));
    }

    [Fact]
    public void Several_tickers_with_their_own_spots_are_warned_of_their_one_model() =>
        Assert.Matches(
            "warning: .*one model",
            Risk(Write("book.csv", "ticker,spot,type,strike,maturity,qty\nA,100,put,95,1,1\nB,20,put,20,1,1")).Errors
        );

    [Fact]
    public void Midnight_in_the_zone_of_a_parquet_file_is_its_date() =>
        Assert.Equal("2026-01-23", Run($"read {Files}/book-zoned-dates.parquet --format json").Texts("expiry")[0]);

    [Fact]
    public void The_levels_of_a_note_may_be_shares_of_its_strike_and_read_back_so()
    {
        string note = Write(
            "note.csv",
            "type,spot,strike,maturity,autocall_times,autocall_level,Coupon p.a.,coupon_level (%),lower_barrier,qty\nautocall,450,450,2y,quarterly,100%,8%,70,65%,1\n"
        );
        Assert.Equal(0.9818, Total($"{note} --column \"coupon=Coupon p.a.\""), 1e-4);
        Assert.Equal(0.9818, Total(Write("clean.csv", Run($"read {note} --column \"coupon=Coupon p.a.\"").Output)), 1e-4);
    }

    [Theory]
    [InlineData("Symbol,Qty\n.ACME260619P95,-3\n.ACME260619C105,2\nACME,50\nAccount Total,49\n\"Prices are delayed.\"", "")]
    [InlineData(
        "Positions as of 4 PM\n\nSymbol,Qty (Quantity),Security Type\nACME 06/19/2026 95.00 P,-3,Option\nACME 06/19/2026 105.00 C,2,Option\nACME,50,Equity\nCash,--,Cash",
        "--multiplier 100"
    )]
    [InlineData("Name,Position,Mult\nACME Jun 19 '26 $95 Put,-3,100\nACME Jun 19 '26 $105 Call,2,100\nACME,50,", "")]
    [InlineData(
        "AssetClass,Put/Call,Strike,Expiry,Side,Quantity,Multiplier\nOPT,P,95,20260619,Short,-3,100\nOPT,C,105,20260619,Long,2,100\nSTK,,,,Long,50,1",
        ""
    )]
    [InlineData(
        "Kind,Side,K,Expiry,Position,Notional (k)\nVanilla,Put,95,2026-06-19,Short,0.3\nVanilla,Call,105,2026-06-19,Long,0.2\nShares,,,,Long,0.05",
        "--column side=Position"
    )]
    [InlineData(
        "type,strike,expiry,Long,Short\nput,95,2026-06-19,100,400\ncall,105,2026-06-19,200,-\nstock,,,50,\nTotal,200,,350,400",
        ""
    )]
    [InlineData(
        "Symbol,Qty\nZED260619P00020000,9\nACME260619P00095000,-3\nZED,7\nACME260619C00105000,2\nACME,50",
        "--where Symbol=ACME"
    )]
    public void Each_layout_of_one_book_gives_its_total(string text, string flags) =>
        Assert.Equal(Total(Write("plain.csv", Plain)), Total($"{Write("book.csv", text)} --exercise european {flags}"), 1e-9);

    [Theory]
    [InlineData("Symbol,Qty\nZED260619P00020000,9\nACME260619P00095000,-3", "--where Symbol=ACME")]
    [InlineData("Wert,type,strike,maturity,qty\nZED,put,20,1,9\nACME,put,95,1,3", "--where Wert=ACME")]
    [InlineData("Class,Symbol,Underlying,Qty\nSTK,ZED,,9\nOPT,ACME260619P00095000,ACME,-3", "--where Symbol=ACME")]
    [InlineData("Symbol,Qty,Detail\nACME260619P00095000,-3,SUMMARY\nACME260619P00095000,-3,LOT", "--where Detail=SUMMARY")]
    [InlineData("type,strike,maturity,qty,State\nput,95,1,3,Open\nput,90,1,3,Closed", "--where State=Open")]
    [InlineData("type,strike,maturity,qty,Plan\ncall,105,1,3,Covered call", "--side SIDE")]
    [InlineData("ticker,type,strike,maturity,qty,premium\nACME,put,95,1,3,2.5", "--multiplier MULTIPLIER")]
    [InlineData("type,strike,maturity,contracts\nput,95,1,3", "--multiplier MULTIPLIER")]
    [InlineData("type,strike,maturity,qty,Kurs,Wert\nput,95,1,3,2.5,750", "--multiplier MULTIPLIER")]
    [InlineData("Symbol,Qty\nBTC-19JUN26-95-P,3", "--multiplier MULTIPLIER")]
    [InlineData("type,strike,maturity,qty,Aktion\nput,95,1,3,Sell to Open\ncall,95,1,3,Buy to Open", "--column side=Aktion")]
    [InlineData("type,strike,maturity,qty,Saldo\nput,95,1,3,-3\ncall,95,1,2,2", "--column quantity=Saldo")]
    [InlineData("type,strike,maturity,Stueck\nput,95,1,-3", "--column quantity=Stueck")]
    [InlineData("type,strike,maturity,qty\nput,95,30,3", "--maturity-unit days")]
    [InlineData(
        "Stand,type,strike,expiry,qty\n2026-03-12,put,95,2026-06-19,3\n2026-03-13,put,95,2026-06-19,3",
        "--where Stand=2026-03-13"
    )]
    public void A_book_that_leaves_its_total_open_ends_with_the_flag_that_settles_it(string text, string advice)
    {
        Outcome refused = Risk($"{Write("book.csv", text)} --exercise european");
        Assert.Equal(2, refused.Code);
        Assert.EndsWith($" {advice}", refused.Errors.Trim());
    }

    [Theory]
    [InlineData("Symbol,Strike,Qty\nACME260619P00095000,90,1", "disagrees")]
    [InlineData("Symbol,Qty\nACME260619P95000,1", "far from the spot")]
    [InlineData("Symbol,Description,Qty\nACME260619P95,,1\nACME,ACME JUN26 FUT,1", "type is missing")]
    public void A_row_that_is_not_understood_is_in_no_total(string text, string words)
    {
        Outcome risk = Risk($"{Write("book.csv", text)} --exercise european");
        Assert.Equal(1, risk.Code);
        Assert.Contains(words, (string)risk.Json["total"]!["unpriced"]![0]!["message"]!);
    }

    [Fact]
    public void A_notional_in_the_second_currency_of_its_pair_is_refused() =>
        Risk(Write("book.csv", "pair,type,strike,maturity,notional,notional ccy\nEURUSD,put,95,1,1000,USD"))
            .AssertRefused("is in USD");

    [Fact]
    public void A_class_of_assets_does_not_outrank_the_type_that_a_flag_gives() =>
        Assert.Equal(
            Total("--type put --strike 95 --maturity 1"),
            Total($"{Write("book.csv", "class,maturity,qty\nEquity,1,1")} --type put --strike 95")
        );

    [Fact]
    public void Filters_and_ignored_columns_serve_each_table_that_has_them()
    {
        string book = Write("book.csv", "desk,type,strike,maturity,qty\na,put,95,1,1\nb,put,95,1,10\nc,put,95,1,100\n"),
            moves = Write(
                "moves.csv",
                "name,set,spot_change,probability\nup,daily,0.1,0.5\ndown,weekly,-0.1,0.5\nTotal,weekly,-0.1,1\n"
            ),
            run = $"{book} --scenarios {moves} --where desk=a --where desk=C --where set=weekly";
        Risk(run).AssertRefused("--ignore probability");
        Outcome risk = Risk($"{run} --ignore probability");
        Assert.Equal([1, 100], risk.Json["rows"]!.AsArray().Select(row => (double)row!["held"]!));
        Assert.Equal("down", (string?)Assert.Single(risk.Json["scenarios"]!.AsArray())!["name"]);
        Risk($"{run} --ignore probability --where dsek=a").AssertRefused("no table has the column 'dsek'");
        Risk($"{book} --where desk=d").AssertRefused("which holds a, b, c");
    }

    private Outcome Risk(string book) => Run($"risk {book} {Market} --no-vega --ladder-spots none");

    private double Total(string book)
    {
        Outcome risk = Risk(book);
        Assert.True(risk.Code == 0, risk.Errors);
        return (double)risk.Json["total"]!["value"]!;
    }
}
