using System.Diagnostics;

namespace HestonNative.Cli.Tests;

/// <summary>Pipes, links, limits and missing parts, most of them through a shell in which "heston" is the program.</summary>
public class FileFaultTests : CommandTest
{
    [Fact]
    public void A_damaged_start_up_profile_is_replaced_and_changes_no_result()
    {
        const string Put = $"price {Model} --type put --spot 100 --strike 100 --maturity 1";
        string profile = Path.Combine(AppContext.BaseDirectory, "price.jitprofile");
        File.WriteAllText(profile, "damaged");
        Launch = OnRuntime;
        Assert.Equal(Run(Put), RunProcess(Put));
        Assert.True(Environment.ProcessorCount == 1 || File.ReadAllText(profile) != "damaged");
    }

    private const string Put = $"price --type put --spot 100 --strike 100 --maturity 1 {Model}",
        Train = "train --range sigma=0.4 --range kappa=2 --range rho=-0.5 --range theta=0.04 --tolerance 1e-2";

    [SkippableTheory]
    [InlineData("--curve", "maturity,rate\\n1,0.0%s\\n")]
    [InlineData("--model", """{"v0": 0.0%s, "kappa": 2, "theta": 0.05, "sigma": 0.5, "rho": 0}""")]
    public void Shards_whose_files_came_through_pipes_merge_only_if_those_agreed(string flag, string contents)
    {
        Write("book.csv", "maturity\n1\n2\n");
        string Shard(int index, int digit) =>
            $"heston price book.csv --type put --spot 1 --strike 1 {(flag == "--curve" ? Model : "")} {flag} <(printf '{contents}' {digit}) --shard {index}/2 >{index}{digit}.csv";
        Assert.Equal(0, Shell($"{Shard(0, 3)} && {Shard(1, 3)} && {Shard(1, 4)}").Code);
        Assert.Equal(0, Run("merge @/03.csv @/13.csv").Code);
        Run("merge @/03.csv @/14.csv").AssertRefused("does not match");
    }

    [SkippableFact]
    public void A_slurm_task_that_fails_leaves_no_shard_of_an_earlier_run()
    {
        Shell(
            $"mkdir shards; touch shards/shard-{{0,1,2}}.csv; HESTON=/no/such/program SLURM_ARRAY_TASK_ID=0 bash '{Root}/examples/price.sbatch' 2 book.csv shards"
        );
        Assert.Equal(["shard-1.csv"], Directory.GetFiles(Path.Combine(Folder, "shards"), "*.csv").Select(Path.GetFileName));
    }

    [SkippableFact]
    public void A_link_and_a_pipe_are_written_through()
    {
        Write("real.rom", "earlier");
        Outcome outcome = Shell(
            $"ln -s real.rom link.rom; mkfifo pipe; cat pipe >copy.rom & heston {Train} --out link.rom && heston {Train} --out pipe && wait && test -L link.rom -a -p pipe"
        );
        Assert.True(outcome.Code == 0, outcome.Errors);
        Assert.StartsWith("HESTONRM", Read("real.rom"));
        Assert.Equal(Read("real.rom"), Read("copy.rom"));
    }

    [Fact]
    public void A_run_that_is_stopped_between_its_files_leaves_all_the_earlier_ones()
    {
        using var stop = new CancellationTokenSource();
        Write("model.json", "earlier");
        using (var files = new Reports.OutputFiles("", stop.Token))
        {
            files.WriteText(Path.Combine(Folder, "model.json"), writer => writer.Write("later"));
            stop.Cancel();
            Assert.Throws<OperationCanceledException>(() => files.Commit());
        }

        Assert.Equal("earlier", Read(Path.GetFileName(Assert.Single(Directory.GetFiles(Folder)))));
    }

