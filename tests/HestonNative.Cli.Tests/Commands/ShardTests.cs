using HestonNative.Data;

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

    /// <summary>Release 1.0.0 wrote these files.</summary>
    [Theory]
    [InlineData("csv")]
    [InlineData("json")]
    public void Stored_shards_of_version_1_still_merge(string format)
    {
        string Stored(int index) => $"~/tests/HestonNative.Cli.Tests/Data/shard-v1-{index}.{format}";
        Outcome merged = Run($"merge {Stored(1)} {Stored(0)}");
        Assert.Equal(0, merged.Code);
        Assert.Matches(@"(?s)\ba\b.*4\.875360.*\bb\b.*6\.113073.*\bc\b.*18\.00520", merged.Output);
        Assert.DoesNotContain("shard", merged.Output);
    }

    private string[] Shards(int count, string flags) =>
        [.. Enumerable.Range(0, count).Select(i => Write($"shard{i}", Run($"{Price} --shard {i}/{count} {flags}").Output))];

    [Fact]
    public void A_digest_and_a_books_notes_do_not_depend_on_the_calls_before()
    {
        string Saved(string name, string text)
        {
            Write(name, text);
            return Path.Combine(Folder, name);
        }

        Setting[] flags =
        [
            new("curve", Saved("curve.csv", "maturity,rate\n1,0.03\n")),
            new("model", Path.Combine(Root, "tests", "HestonNative.Tests", "Data", "model-v1.json")),
        ];
        string path = Saved("book.csv", "type,spot,strike,maturity\nput,100,100,1\n");
        var used = new Settings(flags);
        (Book first, Book second) = (used.ReadBook(path), used.ReadBook(path));
        Assert.Equal(first.Notes, second.Notes);
        Assert.Equal(new Settings(flags).Digest(first), used.Digest(second));
        Assert.NotEqual(new Settings(flags[1..]).Digest(first), used.Digest(second));
    }
}
