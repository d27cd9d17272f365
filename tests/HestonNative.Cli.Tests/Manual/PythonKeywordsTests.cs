using System.Text;
using HestonNative.Data;

namespace HestonNative.Cli.Tests;

/// <summary>Python's keywords are written from the commands' options. With HESTON_WRITE=1 this test writes them anew.</summary>
public class PythonKeywordsTests
{
    private const int Width = 120;

    private const string Preamble = """"
        """The keywords of each function, with their types and their help.

        This file is generated from the options of the C# jobs; docs/extending.md says how.
        """
        from typing import Annotated, Literal, TypedDict

        from ._types import Column, Items, Model, Number, Pairs, Path, Range, Table, Texts, Time, Times, Trained


        """";

    private static readonly (string Name, Command Command)[] Commands =
    [
        ("Price", PriceJob.Command),
        ("Risk", RiskCommand.Command),
        ("Calibrate", CalibrateJob.Command),
        ("Simulate", SimulateJob.Command),
        ("Train", TrainJob.Command.With([.. ParameterBox.Names.Select(RangeOption)])),
        ("Study", StudyJob.Command),
        ("Profile", ProfileJob.Command),
    ];

    [Fact]
    public void The_keywords_are_those_of_the_options()
    {
        string path = Path.Combine(CommandTest.Root, "python", "hestonnative", "_keywords.py");
        if (Environment.GetEnvironmentVariable("HESTON_WRITE") == "1")
        {
            File.WriteAllText(path, Module());
        }

        Assert.True(
            Module() == File.ReadAllText(path).ReplaceLineEndings("\n"),
            $"run this test with HESTON_WRITE=1 to renew {path}"
        );
    }

    /// <summary>Python takes each range of training as a keyword too.</summary>
    private static Option RangeOption(string name) =>
        new Option<string>(name, Syntax.Text("") with { Kind = ValueKind.Range }, "(low, high), or one value");

    private static string Module()
    {
        var text = new StringBuilder(Preamble.ReplaceLineEndings("\n"));
        text.Append(Names("PAIRS", option => option.Kind == ValueKind.Pair));
        text.Append(Names("LISTS", option => option.Kind == ValueKind.List));
        text.Append(Names("RANGES", option => option.Kind == ValueKind.Range && !ParameterBox.Names.Contains(option.Name)));
        text.Append(Names("REPEATED", option => option is { Kind: ValueKind.Text, Repeats: true }));
        text.Append(Names("TABLES", option => option.Kind == ValueKind.Table));
        text.Append(Names("MODELS", option => option.Kind == ValueKind.Model));
        foreach (OptionGroup group in Commands.SelectMany(one => one.Command.Groups).Distinct())
        {
            text.Append(Class(group.Name, "TypedDict", group.Options));
        }

        foreach ((string name, Command command) in Commands)
        {
            text.Append(Class(name, string.Join(", ", command.Groups.Select(group => group.Name)), command.Own));
        }

        return text.ToString();
    }

    private static string Names(string set, Func<Option, bool> has)
    {
        IEnumerable<string> names = Commands
            .SelectMany(one => one.Command.Options)
            .Where(has)
            .Select(option => $"\"{option.Name}\"");
        string start = $"{set} = {{";
        List<string> lines = Lines(string.Join(", ", names.Distinct()), Width - start.Length - 1);
        return start + string.Join("\n" + new string(' ', start.Length), lines) + "}\n";
    }

    private static string Class(string name, string bases, Option[] options) =>
        $"\n\nclass {name}({bases}, total=False):\n{string.Concat(options.Select(Keyword))}";

    private static string Keyword(Option option)
    {
        string start = $"    {option.Name}: Annotated[{TypeOf(option)},";
        string help = option.Help.Replace('"', '\'');
        string line = $"{start} \"{help}\"]";
        return (line.Length <= Width ? line : $"{start}\n{Continued(option, help)}]") + "\n";
    }

    private static string Continued(Option option, string help)
    {
        string indent = new(' ', $"    {option.Name}: Annotated[".Length);
        return $"{indent}\"{string.Join($" \"\n{indent}\"", Lines(help, Width - indent.Length - 3))}\"";
    }

    private static List<string> Lines(string text, int width)
    {
        List<string> lines = [];
        foreach (string word in text.Split(' '))
        {
            if (lines.Count > 0 && lines[^1].Length + 1 + word.Length <= width)
            {
                lines[^1] += $" {word}";
            }
            else
            {
                lines.Add(word);
            }
        }

        return lines;
    }

    private static string TypeOf(Option option) =>
        option.Kind switch
        {
            ValueKind.Switch => "bool | None",
            ValueKind.Count => "int | None",
            ValueKind.Text => option.Repeats ? "Texts" : "str | None",
            ValueKind.Choice => $"Literal[{string.Join(", ", option.Shape.Split('|').Select(choice => $"\"{choice}\""))}] | None",
            ValueKind.List => "Items",
            ValueKind.Schedule => "Times",
            ValueKind.Pair => "Pairs",
            ValueKind.Path => "Path | None",
            ValueKind.TrainedModel => "Trained",
            var same => same.ToString(),
        };
}
