using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal static class CalibrateVerb
{
    private static readonly Option<string> Out = Invocation.Out(
        "write model.json, residuals.csv, curve.csv, report.html and any leverage.csv"
    );

    public static Verb Verb =>
        new(
            "calibrate",
            "Fit the model to an option chain. Flags supply what the file lacks.",
            () => CalibrateJob.Command.With(Out),
            Run,
            "CHAIN"
        );

    private static int Run(Invocation run)
    {
        string? folder = run.Folder(Out);
        ChainFit fit = run.Terminal.WithProgress(
            "fitting",
            progress => CalibrateJob.From(run.Values, null, run.Cancellation).Run(progress, run.Cancellation)
        );
        run.Terminal.Tell(fit.Notes);
        var report = new CalibrationReport(fit);
        report.Print(run.Format, run.Output);
        run.WriteReport(folder, "calibrate", report.Write);
        if (folder is not null && fit.Result.Model.Leverage is null && File.Exists(Path.Combine(folder, "leverage.csv")))
        {
            run.Terminal.Warn($"the leverage.csv in {folder} is not of this fit; it was kept, since it may be your own");
        }

        return ExitCode.Of(!fit.Result.IsAbsurd);
    }
}
