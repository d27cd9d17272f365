using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;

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
            study["fom"]!.AsObject().Select(pair => pair.Key).Take(6)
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
        Assert.Equal(16, study["roms"]!.AsArray().Count);

        string page = Read("report/report.html");
        string[] figures = Directory.GetFiles(Path.Combine(Folder, "report"), "*.svg");
        Assert.Equal(11, figures.Length);
        Assert.All(figures, figure => Assert.Equal("svg", XDocument.Load(figure).Root!.Name.LocalName));
        Assert.All(figures, figure => Assert.True(File.ReadLines(Path.ChangeExtension(figure, "csv")).Count() > 4));
        string firstPoint = $"pod,2,{study["roms"]![0]!["relative_price_error"]},";
        Assert.Contains(firstPoint, Read("report/price_error.csv"), StringComparison.OrdinalIgnoreCase);
        Assert.Contains("The paper says that speed-ups rise", page);
        Assert.Equal(11, Regex.Count(page, "src=\"data:image/png"));
        Assert.DoesNotMatch("https?:|NaN</", page);
    }

    [Fact]
    public void The_summary_fits_a_screen_and_says_what_a_speed_up_leaves_out()
    {
        Outcome outcome = Run("study european --nv 12 --nx 24");
        Assert.InRange(outcome.Output.Split('\n').Length, 10, 24);
        Assert.Matches("(?s)break-even.*leaves out the full solve", outcome.Output);
        Assert.InRange(Run("study european --nv 12 --nx 24 --format csv").Output.Split('\n').Length, 60, 105);
    }

    [Theory]
    [InlineData("european --spot 100", 100, 100)]
    [InlineData("european --strike 100", 100, 100)]
    [InlineData("butterfly --spot 100", 100, 100)]
    [InlineData("digital --strike 1.1", 1, 1.1)]
    [InlineData("european --maturity 0.083", 1, 1)]
    [InlineData("european --v0 0.04 --kappa 2 --theta 0.04 --sigma 0.5 --rho -0.7", 1, 1)]
    public void One_term_of_your_own_is_enough_for_the_true_price(string arguments, double spot, double strike)
    {
        Outcome outcome = Run($"study {arguments} --modes none --format json");
        JsonNode full = outcome.Json["fom"]!;
        Assert.Equal((spot, strike), ((double)full["spot"]!, (double)full["strike"]!));
        Assert.InRange((double)full["relative_price_error"]!, 0, 0.003);
        Assert.Empty(outcome.Json["warnings"]!.AsArray());
    }

    [Fact]
    public void The_full_model_alone_gives_a_row_for_each_strike_in_every_format()
    {
        const string Study =
            "study european --spot 100 --strike 90,100,110 --nv 4 --nx 16 --scheme sdirk2 --step 0.1 --modes none";
        JsonNode study = Run($"{Study} --format json --out @/report --export @/system").Json;

        Assert.Empty(study["roms"]!.AsArray());
        Assert.Equal([90, 100, 110], study["payoffs"]!.AsArray().Select(row => (double)row!["strike"]!));
        Assert.All(study["payoffs"]!.AsArray(), row => Assert.InRange((double)row!["relative_price_error"]!, 0, 0.01));
        Assert.Equal(4, Run($"{Study} --format csv").Output.TrimEnd().Split('\n').Length);
        Assert.Matches(@"(?m)^ *110 ", Run(Study).Output);
        Assert.Contains("<td>110</td>", Read("report/report.html"));
        Assert.Equal(2, (int)JsonNode.Parse(Read("system/system.json"))!["version"]!);
        Assert.True(File.Exists(Path.Combine(Folder, "system", "stage_loads.npy")));
    }

    [Fact]
    public void A_profile_shows_the_order_of_each_scheme()
    {
        JsonArray rows = Run(
            "profile digital --nv 4 --nx 16 --scheme euler,sdirk2 --step 0.025,0.01,0.005 --modes none --out @/report --format json"
        )
            .Json.AsArray();

        Assert.Equal([0, 0, 1, 0, 0, 2], rows.Select(row => Math.Round((double?)row!["observed_order"] ?? 0)));
        Assert.Contains("sdirk2,0.005,", Read("report/convergence_step.csv"));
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
    [InlineData("european --v0 0.9 --sides paper", "v0 is 0.9")]
    [InlineData("european --vary v0=0.1:0.2", "kappa, theta, sigma, rho, rate, dividend")]
    [InlineData("european --vary kappa=3:1", "high end must be above")]
    [InlineData("european --vary kappa=3", "LOW:HIGH")]
    [InlineData("european --vary rho=-2:0", "rho is -2")]
    [InlineData("european --vary kappa=1:3 --samples 1", "samples is 1")]
    [InlineData("european --vary kappa=1:3 --samples 500 --nv 300 --nx 300", "lower samples")]
    [InlineData("european --samples 4", "needs --vary")]
    [InlineData("european --sampling greedy", "needs --vary")]
    [InlineData("european --modes none --vary kappa=1:3", "cannot go with --modes none")]
    [InlineData("european --strike 1,250", "without commas")]
    [InlineData("european --strike 1,1", "without commas")]
    [InlineData("european --strike 1,2 --payoff \"1:0 2:1\"", "one strike")]
    [InlineData("european --sigma 1.5 --weight-power -0.5", "weight_power is -0.5")]
    [InlineData("european --scheme rk4", "euler, sdirk2, sdirk3")]
    [InlineData("european --train-until 2", "train_until is 2")]
    [InlineData("european --sides natural --v-range 0.01:1", "with natural sides")]
    [InlineData("european --sides natural --kappa 0", "Feller's ratio")]
    [InlineData("european --x-range 1:2", "spot is 1")]
    [InlineData("european --payoff \"1:0 0.5:1\"", "must ascend")]
    [InlineData("european --payoff \"1:0 2:0\" --nv 2 --nx 2", "zero all over")]
    [InlineData("european --payoff call", "SPOT:VALUE")]
    [InlineData("asian", "european, butterfly, digital")]
    public void Nonsense_exits_2_and_names_the_cause(string arguments, string words) =>
        Run($"study {arguments}").AssertRefused(words);

    [Fact]
    public void Unseen_parameters_and_a_forecast_get_rows_and_figures_that_state_their_settings()
    {
        Outcome outcome = Run(
            "study digital --nv 4 --nx 16 --x-range -1:1 --vary sigma=0.3:0.5 --samples 4 --train-until 0.2 --modes 3,6 --out @/report --format csv"
        );
        string[][] lines = [.. outcome.Output.TrimEnd().Split('\n').Select(line => line.Split(','))];
        IEnumerable<string> Column(string name) => lines.Skip(1).Select(cells => cells[Array.IndexOf(lines[0], name)]);

        Assert.Equal([.. Enumerable.Repeat("training", 9), .. Enumerable.Repeat("unseen", 8)], Column("tested_on"));
        Assert.Equal(
            ["16", "sigma=0.3:0.5", "0.2"],
            ((string[])["nx", "vary", "train_until"]).SelectMany(name => Column(name).Distinct())
        );
        Assert.Equal(14, Regex.Count(Read("report/report.html"), "src=\"data:image/png"));
    }

    [Fact]
    public void A_profile_has_a_row_for_each_combination_and_its_meshes_go_in_pairs()
    {
        Outcome profile = Run(
            "profile digital --nv 3,6 --nx 8 16 --degree 1,2 --backend managed --threads 1,2 --out @/report --format json"
        );

        Assert.Equal([3, 3, 3, 3, 6, 6, 6, 6], profile.Numbers("nv"));
        Assert.Equal([144, 144, 288, 288, 576, 576, 1152, 1152], profile.Numbers("dofs"));
        Assert.Equal([1, 2, 1, 2, 1, 2, 1, 2], profile.Numbers("threads"));
        Assert.Equal(
            (double)Run("study digital --nv 6 --nx 16 --degree 2 --format json").Json["fom"]!["price"]!,
            profile.Numbers("price")[^1],
            1e-12
        );
        Assert.All(
            profile.Numbers("factor_megabytes").Zip(profile.Numbers("memory_megabytes")),
            pair => Assert.InRange(pair.First, 1e-3, pair.Second)
        );
        Assert.Equal(7, Regex.Count(Read("report/report.html"), "src=\"data:image/png"));
    }

    /// <summary>A call that is cancelled would exit with 130 if any work had begun.</summary>
    [Theory]
    [InlineData("--nv 48,100000 --nx 96,100000", "100000 × 100000 cells")]
    [InlineData("--nv 4,8 --nx 8,16,32", "go in pairs")]
    [InlineData("--degree 1,9", "degree is 9")]
    [InlineData("--backend managed,gpu", "backend is 'gpu'")]
    public void A_bad_sweep_is_refused_before_it_starts(string flags, string words) =>
        Run($"profile european {flags}", new CancellationToken(canceled: true)).AssertRefused(words);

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
