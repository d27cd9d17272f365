using System.Diagnostics;

namespace HestonNative.Cli.Tests;

public class PriceCommandTests : CommandTest
{
    private const string Put = $"price --type put --spot 100 --strike 100 --maturity 1 {Model}";

    [Fact]
    public void One_contract_from_flags_gives_a_published_price()
    {
        Outcome outcome = Run(
            "price --type call --spot 100 --strike 100 --maturity 1 --rate 1% --dividend 0.02 --v0 0.04 --kappa 4 --theta 0.25 --sigma 1 --rho -0.5 --greeks --format json"
        );
        Assert.Equal(16.070154917029, outcome.Numbers("price")[0], 1e-9); // Lewis's reference prices
        Assert.Equal(
            ["price", "error_estimate", "method", "status", "message", "delta", "gamma", "vega", "time_decay", "implied_vol"],
            outcome.Json[0]!.AsObject().Select(pair => pair.Key).TakeLast(10)
        );
    }

    [Fact]
    public void Risk_adds_its_columns_in_order_and_leaves_them_empty_on_a_bad_row()
    {
        string book = Write("book.csv", "exercise,rho\neuropean,\namerican,\neuropean,2\n");
        Outcome outcome = Run(
            $"price {book} --type put --spot 90 --strike 100 --maturity 2 --rate 0.06 --v0 0.0625 --kappa 1 --theta 0.0625 --sigma 0 --rho 0 --risk --format json"
        );
        Assert.Equal(["ok", "ok", "error"], outcome.Texts("status"));
        Assert.Equal(
            "implied_vol d_v0 d_kappa d_theta d_sigma d_rho d_rate d_dividend vanna volga american_vol".Split(' '),
            outcome.Json[0]!.AsObject().Select(pair => pair.Key).TakeLast(11)
        );
        double Cell(int row, string name) => outcome.Json[row]![name]!.GetValue<double>();

        // Black and Scholes's vega is 2σ times the sum of these two, and the dividend's effect is −S T delta.
        double d1 = (Math.Log(0.9) + 0.12 + 0.0625) / Math.Sqrt(0.125);
        Assert.Equal(90 * Math.Exp(-d1 * d1 / 2) / Math.Sqrt(Math.PI), 0.5 * (Cell(0, "d_v0") + Cell(0, "d_theta")), 1e-6);
        Assert.Equal(-90 * 2 * Cell(0, "delta"), Cell(0, "d_dividend"), 1e-8);
        Assert.Equal(0.298, Cell(1, "implied_vol"), 1e-3);
        Assert.Equal(0.25, Cell(1, "american_vol"), 1e-4);
        Assert.Null(outcome.Json[0]!["american_vol"]);
        Assert.Null(outcome.Json[2]!["d_v0"]);
    }

    [Fact]
    public void A_bad_row_gets_its_reason_and_the_others_are_priced()
    {
        string book = Write(
            "book.csv",
            "id,type,strike,rho,exercise\na,put,100,,\nb,put,100,1.5,\nc,straddle,100,,\nd,put,100,5,,0\ne,digital-put,100,,american\nf,call,90,0.1,\n"
        );
        Outcome outcome = Run($"price {book} --spot 100 --maturity 1 {Model} --format json");
        Assert.Equal(1, outcome.Code);
        Assert.Equal(["ok", "error", "error", "error", "error", "ok"], outcome.Texts("status"));
        Assert.Equal(["a", "b", "c", "d", "e", "f"], outcome.Texts("id"));
        Assert.EndsWith("book.csv, row 3: rho is 1.5; it must be from -1 to 1", outcome.Texts("message")[1]);
        Assert.Contains("6 cells but the header has 5", outcome.Texts("message")[3]);
        Assert.Null(outcome.Json[1]!["price"]);
    }

