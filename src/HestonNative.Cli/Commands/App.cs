using System.CommandLine;
using System.Globalization;
using HestonNative.Cli.Reports;

namespace HestonNative.Cli.Commands;

/// <summary>Parses the command line, runs the command, and turns what can go wrong into a message and an exit code.</summary>
internal static class App
{
    public static int Run(string[] args, Terminal terminal)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            int code = Dispatch(args, terminal);
            terminal.Output.Flush();
            return code;
        }
        catch (OperationCanceledException)
        {
            terminal.Say("interrupted");
            return ExitCode.Interrupted;
        }
        catch (Exception failure) when (Explanation(failure) is { } text)
        {
            terminal.Say($"error: {text}");
            if (failure is InvalidInputException { Remedies: [_, ..] remedies })
            {
                terminal.Say($"try: {Shell.Retry(args, remedies)}");
            }

            return ExitCode.BadInput;
        }
    }

    /// <summary>What to tell the user, or null for a fault of ours.</summary>
    private static string? Explanation(Exception failure) =>
        failure switch
        {
            InvalidInputException refusal => refusal.Phrase.In(Shell.Dialect),
            IOException or UnauthorizedAccessException or ArithmeticException or InsufficientMemoryException => failure.Message,
            _ when failure.GetBaseException() is OutOfMemoryException =>
                "there is not enough memory for this job; use fewer --threads, split a book with --shard, or make a study's mesh smaller",
            _ when OutputFiles.IsTooLarge(failure) => "the output would be larger than the system allows a file to be",
            _ => null,
        };

    private static int Dispatch(string[] args, Terminal terminal)
    {
        var root = new RootCommand("Prices and calibrates options under Heston's model.");
        foreach (
            Verb verb in (Verb[])
                [
                    new PriceVerb(),
                    new RiskVerb(),
                    new CalibrateVerb(),
                    new ReadVerb(),
                    new TrainVerb(),
                    new StudyVerb(),
                    new ProfileVerb(),
                    new MergeVerb(),
                    new DoctorVerb(),
                ]
        )
        {
            root.Subcommands.Add(verb.Define(terminal));
        }

        ParseResult parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        string? unknown = parsed
            .CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .FirstOrDefault(value => value.StartsWith("--", StringComparison.Ordinal));
        if (unknown is not null || parsed.Errors.Count > 0)
        {
            string help =
                parsed.CommandResult.Command == root ? "heston --help" : $"heston {parsed.CommandResult.Command.Name} --help";
            throw new InvalidInputException(
                "arguments",
                $"{(unknown is null ? parsed.Errors[0].Message.TrimEnd('.') : $"there is no flag {unknown}")}; see {help}"
            );
        }

        return parsed.Invoke(
            new InvocationConfiguration
            {
                Output = terminal.Output,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            }
        );
    }
}
