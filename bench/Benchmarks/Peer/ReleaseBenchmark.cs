using HestonNative.Data;

namespace HestonNative.Benchmarks.Peer;

/// <summary>The built program beside another release's, in turns, on what users wait for.</summary>
internal static class ReleaseBenchmark
{
    private static readonly (SweepKind Kind, string Flags)[] Books =
    [
        (SweepKind.European, "--tolerance 1e-4"),
        (SweepKind.European, "--tolerance 1e-5"),
        (SweepKind.European, "--tolerance 1e-6"),
        (SweepKind.Barrier, "--tolerance 1e-4"),
        (SweepKind.Barrier, "--tolerance 1e-5"),
        (SweepKind.Barrier, "--risk"),
        (SweepKind.American, "--tolerance 1e-4"),
        (SweepKind.American, "--tolerance 1e-5"),
        (SweepKind.American, "--greeks"),
        (SweepKind.American, "--risk"),
    ];

    /// <param name="other">The path of the other program.</param>
    /// <param name="book">The contracts, in place of the race's own.</param>
    /// <param name="chain">A chain to fit, if any.</param>
    public static void Run(string other, IReadOnlyList<PricingRequest>? book, string? chain)
    {
        Value[] Row(string work, Func<string?, double> seconds, int pairs) =>
            Output.Paired(() => seconds(Path.GetFullPath(other)), () => seconds(null), time => time, pairs) is var (theirs, ours)
                ? [work, 1e3 * ours, 1e3 * theirs, ours / theirs]
                : [];

        string[] commands =
        [
            $"{CommandBenchmark.OnePut} --exercise american",
            .. chain is null ? [] : (string[])[$"calibrate \"{Path.GetFullPath(chain)}\""],
        ];
        Output.Table(
            "A command with its start-up, or a row of a book by the PDE on one thread",
            ["work", "ours ms", "theirs ms", "share"],
            [
                .. commands.Select(command =>
                    Row(command.Split(' ')[0], program => BuiltProgram.Measure(command, program).Seconds, pairs: 7)
                ),
                .. Books.Select(one =>
                    Row(
                        $"{one.Kind} {one.Flags}",
                        program => BuiltProgram.SecondsPerRow(Race.Contracts(one.Kind, book), one.Flags, program),
                        pairs: 3
                    )
                ),
            ]
        );
    }
}
