using System.Diagnostics;
using HestonNative.Cli.Reports;
using HestonNative.Data;

namespace HestonNative.Cli.Commands;

internal sealed class TrainVerb() : Verb("train", "Train a reduced model on a box of parameters, for price --rom.")
{
    protected override void Declare()
    {
        Flag("--exercise", "european|american", "default european, as in price");
        Flag("--type", "call|put", "default put");
        RepeatedFlag(
            "--range",
            "NAME=LOW:HIGH",
            "for a parameter, rate, dividend, maturity or moneyness; the others keep their defaults"
        );
        Flag("--tolerance", "E", "error per unit of strike (default 1e-4 for european, 2e-4 for american)");
        Flag("--seed", "N", "seeds the sampling (default 1)");
        Flag("--out", "FILE", "where to write the model");
    }

    protected override int Run()
    {
        TrainingOptions options = Settings.ForTraining();
        string path = Settings.Text("out")
            ?? throw new InvalidInputException("out", "--out is missing; it names the file to write the model to");
        OutputFiles.RequireWritable(path);

        var clock = Stopwatch.StartNew();
        TrainedModel model = Terminal.WithProgress("training", progress =>
            TrainedModel.Train(options, progress, Terminal.Cancellation)
        );
        using var saved = new MemoryStream();
        model.Save(saved);
        using var files = new OutputFiles(Terminal.Cancellation);
        files.Write(path, saved.WriteTo);
        files.Commit();
        (double seconds, TrainedTiming timing) = (clock.Elapsed.TotalSeconds, model.Timing!.Value);
        double speedUp = timing.WithoutModel / timing.WithModel;
        double? breakEven =
            speedUp > 1
                ? Math.Ceiling(
                    seconds * Math.Min(options.Threads, Environment.ProcessorCount) / (timing.WithoutModel - timing.WithModel)
                )
                : null;
        (string Name, Value Value)[] facts =
        [
            ("file", path),
            ("type", Settings.Spell(model.Type)),
            ("exercise", Settings.Spell(model.Exercise)),
            ("tolerance", model.Tolerance),
            ("measured_error", model.MeasuredError),
            ("answered_share", model.AnsweredShare),
            ("speedup", speedUp),
            ("break_even_prices", breakEven),
            ("status", model.MeetsTolerance ? "ok" : "inexact"),
            ("regions", model.Regions),
            ("most_modes", model.MostModes),
            ("train_seconds", seconds),
            ("bytes", saved.Length),
            .. model.Box.ByName().Select(one => (one.Name, (Value)$"{one.Range.Low}:{one.Range.High}")),
        ];
        Facts.Write(Format, Terminal.Output, facts);
        Terminal.Output.Flush();
        string rival = model.Exercise == ExerciseStyle.American ? "the full solver" : "Fourier";
        Terminal.Say(
            $"On unseen rows the model answered {100 * model.AnsweredShare:0.#}% itself, with a worst error of {model.MeasuredError:0.0e0}. "
                + (
                    breakEven is null
                        ? $"It is not faster than {rival}, so the training will never pay for itself."
                        : $"Pricing is {speedUp:0.0} times as fast as by {rival} alone, so the training pays for itself after about {breakEven:N0} prices."
                )
        );
        if (!model.MeetsTolerance)
        {
            Terminal.Warn(
                "the model does not reach the tolerance all over the box, and price will use the full solver where it does not; narrow the ranges or loosen the tolerance"
            );
        }

        return model.MeetsTolerance ? ExitCode.Done : ExitCode.SomeFailed;
    }
}
