using System.Diagnostics;
using HestonNative.Cli.Input;
using HestonNative.Cli.Reports;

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
            $"for any of {string.Join(", ", ParameterBox.Names)}; the others keep their defaults"
        );
        Flag("--tolerance", "E", "error per unit of strike (default 1e-4 for european, 2e-4 for american)");
        Flag("--seed", "N", "seeds the sampling (default 1)");
        Flag("--out", "FILE", "where to write the model");
    }

    protected override int Run()
    {
        var options = new TrainingOptions
        {
            Type = Cell("--type") is { } type ? Words.TypeOf(type.Text) ?? throw type.Bad("call or put") : OptionType.Put,
            Exercise = Cell("--exercise") is { } exercise ? Words.Style(exercise) : ExerciseStyle.European,
            Box = ReadBox(),
            Accuracy = Accuracy,
            Seed = Count("--seed") ?? 1,
            Backend = Backend,
            Lapack = Lapack,
            Threads = Threads,
        };
        string path = Text("--out")
            ?? throw new InvalidInputException("out", "--out is missing; it names the file to write the model to");
        OutputFile.RequireWritable(path);

        var clock = Stopwatch.StartNew();
        TrainedModel model = Terminal.WithProgress("training", progress =>
            TrainedModel.Train(options, progress, Terminal.Cancellation)
        );
        OutputFile.Write(path, model.Save);
        (string Name, Value Value)[] facts =
        [
            ("file", path),
            ("type", Words.Of(model.Type)),
            ("exercise", Words.Of(model.Exercise)),
            ("tolerance", model.Tolerance),
            ("measured_error", model.MeasuredError),
            ("status", model.MeetsTolerance ? "ok" : "inexact"),
            ("regions", model.Root.Leaves.Count()),
            ("most_modes", model.Root.Leaves.Max(leaf => leaf.Model!.Modes)),
            ("train_seconds", clock.Elapsed.TotalSeconds),
            ("bytes", new FileInfo(path).Length),
            .. ParameterBox.Names.Zip(model.Box.Ranges, (name, range) => (name, (Value)$"{range.Low}:{range.High}")),
        ];
        Facts.Write(Format, Terminal.Output, facts);
        if (!model.MeetsTolerance)
        {
            Terminal.Warn(
                $"the tolerance was not reached in {model.Root.Leaves.Count(leaf => leaf.Error > model.Tolerance)} of {model.Root.Leaves.Count()} "
                    + "regions, where price will use the full solver; narrow the ranges or loosen the tolerance"
            );
        }

        return model.MeetsTolerance ? ExitCode.Done : ExitCode.SomeFailed;
    }

    private ParameterBox ReadBox()
    {
        ParameterRange[] ranges = new ParameterBox().Ranges;
        foreach ((int index, Cell cell) in Pairs("--range", ParameterBox.Names))
        {
            double[] ends = [.. cell.Text.Split(':').Select(end => (cell with { Text = end }).Ratio)];
            ranges[index] = ends.Length <= 2 ? new(ends[0], ends[^1]) : throw cell.Bad("LOW:HIGH, or one value");
        }

        return ParameterBox.From(ranges);
    }
}