    [Fact]
    public void What_a_killed_run_left_is_removed_but_not_what_a_living_one_is_writing()
    {
        using var living = new Reports.OutputFiles("", CancellationToken.None);
        living.WriteText(Path.Combine(Folder, "other.txt"), writer => writer.Write("whole"));
        Write("prices.csv.abcdefgh.ijk.heston-tmp", "cut off");
        Assert.Equal(0, RunProcess($"{Put} --out @/").Code);
        living.Commit();
        Assert.Equal(["other.txt", "prices.csv", "surface.png"], Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
    }

    [SkippableTheory]
    [InlineData("--rate 5", 2)]
    [InlineData("--curve <(printf 'maturity,rate\\n1,0.03\\n')", 0)]
    public void A_full_standard_error_leaves_the_exit_code_as_it_is(string flags, int code) =>
        Assert.Equal(code, Shell($"heston {Put} {flags} 2>/dev/full").Code);

    [SkippableTheory]
    [InlineData(">prices.txt")]
    [InlineData("--out folder >/dev/null")]
    public void A_file_that_outgrows_its_limit_is_a_plain_error(string target)
    {
        Write("book.csv", "strike\n" + string.Concat(Enumerable.Repeat("100\n", 2000)));

        // The runtime's own double mapping of code counts as a file.
        Shell($"trap '' XFSZ; ulimit -f 20; DOTNET_EnableWriteXorExecute=0 heston {Put} book.csv {target}")
            .AssertRefused("larger than the system allows");
    }

    [SkippableFact]
    public void Without_skia_a_plot_is_a_plain_error_and_no_file_is_written()
    {
        Shell(
                $"cp -rs '{AppContext.BaseDirectory}' bin; cp --remove-destination '{AppContext.BaseDirectory}'/heston.dll bin; find bin -name 'libSkiaSharp*' -delete; "
                    + $"dotnet bin/heston.dll {Put} --out plots >/dev/null"
            )
            .AssertRefused("Skia did not load");
        Assert.Empty(Directory.GetFiles(Path.Combine(Folder, "plots")));
    }

    [Theory]
    [InlineData("""{"\ud800": 1}""")]
    [InlineData("""{"format": "\ud800"}""")]
    [InlineData("""{"v0": "\udc00"}""")]
    public void Half_a_unicode_pair_in_a_model_is_a_plain_error(string json) =>
        Run($"{Put} --model {Write("model.json", json)}").AssertRefused("model.json: it is not valid JSON");

    [Fact]
    public void Running_out_of_memory_is_a_plain_error() =>
        RunProcess(
                $"{Put} {Write("book.csv", "strike\n" + string.Concat(Enumerable.Repeat("100\n", 1_000_000)))}",
                "",
                ("DOTNET_GCHeapHardLimit", "4000000")
            )
            .AssertRefused("not enough memory");

    [SkippableTheory]
    [InlineData("pwsh -c './build.ps1 run study digital --nv 4 --nx 8 --modes 2,3 --format csv'", "pod,3,")]
    [InlineData($"pwsh -c 'Get-Content book.csv | ./build.ps1 run {Put} -'", "fourier  ok")]
    [InlineData($"pwsh -File build.ps1 run {Put} - <book.csv", "fourier  ok")]
    public void The_powershell_script_passes_on_lists_and_standard_input(string command, string words)
    {
        Skip.If(Shell("command -v pwsh").Code != 0, "PowerShell is not on this machine");
        Write("book.csv", "strike\n100\n");
        Assert.Contains(
            words,
            Shell(
                $"mkdir src native cmake artifacts; cp '{Root}/build.ps1' .; ln -s '{AppContext.BaseDirectory}' artifacts/bin; touch artifacts/built; {command}"
            ).Output
        );
    }

    private Outcome Shell(string script)
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        return Finish(
            Start(new ProcessStartInfo("bash", ["-c", $"heston() {{ '{string.Join("' '", Launch)}' \"$@\"; }}; {script}"])),
            ""
        );
    }
}
