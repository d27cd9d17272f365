using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal static class ReadVerb
{
    public static Verb Verb =>
        new(
            "read",
            "Print a book, a chain or a curve as it is understood, in CSV that the other commands read back.",
            () => ReadJob.Command,
            Run,
            "FILE"
        );

    private static int Run(Invocation run)
    {
        CleanTable table = ReadJob.Run(run.Values, run.Cancellation);
        int leftOut = table.Kind == TableKind.Curve ? 0 : table.Rows.Count(row => row[^1].Length > 0);
        run.Terminal.Tell([
            .. table.Notes,
            new($"it is a {Words.Of(table.Kind)} of {table.Rows.Count} rows, of which {leftOut} are left out", isWarning: false),
        ]);
        RowWriter.WriteAll(
            run.FormatOrCsv,
            run.Output,
            table.Header,
            table.Rows.Select(row => row.Select((cell, column) => table.IsNumeric(column) ? Value.Written(cell) : cell).ToArray())
        );
        return ExitCode.Done;
    }
}
