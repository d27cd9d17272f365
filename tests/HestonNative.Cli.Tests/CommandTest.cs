using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using HestonNative.Cli.Commands;

namespace HestonNative.Cli.Tests;

public sealed record Outcome(int Code, string Output, string Errors)
{
    public JsonNode Json => JsonNode.Parse(Output) ?? throw new InvalidOperationException(Errors);

    public double[] Numbers(string column) => [.. Json.AsArray().Select(row => (double)row![column]!)];

    public string[] Texts(string column) => [.. Json.AsArray().Select(row => row![column]!.ToString())];

    /// <summary>Asserts a fit whose parameters are each within a share of a model's.</summary>
    public void AssertModel(HestonModel truth, double share)
    {
        Assert.True(Code == 0, Errors);
        static double[] Values(HestonModel model) => [model.V0, model.Kappa, model.Theta, model.Sigma, model.Rho];
        Assert.All(Values(ModelFile.FromJson(Output)).Zip(Values(truth)), pair =>
            Assert.Equal(1, pair.First / pair.Second, share)
        );
    }

    /// <summary>Asserts exit 2, with a message that has these words and no stack trace.</summary>
    public void AssertRefused(string words)
    {
        Assert.Equal((2, ""), (Code, Output));
        Assert.Contains(words, Errors);
        Assert.DoesNotContain("   at ", Errors);
    }
}

/// <summary>Runs commands with a scratch folder, for which "@/" stands in an argument; "~/" stands for the checkout.</summary>
public abstract class CommandTest : IDisposable
{
    protected const string Model = "--v0 0.05 --kappa 2 --theta 0.06 --sigma 0.5 --rho -0.7";

    internal static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>The words that start the tests' own copy of the program, on the .NET runtime.</summary>
    protected static string[] OnRuntime { get; } = ["dotnet", Path.Combine(AppContext.BaseDirectory, "heston.dll")];

    /// <summary>The words that start the program. It is the one that users get, if build.sh names that.</summary>
    protected string[] Launch { get; set; } =
        Environment.GetEnvironmentVariable("HESTON_PROGRAM") is { } built ? [built] : OnRuntime;

    protected string Folder { get; } = Directory.CreateTempSubdirectory("heston-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string Write(string name, string text, Encoding? encoding = null)
    {
        File.WriteAllText(Path.Combine(Folder, name), text, encoding ?? new UTF8Encoding(false));
        return $"@/{name}";
    }

    protected string Read(string name) => File.ReadAllText(Path.Combine(Folder, name));

    protected Outcome Run(string arguments, CancellationToken cancellation = default)
    {
        using StringWriter output = new() { NewLine = "\n" },
            errors = new();
        int code = App.Run(Split(arguments), new Terminal(output, () => errors, showsBars: false, cancellation));
        return new Outcome(code, output.ToString(), errors.ToString());
    }

    /// <summary>The program as a process of its own, in the scratch folder.</summary>
    protected Process Start(string arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(Launch[0], [.. Launch[1..], .. Split(arguments)]);
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        return Start(start);
    }

    protected Process Start(ProcessStartInfo start)
    {
        start.WorkingDirectory = Folder;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        return Process.Start(start)!;
    }

    protected Outcome RunProcess(string arguments, string input = "", params (string Name, string Value)[] environment) =>
        Finish(Start(arguments, environment), input);

    protected static Outcome Finish(Process started, string input)
    {
        using Process process = started;
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Outcome(process.ExitCode, output, errors.Result);
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "HestonNative.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);

    private string[] Split(string arguments) =>
        [
            .. System
                .CommandLine.Parsing.CommandLineParser.SplitCommandLine(arguments)
                .Select(word =>
                    word is ['@' or '~', '/', .. var rest] ? Path.Combine(word[0] == '@' ? Folder : Root, rest) : word
                ),
        ];
}
