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
    [InlineData("docs/dates.md")]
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
        string[] files =
        [
            "tests/HestonNative.Cli.Tests/Manual/Samples.cs",
            "src/HestonNative/Pde/Events/Coupon.cs",
            "src/HestonNative/Models/Parameter.cs",
        ];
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

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex
            .Matches(File.ReadAllText(page).ReplaceLineEndings("\n"), $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);
}
