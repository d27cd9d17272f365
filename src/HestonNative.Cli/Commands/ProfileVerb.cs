using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal static class ProfileVerb
{
    public static Verb Verb =>
        new(
            "profile",
            "Time the study over lists of --nv and --nx (in pairs), --degree, --step, --scheme, the libraries and --threads.",
            () => ProfileJob.Command.With(StudyVerb.Out),
            Run,
            "CASE"
        );

    private static int Run(Invocation run)
    {
        StudyCase[] cases = ProfileJob.From(run.Values);
        string? folder = run.Folder(StudyVerb.Out);
        IReadOnlyList<ProfileRow> rows = run.Terminal.WithProgress(
            "profiling",
            progress => ProfileRow.Measure(cases, progress, run.Cancellation),
            logs: true
        );
        var report = new ProfileReport(rows);
        run.Terminal.Warn(report.Warnings);
        report.Print(run.Format, run.Output);
        run.WriteReport(folder, "profile", report.Write);
        return ExitCode.Done;
    }
}
