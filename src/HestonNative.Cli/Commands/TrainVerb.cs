using System.Diagnostics;
using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal static class TrainVerb
{
    private static readonly Option<string> Out = new("out", Syntax.Path("FILE"), "where to write the model");

    public static Verb Verb =>
        new("train", "Train a reduced model on a box of parameters, for price --rom.", () => TrainJob.Command.With(Out), Run);

    private static int Run(Invocation run)
    {
        TrainingOptions options = TrainJob.From(run.Values);
        string path =
            run.Values.Get(Out)
            ?? throw Out.Missing($"{Out.Named} is missing; it names the file to write the model to");
        OutputFiles.RequireWritable(path);

        var clock = Stopwatch.StartNew();
        TrainedModel model = run.Terminal.WithProgress(
            "training",
            progress => TrainedModel.Train(options, progress, run.Cancellation)
        );
        long bytes = Save(model, path, run.Cancellation);
        Report(run, model, path, bytes, clock.Elapsed.TotalSeconds, Math.Min(options.Threads, Environment.ProcessorCount));
        if (!model.MeetsTolerance)
        {
            run.Terminal.Warn(
                "the model does not reach the tolerance all over the box, and price will use the full solver where it does not; narrow the ranges or loosen the tolerance"
            );
        }

        return ExitCode.Of(model.MeetsTolerance);
    }

    private static long Save(TrainedModel model, string path, CancellationToken cancellation)
    {
        using var saved = new MemoryStream();
        model.Save(saved);
        using var files = new OutputFiles("", cancellation);
        files.Write(path, saved.WriteTo);
        files.Commit();
        return saved.Length;
    }

    private static void Report(Invocation run, TrainedModel model, string path, long bytes, double seconds, int cores)
    {
        TrainedTiming timing = model.Timing!.Value;
        double speedUp = timing.WithoutModel / timing.WithModel;
        double? breakEven = speedUp > 1 ? Math.Ceiling(seconds * cores / (timing.WithoutModel - timing.WithModel)) : null;
        (string Name, Value Value)[] facts =
        [
            ("file", path),
            ("type", Words.Of(model.Type)),
            ("exercise", Words.Of(model.Exercise)),
            ("tolerance", model.Tolerance),
            ("measured_error", model.MeasuredError),
            ("answered_share", model.AnsweredShare),
            ("speedup", speedUp),
            ("break_even_prices", breakEven),
            ("status", model.MeetsTolerance ? "ok" : "inexact"),
            ("regions", model.Regions),
            ("most_modes", model.MostModes),
            ("train_seconds", seconds),
            ("bytes", bytes),
            .. model.Box.ByName().Select(one => (one.Name, (Value)$"{one.Range.Low}:{one.Range.High}")),
        ];
        Facts.Write(run.Format, run.Output, facts);
        run.Output.Flush();
        string rival = model.Exercise == ExerciseStyle.American ? "the full solver" : "Fourier";
        string verdict = breakEven is null
            ? $"It is not faster than {rival}, so the training will never pay for itself."
            : $"Pricing is {speedUp:0.0} times as fast as by {rival} alone, so the training pays for itself after about {breakEven:N0} prices.";
        run.Terminal.Say(
            $"On unseen rows the model answered {100 * model.AnsweredShare:0.#}% itself, with a worst error of {model.MeasuredError:0.0e0}. {verdict}"
        );
    }
}
