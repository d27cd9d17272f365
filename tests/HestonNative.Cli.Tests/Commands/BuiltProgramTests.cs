namespace HestonNative.Cli.Tests;

/// <summary>A program that is compiled ahead of time could lack code that its plots and readers reach only by reflection.</summary>
public class BuiltProgramTests : CommandTest
{
    [Theory]
    [InlineData("chain.parquet")]
    [InlineData("control.xls")]
    [InlineData("book-percent.xlsx")]
    public void It_reads_each_container_as_the_library_does(string file)
    {
        string command = $"read ~/tests/HestonNative.Cli.Tests/Awkward/{file} --format csv";
        Outcome built = RunProcess(command);
        Assert.True(built.Code == 0, built.Errors);
        Assert.Equal(Run(command).Output, built.Output.ReplaceLineEndings("\n"));
    }

    [Theory]
    [InlineData("study digital --nv 4 --nx 16 --modes 3", "data:image/")]
    [InlineData("calibrate ~/examples/chain.csv --exercise american", "data:image/")]
    [InlineData("risk ~/examples/positions.csv --model ~/tests/HestonNative.Cli.Tests/Data/fit-inputs-v1.json", "by expiry and strike")]
    [Trait("Needs", "NativeSpeed")]
    public void It_writes_a_report_with_figures(string command, string figure)
    {
        Outcome built = RunProcess($"{command} --out @/out");
        Assert.True(built.Code == 0, built.Errors);
        Assert.Contains(figure, Read("out/report.html"));
    }
}
