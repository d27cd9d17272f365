using HestonNative.Cli.Reports;
using HestonNative.Data;
using HestonNative.Study;

namespace HestonNative.Cli.Commands;

internal static class SimulateVerb
{
    private static readonly Option<string> Out = Invocation.Out("where to write spot.npy, variance.npy and discount.npy");

    public static Verb Verb =>
        new("simulate", "Draw paths of the spot and the variance.", () => SimulateJob.Command.With(Out), Run);

    private static int Run(Invocation run)
    {
        var job = SimulateJob.From(run.Values, run.Cancellation);
        string? folder = run.Folder(Out);
        run.Terminal.Tell(job.Notes);
        SimulatedPaths paths = job.Run(run.Cancellation);
        double Mean(double[] values, int date) => Column(paths, values, date).Average();
        RowWriter.WriteAll(
            run.Format,
            run.Output,
            ["time", "discount", "mean_spot", "mean_variance"],
            paths.Times.Select(Value[] (time, date) =>
                [time, paths.Discount[date], Mean(paths.Spots, date), Mean(paths.Variances, date)]
            )
        );
        run.WriteReport(folder, "simulate", files =>
        {
            void Write(string name, double[] values) =>
                files.Write(name, file =>
                    ArrayFiles.WriteMatrix<double>(file, paths.Count, paths.Times.Count, date => Column(paths, values, date))
                );
            Write("spot.npy", paths.Spots);
            Write("variance.npy", paths.Variances);
            files.Write("discount.npy", file => ArrayFiles.WriteVector<double>(file, [.. paths.Discount]));
            return folder;
        });
        return ExitCode.Done;
    }

    private static double[] Column(SimulatedPaths paths, double[] values, int date) =>
        [.. Enumerable.Range(0, paths.Count).Select(path => values[path * paths.Times.Count + date])];
}
