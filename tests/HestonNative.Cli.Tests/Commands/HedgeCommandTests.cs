using System.Text.Json.Nodes;

namespace HestonNative.Cli.Tests;

/// <summary>The hedge, the smile's dynamics and moved surfaces from the shell.</summary>
public class HedgeCommandTests : CommandTest
{
    private const string Stored = "~/tests/HestonNative.Cli.Tests/Data",
        Fit = $"--model {Stored}/fit-inputs-v1.json --ladder-spots none --format json",
        Book = "type,expiry,strike,quantity,maturity\nput,2026-06-01,93,100,\ncall,2026-10-01,108,-60,\n";

    [Theory]
    [InlineData("model")]
    [InlineData("sticky-strike")]
    public void A_book_with_its_hedge_has_the_risk_that_was_said_to_be_left(string smile)
    {
        JsonNode before = Run($"risk {Write("book.csv", Book)} {Fit} --smile {smile} --hedge 2 --out @/out").Json;
        string hedged = Book + Read("out/risk-hedge.csv").Split('\n', 2)[1];
        JsonNode after = Run($"risk {Write("hedged.csv", hedged)} {Fit} --smile {smile} --hedge 0").Json;

        Assert.Equal("stock", (string?)before["hedge"]![2]!["type"]);
        Assert.Equal((double)before["deltas"]![smile.Replace('-', '_')]!, (double)before["total"]!["delta"]!);
        Assert.Equal(0, (double)after["total"]!["delta"]!, 1e-3);
        Assert.All(
            ["gamma", "vega_per_point", "gross_vega"],
            name => Assert.Equal((double)before["hedged"]![name]!, (double)after["hedged"]![name]!, 1e-3)
        );
    }

    [Fact]
    public void Vega_by_quote_adds_up_to_vega_by_expiry()
    {
        JsonNode risk = Run($"risk {Write("book.csv", Book)} {Fit}").Json;
        ILookup<string?, double> byQuote = risk["vega_by_quote"]!
            .AsArray()
            .ToLookup(quote => (string?)quote!["expiry"], quote => (double)quote!["vega_per_point"]!);

        Assert.NotEmpty(byQuote);
        Assert.All(
            risk["vega_by_expiry"]!.AsArray(),
            expiry => Assert.Equal((double)expiry!["vega_per_point"]!, byQuote[(string?)expiry["expiry"]].Sum(), 1e-9)
        );
    }

    [Fact]
    public void A_level_surface_is_a_parallel_move_and_a_bent_one_is_too_much_for_Heston()
    {
        string moves = Write("moves.csv", "name,vol_change,vol_change:3m:90%,vol_change:1y:1.1\nall,0.01,,\nlevel,,0.01,1%\n");
        string bent = Write("bent.csv", "name,vol_change:1y:95%,vol_change:1y:100%,vol_change:1y:105%\nbent,0,0.02,0\n");
        JsonNode parallel = Run($"risk {Write("book.csv", Book)} {Fit} --scenarios {moves}").Json["scenarios"]!;
        Outcome missed = Run($"risk @/book.csv {Fit} --scenarios {bent}");

        Assert.Equal((double)parallel[0]!["pnl"]!, (double)parallel[1]!["pnl"]!, 1e-6);
        Assert.Equal("", (string?)parallel[1]!["message"]);
        Assert.Contains("does not reprice", (string?)missed.Json["scenarios"]![0]!["message"]);
        Assert.Contains("does not reprice", missed.Errors);
    }

    [Fact]
    public void Shards_merge_into_the_same_hedge()
    {
        string calls = string.Concat(Enumerable.Range(0, 60).Select(i => $"call,2026-08-03,{70 + i},1,\n")),
            moves = Write("moves.csv", "name,vol_change:1y:95%,vol_change:1y:100%\nbent,0,0.02\n"),
            run = $"risk {Write("book.csv", Book + calls)} {Fit} --smile sticky-strike --hedge 3 --scenarios {moves}";
        string Shard(int index) => Write($"{index}.json", Run($"{run} --shard {index}/2").Output);
        Assert.Equal(Run(run).Output, Run($"merge {Shard(1)} {Shard(0)} --format json").Output);
    }

    [Fact]
    public void A_stored_shard_still_gives_its_hedge()
    {
        JsonNode merged = Run($"merge {Stored}/risk-shard-v2-hedge.json --format json").Json,
            fresh = Run($"risk {Write("book.csv", Book)} {Fit} --smile sticky-strike --hedge 1").Json;

        Assert.Equal("sticky-strike", (string?)merged["smile"]);
        Assert.Equal((double)fresh["hedge"]![0]!["strike"]!, (double)merged["hedge"]![0]!["strike"]!);
        Assert.Equal(1, (double)fresh["hedge"]![1]!["quantity"]! / (double)merged["hedge"]![1]!["quantity"]!, 0.01);
    }

    [Theory]
    [InlineData("vol_change:1y:90", "such as vol_change:1y:90%")]
    [InlineData("vol_change:soon:90%", "such as vol_change:1y:90%")]
    [InlineData("vol_change:1y", "such as vol_change:1y:90%")]
    [InlineData("vol_change:1y:90%,vol_change:12m:0.9", "given twice")]
    public void A_column_that_names_no_one_point_is_refused(string columns, string words) =>
        Run($"risk {Write("book.csv", Book)} {Fit} --scenarios {Write("moves.csv", $"name,{columns}\na,0.01\n")}")
            .AssertRefused(words);

    [Theory]
    [InlineData($"{Model} --spot 100 --hedge 2", "a hedge needs the fit's quotes")]
    [InlineData($"{Model} --spot 100 --smile sticky-strike", "a sticky strike needs the fit's quotes")]
    [InlineData($"{Fit} --hedge 2 --no-vega", "a hedge needs the vega")]
    [InlineData($"{Fit} --hedge 51", "hedge is 51")]
    [InlineData($"{Fit} --smile sticky", "sticky-moneyness")]
    public void What_cannot_be_given_is_refused(string flags, string words) =>
        Run($"risk --type put --strike 100 --maturity 1 --quantity 1 {flags}").AssertRefused(words);
}