    [Fact]
    public void Users_text_stays_text_and_their_columns_are_kept()
    {
        string output = Run(
            $"price {Write("book.csv", "=name,price,strike,rho\n\"=SUM(A1,\"\"x\"\")\",@old,100,-0.7\n")} --type put --spot 100 --maturity 1 {Model} --format csv"
        ).Output;
        Assert.StartsWith(
            "'=name,input_price,strike,rho,price,error_estimate,method,status,message\n\"'=SUM(A1,\"\"x\"\")\",'@old,100,-0.7,",
            output
        );
    }

    [Fact]
    public void A_curve_gives_a_european_its_zero_rates() =>
        Assert.Equal(
            Run($"{Put} --rate 0.038 --dividend 0.013 --format json").Numbers("price")[0],
            Run($"{Put} --curve ~/examples/curve.csv --format json").Numbers("price")[0],
            1e-12
        );

    [Theory]
    [InlineData("maturity,rate\n0.25,0.5\n1,0.75\n", "--rate-unit")]
    [InlineData("maturity,rate\n7,0.04\n90,0.05\n", "--maturity-unit")]
    [InlineData("maturity,rate (par)\n1,0.04\n", "par rates")]
    public void A_curve_that_is_probably_misread_is_not_used_in_silence(string text, string words) =>
        Assert.Contains(words, Run($"{Put} --curve {Write("curve.csv", text)}").Errors);

    [Fact]
    [Trait("Needs", "NativeSpeed")]
    public void Out_plots_the_surface_and_the_boundary()
    {
        Assert.Equal(0, Run($"{Put} --rate 0.05 --exercise american --tolerance 1e-3 --out @/plots").Code);
        Assert.Equal(
            ["boundary.csv", "boundary.png", "prices.csv", "surface.png"],
            Directory.GetFiles(Path.Combine(Folder, "plots")).Select(Path.GetFileName).Order()
        );
        Assert.All(
            Read("plots/boundary.csv").Split('\n')[1..^1],
            line => Assert.InRange(double.Parse(line.Split(',')[2], null), 50, 100)
        );
    }

    [Theory]
    [InlineData("--rate 5", "5% is 0.05")]
    [InlineData("--tolerance 0", "tolerance is 0")]
    [InlineData("--threads 0", "threads is 0")]
    [InlineData("--backend gpu", "one of auto, native, umfpack, managed")]
    [InlineData("--lapack nowhere.so", "nowhere.so")]
    [InlineData("--colour red", "no flag --colour")]
    [InlineData("--exercise bermudan", "exercise_times is missing")]
    [InlineData("--exercise-times 0.5", "exercise is not bermudan")]
    [InlineData("--knock in", "both empty")]
    [InlineData("--method fourier --upper-barrier 120", "fourier does not support a barrier")]
    [InlineData("--shard 3/3", "I from 0")]
    [InlineData("--rom ~/examples/book.csv", "book.csv: it is not a trained model")]
    [InlineData("--rate 0.01 --curve ~/examples/curve.csv", "drop one")]
    public void Bad_arguments_exit_2_and_name_the_cause(string flags, string words) => Run($"{Put} {flags}").AssertRefused(words);

    [Fact]
    public void Standard_input_works_in_any_locale()
    {
        Outcome outcome = RunProcess(
            $"price - {Model} --format csv",
            "type,spot,strike,maturity\nput,100,100,1\n",
            ("LC_ALL", "de_DE.UTF-8")
        );
        Assert.EndsWith(Run($"{Put} --format csv").Output.Split("-0.7,")[1], outcome.Output);
    }

    [Fact]
    public void A_named_back_end_that_is_absent_is_an_error() =>
        RunProcess($"{Put} --backend umfpack", "", ("HESTON_UMFPACK", "no-such-library"))
            .AssertRefused("apt-get install libumfpack5");

    [SkippableFact]
    public void The_managed_back_end_loads_no_numerical_library()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        Outcome outcome = RunProcess("study digital --nv 4 --nx 8 --backend managed --format json", "", ("LD_DEBUG", "libs"));
        Assert.Equal("""{"sparse":"managed","dense":"managed"}""", outcome.Json["backend"]!.ToJsonString());
        Assert.Contains("libc.so", outcome.Errors);
        Assert.DoesNotMatch("hestonlu|umfpack|blas|mkl_rt|libSkiaSharp", outcome.Errors);
    }

    [SkippableFact]
    public void A_signal_stops_the_work_and_leaves_an_earlier_file_whole()
    {
        Skip.If(OperatingSystem.IsWindows());
        Write("model.rom", "earlier");
        using Process training = Start("train --exercise american --out @/model.rom");
        Thread.Sleep(1500);
        Process.Start("sh", ["-c", $"kill -TERM {training.Id}"]).WaitForExit();
        training.WaitForExit();
        Assert.NotEqual(0, training.ExitCode);
        Assert.Equal("earlier", Read(Path.GetFileName(Assert.Single(Directory.GetFiles(Folder)))));
    }
}
