using HestonNative.Cli.Reports;
using HestonNative.Cli.Shards;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal static class RiskVerb
{
    private static readonly Option<string> Out = Invocation.Out("also write report.html, risk.json and its tables as csv");

    public static Verb Verb =>
        new(
            "risk",
            "Total a book of positions: value, Greeks, vega by quote, a hedge, a ladder, scenarios and the change since an earlier fit.",
            () => RiskCommand.Command.With(Invocation.ShardOption, Out),
            Run,
            "[BOOK]"
        );

    /// <summary>Prints a book's risk, writes its report if there is a folder, and returns the exit code.</summary>
    public static int Report(Invocation run, BookRisk risk, string? folder)
    {
        run.Terminal.Tell(risk.Notes);
        new RiskTables(risk).Print(run.Format, run.Output);
        run.WriteReport(folder, "risk", new RiskPage(risk).Write);
        return ExitCode.Of(risk.IsComplete);
    }

    private static int Run(Invocation run)
    {
        string? folder = run.Folder(Out);
        Shard? shard = run.Values.Get(Invocation.ShardOption);
        RiskJob job = RiskCommand.From(run.Values, run.Cancellation) with { Shard = shard ?? Shard.Whole };
        BookRisk risk = run.Terminal.WithProgress("risk", progress => job.Run(progress, run.Cancellation), logs: true);
        if (shard is null)
        {
            return Report(run, risk, folder);
        }

        run.Terminal.Tell(risk.Notes);
        RiskShard.Write(ShardLabel.Of(shard, run.Values, job.Portfolio.Book, job.Options.Pricing), risk, run.Output);
        return ExitCode.Of(risk.IsComplete);
    }
}
