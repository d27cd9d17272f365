using HestonNative.Cli.Commands;
using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Cli.Tests;

/// <summary>An error is typed, and each front end words its remedy.</summary>
public class RemedyTests : CommandTest
{
    [Fact]
    public void One_phrase_is_worded_for_the_shell_and_for_a_program()
    {
        Phrase inner = $"say which with {Remedy.Column("date_order", "Trade date")} or {Remedy.Switch("skip_unreadable")}";
        var error = new InvalidInputException(ErrorCode.Ambiguous, "expiry", $"beside {Phrase.Option("no_vega")}, {inner}");
        error = error.At("book.csv");

        Assert.Equal(
            "book.csv: beside --no-vega, say which with --column \"date_order=Trade date\" or --skip-unreadable",
            error.Phrase.In(Shell.Dialect)
        );
        Assert.Equal(
            "book.csv: beside no_vega, say which with column=date_order=Trade date or skip_unreadable=true",
            error.Message
        );
        Assert.Equal((ErrorCode.Ambiguous, "expiry"), (error.Code, error.Field));
        Assert.Equal([new Remedy("column", "date_order=Trade date")], error.Remedies);
    }

    [Fact]
    public void A_chain_without_a_spot_names_the_option_that_gives_one()
    {
        Write("chain.csv", "type,strike,maturity,implied_vol\ncall,90,1,0.22\ncall,100,1,0.2\ncall,110,1,0.19\n");
        var error = Assert.Throws<InvalidInputException>(() => Chain.Load(Path.Combine(Folder, "chain.csv")));

        Assert.Equal(ErrorCode.Missing, error.Code);
        Assert.Equal([new Remedy("spot")], error.Remedies);
        Run("calibrate @/chain.csv").AssertRefused("chain.csv --spot SPOT");
    }

    [Fact]
    public void A_retry_replaces_a_single_flag_and_adds_to_a_repeated_one() =>
        Assert.Equal(
            "heston read 'a$.csv' --column a=1 --range A3:K9 --column b=2",
            Shell.Retry(["read", "a$.csv", "--range=A1:B2", "--column", "a=1"], [new("range", "A3:K9"), Remedy.Column("b", "2")])
        );
}
