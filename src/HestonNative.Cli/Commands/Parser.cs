using System.CommandLine;
using System.CommandLine.Parsing;
using HestonNative.Data;
using Flag = System.CommandLine.Option;
using JobOption = HestonNative.Data.Option;
using Subcommand = System.CommandLine.Command;

namespace HestonNative.Cli.Commands;

/// <summary>Splits the command line into a verb and its settings, and gives the help. The flags come from each verb's options.</summary>
internal static class Parser
{
    public static int Run(string[] args, Verb[] verbs, Terminal terminal)
    {
        var root = new RootCommand("Prices and calibrates options under Heston's model.");
        Verb? chosen = Array.Find(verbs, verb => verb.Name == args.FirstOrDefault());
        foreach (Verb verb in chosen is null ? verbs : [chosen])
        {
            root.Subcommands.Add(Define(verb, terminal));
        }

        ParseResult parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        RequireUnderstood(
            parsed,
            parsed.CommandResult.Command == root ? "heston" : $"heston {parsed.CommandResult.Command.Name}"
        );
        return parsed.Invoke(
            new InvocationConfiguration
            {
                Output = terminal.Output,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            }
        );
    }

    private static Subcommand Define(Verb verb, Terminal terminal)
    {
        Data.Command command = verb.Command().With(Invocation.FormatOption);
        var subcommand = new Subcommand(verb.Name, verb.Summary);
        if (command.Operand is { } operand)
        {
            subcommand.Arguments.Add(
                new Argument<string[]>(verb.Operand.Trim('[', ']'))
                {
                    Description = operand.Help,
                    Arity = new ArgumentArity(verb.Operand is ['[', ..] ? 0 : 1, operand.Repeats ? Shard.MostShards : 1),
                    CustomParser = result => [.. result.Tokens.Select(token => token.Value)],
                }
            );
        }

        foreach (JobOption option in command.Options)
        {
            subcommand.Options.Add(FlagOf(option));
        }

        subcommand.SetAction(parsed =>
        {
            IEnumerable<Setting> settings = parsed.CommandResult.Children.SelectMany(given => SettingsOf(given, command.Operand));
            return verb.Run(new(command.Read(settings, Shell.Dialect), terminal));
        });
        return subcommand;
    }

    private static Flag FlagOf(JobOption option)
    {
        string name = Shell.Flag(option.Name);
        if (option.Kind == ValueKind.Switch)
        {
            return new System.CommandLine.Option<bool>(name) { Description = option.Help };
        }

        Flag flag = option.Repeats ? new System.CommandLine.Option<string[]>(name) : new System.CommandLine.Option<string>(name);
        flag.Description = option.Help;
        flag.HelpName = option.Shape;
        flag.AllowMultipleArgumentsPerToken = option.TakesWords;
        return flag;
    }

    /// <summary>A switch has no text of its own.</summary>
    private static IEnumerable<Setting> SettingsOf(SymbolResult given, JobOption? operand)
    {
        IEnumerable<string> texts = given.Tokens.Select(token => token.Value);
        return given switch
        {
            ArgumentResult => texts.Select(text => new Setting(operand!.Name, text)),
            OptionResult { Implicit: false } flag => texts
                .DefaultIfEmpty(Remedy.On)
                .Select(text => new Setting(flag.Option.Name, text)),
            _ => [],
        };
    }

    /// <summary>A misspelt flag would otherwise be taken for the operand.</summary>
    private static void RequireUnderstood(ParseResult parsed, string command)
    {
        string? unknown = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .FirstOrDefault(value => value.StartsWith("--", StringComparison.Ordinal));
        if (unknown is not null)
        {
            throw new InvalidInputException(ErrorCode.Unknown, "arguments", $"there is no flag {unknown}; see {command} --help");
        }

        if (parsed.Errors is [var first, ..])
        {
            throw new InvalidInputException("arguments", $"{first.Message.TrimEnd('.')}; see {command} --help");
        }
    }
}
