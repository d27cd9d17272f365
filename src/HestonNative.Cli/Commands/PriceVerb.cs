using HestonNative.Cli.Reports;
using HestonNative.Cli.Shards;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal static class PriceVerb
{
    private static readonly Option<string> Out = Invocation.Out(
        "also write the prices, and plots of the price surface and the exercise boundary"
    );

    public static Verb Verb =>
        new(
            "price",
            "Price one contract from flags, or each row of a book or a chain. A flag fills in where a cell is empty.",
            () => PriceJob.Command.With(Invocation.ShardOption, Out),
            Run,
            "[BOOK]"
        );

    private static int Run(Invocation run)
    {
        string? folder = run.Folder(Out);
        Shard? shard = run.Values.Get(Invocation.ShardOption);
        PriceJob job = PriceJob.From(run.Values, null, run.Cancellation) with { Shard = shard ?? Shard.Whole };
        run.Terminal.Tell(job.Book.Notes);
        bool hasBook = run.Values.Has(Options.File);
        PricedBook priced = hasBook
            ? run.Terminal.WithProgress("pricing", progress => job.Run(progress, run.Cancellation))
            : job.Run(null, run.Cancellation);
        var table = new PriceRows(job, priced, run.Cancellation);
        if (shard is not null)
        {
            PriceShard.Write(ShardLabel.Of(shard, run.Values, job.Book, job.Pricing), table, run.FormatOrCsv, run.Output);
        }
        else if (!hasBook && run.Format == OutputFormat.Table)
        {
            table.PrintAnswerFirst(run.Output);
        }
        else
        {
            RowWriter.WriteAll(run.Format, run.Output, table.Header, table.In(run.Format));
        }

        run.WriteReport(folder, "price", files =>
        {
            files.WriteCsv("prices.csv", table.Header, table.In(OutputFormat.Csv));
            new PricePlots(files, job.Pricing, run.Cancellation).Write(job.Book.Requests, priced.Results, run.Terminal.Warn);
            return null;
        });
        if (priced.Failed == 0)
        {
            return ExitCode.Done;
        }

        run.Terminal.Warn($"{priced.Failed} of {priced.Rows.Length} rows are not ok; their status and message columns say why");
        return ExitCode.SomeFailed;
    }
}
