using System.Globalization;
using HestonNative.Cli.Reports;

namespace HestonNative.Cli.Commands;

/// <summary>Parses the command line, runs the command, and turns what can go wrong into a message and an exit code.</summary>
internal static class App
{
    private static Verb[] Verbs =>
        [
            PriceVerb.Verb,
            RiskVerb.Verb,
            CalibrateVerb.Verb,
            SimulateVerb.Verb,
            ReadVerb.Verb,
            TrainVerb.Verb,
            StudyVerb.Verb,
            ProfileVerb.Verb,
            MergeVerb.Verb,
            DoctorVerb.Verb,
        ];

    public static int Run(string[] args, Terminal terminal)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            int code = Parser.Run(args, Verbs, terminal);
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
}
