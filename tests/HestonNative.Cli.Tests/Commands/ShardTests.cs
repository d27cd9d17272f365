namespace HestonNative.Cli.Tests;

public class ShardTests : CommandTest
{
    private const string Rows =
        "note,type,exercise,strike,maturity,lower_barrier,knock\n\"two\nlines, \"\"quoted\"\"\",put,american,100,1,,\n=x,call,,90,0.5,,\n"
        + "bad,put,,-1,1,,\n,put,american,110,1,,\né,put,,95,0.5,80,in\n,call,,105,2,,\n";

    private string Price =>
        $"price {Write("book.csv", Rows)} --spot 100 --rate 0.04 {Model} --tolerance 1e-3 --method pde --greeks";

    [Theory]
    [InlineData("csv", 1)]
    [InlineData("csv", 3)]
    [InlineData("csv", 6)]
    [InlineData("json", 2)]
    [InlineData("json", 6)]
    public void Merged_shards_equal_one_run_byte_for_byte(string format, int count)
    {
        Outcome whole = Run($"{Price} --format {format}"),
            merged = Run($"merge {string.Join(' ', Enumerable.Reverse(Shards(count, $"--format {format} --threads 1")))}");
        Assert.Equal((whole.Code, whole.Output), (merged.Code, merged.Output));
    }

    [Fact]
    public void Rows_that_share_a_solve_stay_together() =>
        Assert.Equal(["100", "110"], Run($"{Price} --shard 0/5 --format json").Texts("strike"));

    [Fact]
    public void Missing_doubled_mismatched_and_damaged_shards_are_refused()
    {
        string[] shards = Shards(3, "");
        Run($"merge {shards[0]} {shards[2]}").AssertRefused("missing: shard 1/3");
        Run($"merge {shards[0]} {shards[0]} {shards[2]}").AssertRefused("shard 0/3 is given twice");
        Run($"merge {shards[0]} {shards[1]} {Write("other", Run($"{Price} --shard 2/3 --dividend 0.01").Output)}")
            .AssertRefused("does not match");
        Run($"merge {shards[0]} {Write("cut", Read("shard1")[..^1])} {shards[2]}").AssertRefused("cut off");
        string edited = Write("edited", Read("shard1").Replace(",90,", ",91,", StringComparison.Ordinal));
        Run($"merge {shards[0]} {edited} {shards[2]}").AssertRefused("was edited");
        Run("merge @/book.csv").AssertRefused("not the csv or json output");
    }

    [Fact]
    public void Shards_match_by_the_contents_of_their_files_and_not_by_their_paths()
    {
        string first = Write("0", Run($"{Price} --holidays {Write("a.csv", "date\n2026-12-25\n")} --shard 0/2").Output);
        string Second(string day) => Write("1", Run($"{Price} --holidays {Write("b.csv", $"date\n{day}\n")} --shard 1/2").Output);

        Assert.Contains("price", Run($"merge {first} {Second("2026-12-25")}").Output);
        Run($"merge {first} {Second("2026-12-24")}").AssertRefused("does not match");
    }

    /// <summary>On Linux, .NET aborts when it first needs OpenSSL and cannot use it.</summary>
    [SkippableFact]
    public void A_run_of_risk_and_the_merge_of_its_shards_load_no_OpenSSL()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        (string, string) trace = ("LD_DEBUG", "files");
        Outcome shard = RunProcess($"risk --type put --spot 100 --strike 100 --maturity 1 {Model} --shard 0/1", "", trace);
        Outcome merged = RunProcess($"merge {Write("risk.json", shard.Output)} --out @/out", "", trace);

        Assert.Equal((0, 0), (shard.Code, merged.Code));
        Assert.Contains("libc.so", merged.Errors);
        Assert.DoesNotContain("libssl", shard.Errors + merged.Errors);
    }

    [Theory]
    [InlineData("csv", 1)]
    [InlineData("json", 1)]
    [InlineData("csv", 2)]
    [InlineData("json", 2)]
    public void Stored_shards_still_merge(string format, int version)
    {
        string Stored(int index) => $"~/tests/HestonNative.Cli.Tests/Data/shard-v{version}-{index}.{format}";
        Outcome merged = Run($"merge {Stored(1)} {Stored(0)}");
        Assert.Equal(0, merged.Code);
        Assert.Matches(@"(?s)\ba\b.*4\.875360.*\bb\b.*6\.113073.*\bc\b.*18\.00520", merged.Output);
        Assert.DoesNotContain("shard", merged.Output);
    }

    private string[] Shards(int count, string flags) =>
        [.. Enumerable.Range(0, count).Select(i => Write($"shard{i}", Run($"{Price} --shard {i}/{count} {flags}").Output))];
}
