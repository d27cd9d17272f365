using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace HestonNative.Cli.Tests;

public class StudyCommandTests : CommandTest
{
    [Fact]
    public void The_json_has_the_documented_names_and_the_report_stands_alone()
    {
        JsonNode study = Run(
            "study butterfly --nv 8 --nx 16 --degree 2 --step 0.05 --modes 2-4,6 --out @/report --format json"
        ).Json;
        Assert.Equal(("butterfly", 8 * 16 * 2 * 6), ((string)study["case"]!, (int)study["fom"]!["dofs"]!));
        Assert.Equal(
            ["dofs", "price", "fourier_price", "assemble_seconds", "factor_seconds", "step_seconds"],
            study["fom"]!.AsObject().Select(pair => pair.Key)
        );
        Assert.Equal(
            [
                "method",
                "modes",
                "price",
                "relative_price_error",
                "relative_frobenius_error",
                "offline_seconds",
                "online_seconds",
                "speedup",
            ],
            study["roms"]![0]!.AsObject().Select(pair => pair.Key).Take(8)
        );
        Assert.Equal(12, study["roms"]!.AsArray().Count);

        string page = Read("report/report.html");
        Assert.Equal(10, Directory.GetFiles(Path.Combine(Folder, "report"), "*.png").Length);
        Assert.Equal(10, Regex.Count(page, "src=\"data:image/png"));
        Assert.DoesNotMatch("https?:|NaN</", page);
    }

    [Fact]
    public void The_summary_fits_a_screen_and_says_what_a_speed_up_leaves_out()
    {
        Outcome outcome = Run("study european --nv 12 --nx 24");
        Assert.InRange(outcome.Output.Split('\n').Length, 10, 24);
        Assert.Matches("(?s)break-even.*leaves out the full solve", outcome.Output);
        Assert.InRange(Run("study european --nv 12 --nx 24 --format csv").Output.Split('\n').Length, 40, 80);
    }

    [Fact]
    public void The_energy_criterion_picks_one_mode_count() =>
        Assert.Single(
            Run("study digital --nv 6 --nx 12 --energy 1e-3 --format json").Json["roms"]!
                .AsArray()
                .Select(run => (int)run!["modes"]!)
                .Distinct()
        );

    [Theory]
    [InlineData("european --rho 1.5", "rho is 1.5")]
    [InlineData("european --step -0.01", "step is -0.01")]
    [InlineData("european --step 0.3", "must divide the maturity")]
    [InlineData("european --nv 100000 --nx 100000", "too large for memory")]
    [InlineData("european --degree 7", "degree is 7")]
    [InlineData("european --modes 0", "modes is '0'")]
    [InlineData("european --v0 0.9", "v0 is 0.9")]
    [InlineData("asian", "european, butterfly, digital")]
    public void Nonsense_exits_2_and_names_the_cause(string arguments, string words) =>
        Run($"study {arguments}").AssertRefused(words);

    [Fact]
    public void Doctor_marks_one_sparse_and_one_dense_library_in_use()
    {
        Outcome doctor = Run("doctor --format json");
        Assert.Equal(["sparse", "dense", "vectors"], doctor.Texts("job").Where((_, i) => doctor.Texts("status")[i] == "in use"));
    }

    [Theory]
    [InlineData("--range kappa=5:1", "high end of kappa")]
    [InlineData("--range speed=1:2", "NAME=VALUE")]
    [InlineData("--type butterfly", "calls and puts")]
    [InlineData("--tolerance 1e-9", "tolerance is")]
    public void Train_refuses_nonsense_before_any_work(string flags, string words) =>
        Run($"train {flags} --out @/model.rom").AssertRefused(words);

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Train_ends_by_saying_what_it_measured()
    {
        Outcome outcome = Run(
            "train --range sigma=0.4:0.5 --range kappa=2 --range rho=-0.5 --tolerance 1e-3 --out @/model.rom --format json"
        );
        Assert.Equal((0, 1.0), (outcome.Code, (double)outcome.Json["answered_share"]!));
        Assert.InRange((double)outcome.Json["measured_error"]!, 1e-8, 1e-3);
        Assert.Equal((double)outcome.Json["speedup"]! > 1, outcome.Json["break_even_prices"] is not null);
        Assert.Matches("worst error of .* pays? for itself", outcome.Errors);
    }
}
