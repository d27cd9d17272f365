namespace HestonNative.Cli.Tests;

/// <summary>A folder that is written to again loses our stale files, and no others.</summary>
public class ReusedFolderTests : CommandTest
{
    private const string Price =
        $"price --type put --spot 100 --strike 100 --maturity 0.5 --rate 0.05 {Model} --tolerance 1e-3 --out @/out";

    private IEnumerable<string?> Names => Directory.GetFiles(Path.Combine(Folder, "out")).Select(Path.GetFileName).Order();

    [Fact]
    public void What_the_last_run_wrote_goes_unless_the_user_changed_it()
    {
        Run($"{Price} --exercise american");
        Assert.Equal(["boundary.csv", "boundary.png", "prices.csv", "surface.png"], Names);
        Write("out/boundary.csv", Read("out/boundary.csv") + "my remark\n");
        Write("out/surface_2.png", "mine");

        Run(Price);
        Assert.Equal(["boundary.csv", "prices.csv", "surface.png", "surface_2.png"], Names);
    }

    [Fact]
    public void A_list_of_version_1_still_tells_which_files_are_ours()
    {
        string fixtures = Path.Combine(Root, "tests", "HestonNative.Cli.Tests", "Data");
        Directory.CreateDirectory(Path.Combine(Folder, "out", ".heston"));
        File.Copy(Path.Combine(fixtures, "files-v1.txt"), Path.Combine(Folder, "out", ".heston", "price.txt"));
        File.Copy(Path.Combine(fixtures, "files-v1-discount.npy"), Path.Combine(Folder, "out", "discount.npy"));
        Write("out/spot.npy", "mine");

        Run(Price);
        Assert.Equal(["prices.csv", "spot.npy", "surface.png"], Names);
    }

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void A_fit_without_a_leverage_keeps_none_of_ours_and_another_command_keeps_the_fit()
    {
        const string Fit = "calibrate ~/examples/fx.csv --spot 1.1 --rate 0.04 --dividend 0.02 --out @/out";
        Run($"{Fit} --leverage");
        Assert.Contains("leverage.csv", Names);
        Run(Fit);
        Assert.DoesNotContain("leverage.csv", Names);

        Write("out/leverage.csv", "mine");
        Assert.Contains("may be your own", Run(Fit).Errors);
        Run(Price);
        Assert.Equal("mine", Read("out/leverage.csv"));
        Assert.Contains("model.json", Names);
    }
}
