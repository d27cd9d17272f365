using System.Text.RegularExpressions;

namespace HestonNative.Cli.Tests;

/// <summary>The manual's commands run, its code is the code of <see cref="Samples"/>, and its links lead somewhere.</summary>
public class DocumentationTests : CommandTest
{
    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Path.Combine(Root, "docs"), "*.md").Append(Path.Combine(Root, "README.md"));

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/command-line.md")]
    [InlineData("docs/pricing.md")]
    [InlineData("docs/structures.md")]
    [InlineData("docs/risk.md")]
    [InlineData("docs/simulation.md")]
    [InlineData("docs/calibration.md")]
    [InlineData("docs/reduced-models.md")]
    [InlineData("docs/study.md")]
    [InlineData("docs/back-ends.md")]
    [Trait("Needs", "NativeSpeed")]
    public void Every_command_on_a_page_succeeds(string page)
    {
        Directory.CreateDirectory(Path.Combine(Folder, "examples"));
        Array.ForEach(Directory.GetFiles(Path.Combine(Root, "examples")), file =>
            File.Copy(file, Path.Combine(Folder, "examples", Path.GetFileName(file)))
        );
        Match[] commands =
        [
            .. Blocks(Path.Combine(Root, page), "sh")
                .SelectMany(block =>
                    Regex.Matches(
                        block.Replace("\\\n", "", StringComparison.Ordinal),
                        @"^(?:\./build\.sh run|heston) ([^#>\n]+)(?:> (\S+))?",
                        RegexOptions.Multiline
                    )
                ),
        ];
        Assert.NotEmpty(commands);
        foreach (Match command in commands)
        {
            Outcome outcome = RunProcess(command.Groups[1].Value);
            Assert.True(outcome.Code == 0 && outcome.Output.Length > 0, $"{command.Value}: {outcome.Errors}");
            Write(command.Groups[2].Success ? command.Groups[2].Value : "output", outcome.Output);
        }
    }

    [Fact]
    public void Every_code_sample_is_a_test()
    {
        static string Squeezed(string code) => Regex.Replace(code, @"using HestonNative[\w.]*;|,(?=\s*[\]}])|\s+", "");
        string[] files = ["tests/HestonNative.Cli.Tests/Manual/Samples.cs", "src/HestonNative/Pde/Events/Coupon.cs"];
        string tested = Squeezed(string.Concat(files.Select(file => File.ReadAllText(Path.Combine(Root, file)))));
        string[] samples = [.. Pages.SelectMany(page => Blocks(page, "csharp"))];
        Assert.NotEmpty(samples);
        Assert.All(samples, sample => Assert.Contains(Squeezed(sample), tested));
    }

    [Fact]
    public void Every_link_leads_to_a_file() =>
        Assert.All(
            Pages.SelectMany(page =>
                Regex
                    .Matches(File.ReadAllText(page), @"\]\((?!https:)([^)#]+)")
                    .Select(link => Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value))
            ),
            target => Assert.True(Path.Exists(target), target)
        );

    [Fact]
    public void Every_link_to_a_section_finds_its_heading()
    {
        static string Anchor(string line) => Regex.Replace(line.TrimStart('#', ' '), @"[^\w -]", "").Replace(' ', '-');
        foreach (string page in Pages)
        {
            foreach (Match link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https:)([^)#]*)#([^)]+)"))
            {
                string target =
                    link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value);
                IEnumerable<string> anchors = File.ReadLines(target).Where(line => line.StartsWith('#')).Select(Anchor);
                Assert.Contains(link.Groups[2].Value, anchors, StringComparer.OrdinalIgnoreCase);
            }
        }
    }

    /// <summary>The order is that of the table in the manual, which must list every folder.</summary>
    [Fact]
    public void A_folder_of_the_library_uses_only_those_before_it()
    {
        string library = Path.Combine(Root, "src", "HestonNative"),
            table =
                File.ReadAllText(Path.Combine(Root, "docs", "architecture.md"))
                    .Split("uses only those above it")[1]
                    .Split("\n## ")[0];
        string[] layers =
        [
            .. Regex.Matches(table, @"^\| `([\w/]+)` \|", RegexOptions.Multiline).Select(row => row.Groups[1].Value),
        ];
        ILookup<string, string> sources = Directory
            .GetFiles(library, "*.cs", SearchOption.AllDirectories)
            .Select(file => (Folder: Path.GetRelativePath(library, Path.GetDirectoryName(file)!).Replace('\\', '/'), File: file))
            .Where(one => !one.Folder.StartsWith("obj", StringComparison.Ordinal))
            .ToLookup(one => one.Folder, one => Regex.Replace(File.ReadAllText(one.File), "//.*|\".*\"", ""));
        Assert.Equal(sources.Select(folder => folder.Key).Order(), layers.Order());

        IEnumerable<string> Names(string layer, string pattern) =>
            sources[layer]
                .SelectMany(code => Regex.Matches(code, pattern, RegexOptions.Multiline))
                .Select(match => match.Groups[1].Value);
        const string Declared = @"^(?:public|internal) [\w ]*(?:class|record|struct|enum|interface) (\w+)",
            Used = @"(?<![.\w])([A-Z]\w+)(?:[.<(]|[?\]\[]* [a-zA-Z_]\w*[ ,;)(])";
        for (int i = 0; i < layers.Length; i++)
        {
            // A member may have the name of a later type, as long as it is not used as one.
            IEnumerable<string> later = layers[(i + 1)..].SelectMany(layer => Names(layer, Declared)),
                known = layers[..(i + 1)].SelectMany(layer => Names(layer, Declared)),
                own = Names(layers[i], @"(?:[\w>\]?)] |^ +)([A-Z]\w+)(?:\(| \{| =|[,;)])").Except(Names(layers[i], @"new (\w+)"));
            Assert.Empty(
                Names(layers[i], Used).Intersect(later.Except(known).Except(own)).Select(type => $"{layers[i]} uses {type}")
            );
        }
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex
            .Matches(File.ReadAllText(page).ReplaceLineEndings("\n"), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);
}
