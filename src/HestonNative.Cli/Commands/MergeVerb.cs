using HestonNative.Cli.Reports;
using HestonNative.Cli.Shards;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal static class MergeVerb
{
    private const int MostBytes = 1 << 30;

    private static readonly Option<string> Out = Invocation.Out("for the shards of risk, also write its report");

    private static readonly Option<string> Files = new("file", Syntax.Path("FILE"), "every shard's output, in any order")
    {
        Repeats = true,
    };

    public static Verb Verb =>
        new(
            "merge",
            "Join the outputs of price --shard or risk --shard into what one run would have written.",
            () => new(Files, [Out], Options.Libraries),
            Run,
            "SHARD"
        );

    private static int Run(Invocation run)
    {
        string[] paths = run.Values.All(Files);
        string first = Source.At(paths[0], MostBytes).Text();
        IEnumerable<string> texts = paths.Skip(1).Select(path => Source.At(path, MostBytes).Text()).Prepend(first);
        return RiskShard.IsOne(first)
            ? RiskVerb.Report(run, RiskShard.Merge([.. paths.Zip(texts, RiskShard.Read)]), run.Folder(Out))
            : MergePrices(run, [.. paths.Zip(texts, (path, text) => new PriceShard(path, text))]);
    }

    private static int MergePrices(Invocation run, PriceShard[] shards)
    {
        if (run.Values.Has(Out))
        {
            throw Out.Conflict($"{Out.Named} is only for the shards of risk");
        }

        OutputFormat format = shards[0].IsJson ? OutputFormat.Json : OutputFormat.Csv;
        if (run.Values.Has(Invocation.FormatOption) && run.Format != format)
        {
            throw ShardLabel.Refusal($"the shards are {Words.Of(format)}, and merge keeps their format");
        }

        foreach (string piece in PriceShard.Merge(shards))
        {
            run.Output.Write(piece);
        }

        return ExitCode.Of(!shards.Any(shard => shard.HasFailures));
    }
}
