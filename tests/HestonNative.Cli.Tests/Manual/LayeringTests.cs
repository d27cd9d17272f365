using System.Text.RegularExpressions;

namespace HestonNative.Cli.Tests;

/// <summary>The source keeps to the layers of the manual's tables, which must list every folder.</summary>
public class LayeringTests
{
    private const string Declared = @"^(?:public|internal) [\w ]*(?:class|record|struct|enum|interface) (\w+)";
    private const string Used = @"(?<![.\w])([A-Z]\w+)(?:[.<(]|[?\]\[]* [a-zA-Z_]\w*[ ,;)(])";
    private const string Member = @"(?:[\w>\]?)] |^ +)([A-Z]\w+)(?=\(| \{| =|[,;)])";

    [Theory]
    [InlineData("HestonNative", "Each folder of the library")]
    [InlineData("HestonNative.Data", "The folders of `HestonNative.Data`")]
    public void A_folder_uses_only_those_before_it(string project, string introduction)
    {
        string[][] layers = LayersAfter(introduction);
        ILookup<string, string> sources = Sources(project);
        Assert.Equal(sources.Select(folder => folder.Key).Order(), layers.SelectMany(layer => layer).Order());

        IEnumerable<string> Names(string[][] some, string pattern) =>
            Matches(some.SelectMany(layer => layer).SelectMany(folder => sources[folder]), pattern);
        List<string> faults = [];
        for (int i = 0; i < layers.Length; i++)
        {
            // A member may have the name of a later type, as long as it is not used as one.
            string[][] layer = [layers[i]];
            IEnumerable<string> members = Names(layer, Member).Except(Names(layer, @"new (\w+)"));
            IEnumerable<string> later = Names(layers[(i + 1)..], Declared)
                .Except(Names(layers[..(i + 1)], Declared))
                .Except(members);
            faults.AddRange(Names(layer, Used).Intersect(later).Select(type => $"{layers[i][0]} uses {type}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public void The_readers_neither_price_nor_fit_nor_hash()
    {
        IEnumerable<string> readers = Sources("HestonNative.Data")
            .Where(folder => !folder.Key.StartsWith("Jobs", StringComparison.Ordinal))
            .SelectMany(folder => folder);
        Assert.Empty(
            Matches(
                readers,
                @"\b(HestonPricer|new Calibrator|RiskCalculator|ImpliedRates|QuoteFilter|MarketStrangles|Cryptography|Hashing)\b"
            )
        );
    }

    /// <summary>A message that spelt a flag would tell a caller in C# or Python to pass it.</summary>
    [Theory]
    [InlineData("HestonNative")]
    [InlineData("HestonNative.Data")]
    [InlineData("HestonNative.Abi")]
    public void Only_the_command_line_spells_a_flag(string project) =>
        Assert.Empty(
            Matches(
                Files(project).Select(file => Regex.Replace(File.ReadAllText(file), "//.*", "")),
                "[ (\"](--[a-z]{2}[a-z-]*)\\b(?![\\[.])"
            )
        );

    private static IEnumerable<string> Matches(IEnumerable<string> sources, string pattern) =>
        sources.SelectMany(code => Regex.Matches(code, pattern, RegexOptions.Multiline)).Select(match => match.Groups[1].Value);

    /// <summary>The folders that share a row of the table are one layer.</summary>
    private static string[][] LayersAfter(string introduction)
    {
        string page = File.ReadAllText(Path.Combine(CommandTest.Root, "docs", "architecture.md")).ReplaceLineEndings("\n");
        string table = page.Split(introduction)[1].Split("\n\n")[1];
        return [.. table.Split('\n').Skip(2).Select(row => Matches([row.Split('|')[1]], @"`([\w/.]+)`").ToArray())];
    }

    private static IEnumerable<string> Files(string project) =>
        Directory
            .GetFiles(Path.Combine(CommandTest.Root, "src", project), "*.cs", SearchOption.AllDirectories)
            .Where(file => !FolderOf(project, file).StartsWith("obj", StringComparison.Ordinal));

    private static string FolderOf(string project, string file) =>
        Path.GetRelativePath(Path.Combine(CommandTest.Root, "src", project), Path.GetDirectoryName(file)!).Replace('\\', '/');

    /// <summary>Each folder's code, without its comments and texts.</summary>
    private static ILookup<string, string> Sources(string project) =>
        Files(project)
            .ToLookup(file => FolderOf(project, file), file => Regex.Replace(File.ReadAllText(file), "//.*|\".*\"", ""));
}
