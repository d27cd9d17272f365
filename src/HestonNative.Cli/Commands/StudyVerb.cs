using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal static class StudyVerb
{
    public static readonly Option<string> Out = Invocation.Out("write report.html, with tables and figures as CSV, SVG and PNG");

    public static Verb Verb =>
        new(
            "study",
            "Run the paper's experiment: the full-order model against POD and DMD. Flags override its settings.",
            () => StudyJob.Command.With(Out),
            Run,
            "CASE"
        );

    private static int Run(Invocation run)
    {
        StudyCase study = StudyJob.From(run.Values);
        string? folder = run.Folder(Out);
        string? export = run.Folder(StudyJob.Export);
        StudyResult result = run.Terminal.WithProgress("solving", progress => study.Run(progress, run.Cancellation), logs: true);
        run.Terminal.Warn(result.Warnings);
        var tables = new StudyTables(result);
        tables.Print(run.Format, run.Output);
        run.WriteReport(export, "export", files =>
        {
            StudyExport.Files(result).ToList().ForEach(file => files.Write(file.Name, file.Write));
            return export;
        });
        run.WriteReport(folder, "study", files => new StudyReport(result, tables, files).Write());
        return ExitCode.Done;
    }
}
