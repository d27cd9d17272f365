using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal static class DoctorVerb
{
    public static Verb Verb =>
        new("doctor", "Show which libraries were found, and how to install the missing ones.", () => DoctorJob.Command, Run);

    private static int Run(Invocation run)
    {
        var table = TitledTable.Of("", DoctorJob.From(run.Values).Run(), DoctorJob.Columns);
        RowWriter.WriteAll(run.Format, run.Output, table.Header, table.Rows);
        return ExitCode.Done;
    }
}
