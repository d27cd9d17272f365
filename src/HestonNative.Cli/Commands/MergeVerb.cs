using HestonNative.Cli.Reports;
using HestonNative.Data;
using static HestonNative.Data.ShardSet;

namespace HestonNative.Cli.Commands;

internal sealed class MergeVerb()
    : Verb("merge", "Join the outputs of price --shard or risk --shard into what one run would have written.")
{
    private const int MostBytes = 1 << 30;

    protected override void Declare()
    {
        Operand("SHARD", "every shard's output, in any order", 1, 100_000);
        Flag("--out", "DIR", "for the shards of risk, also write its report");
    }

    protected override int Run()
    {
        string first = TextFile.Read(Operands[0], MostBytes);
        IEnumerable<(string Path, string Text)> texts = Operands.Select(
            (path, i) => (path, i == 0 ? first : TextFile.Read(path, MostBytes))
        );
        return BookRisk.IsShard(first) ? Report(BookRisk.Merge(texts), Folder())
            : Settings.Text("out") is null ? MergePrices([.. texts.Select(file => new ShardFile(file.Path, file.Text))])
            : throw Refusal("--out is only for the shards of risk");
    }

    private int MergePrices(ShardFile[] files)
    {
        ShardFile[] labelled = Array.FindAll(files, file => file.Label is not null);
        ShardFile first = labelled.FirstOrDefault() ?? throw Refusal("no shard has any rows, so some are missing");
        if (Settings.Text("format") is not null && Format != (first.IsJson ? OutputFormat.Json : OutputFormat.Csv))
        {
            throw Refusal($"the shards are {(first.IsJson ? "json" : "csv")}, and merge keeps their format");
        }

        foreach (string piece in first.Compose(Order(files, labelled, first)))
        {
            Terminal.Output.Write(piece);
        }

        return labelled.Any(file => file.Label!.Failed > 0) ? ExitCode.SomeFailed : ExitCode.Done;
    }

    private static string[] Order(ShardFile[] files, ShardFile[] labelled, ShardFile first)
    {
        ShardLabel run = first.Label!;
        if (
            Array.Find(files, file =>
                file.IsJson != first.IsJson
                || (
                    file.Label is { } label
                    && (label.Run, label.Count, label.Total, file.Header) != (run.Run, run.Count, run.Total, first.Header)
                )
            ) is
            { } stranger
        )
        {
            throw Mismatch(stranger.Path, first.Path);
        }

        RequireWhole(
            Array.ConvertAll(files, file => (file.Path, file.Label?.Index)),
            run.Count,
            lacksRows: labelled.Sum(file => (long)file.Rows.Count) != run.Total
        );
        string[] rows = new string[run.Total];
        foreach ((int place, string text) in labelled.SelectMany(file => file.Rows))
        {
            rows[place] = rows[place] is null
                ? text
                : throw Refusal($"row {place + 1} is in the shards twice, so one was edited");
        }

        return rows;
    }
}
