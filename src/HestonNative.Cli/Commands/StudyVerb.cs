using HestonNative.Calibration;
using HestonNative.Cli.Reports;
using HestonNative.Data;
using HestonNative.Study;

namespace HestonNative.Cli.Commands;

internal sealed class StudyVerb()
    : Verb("study", "Run the paper's experiment: the full-order model against POD and DMD. Flags override its settings.")
{
    protected override void Declare()
    {
        Operand("CASE", "european, butterfly or digital", 1, 1);
        FieldFlags([.. BookFields.Model, Field.Spot]);
        Flag("--rate", "VALUE", "the domestic rate");
        Flag("--dividend", "VALUE", "the foreign rate");
        Flag("--maturity", "VALUE", "years to expiry");
        Flag("--nv", "N", "cells in the variance");
        Flag("--nx", "N", "cells in the log-spot");
        Flag("--degree", "1..6", "polynomial degree (default 1)");
        Flag("--step", "DT", "time step (default 0.01)");
        Flag("--modes", "LIST", "mode counts, such as 8 or 4,8,12 or 1-25 (default 1-25, or to the numerical rank)");
        Flag("--energy", "EPS", "one mode count instead: the fewest POD modes that hold 1 - EPS² of the energy");
        Flag("--amplitudes", "optimal|first-snapshot", "what DMD's amplitudes are fitted to (default optimal)");
        Flag("--out", "DIR", "write report.html, and its tables and figures as CSV and PNG");
    }

    protected override int Run()
    {
        StudyCase study = ReadCase();
        study.Validate(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        var runner = new StudyRunner(Backends.Sparse(Backend), Backends.Dense(Lapack, Backend), Threads, Terminal.Cancellation);
        string? folder = Folder("--out");
        StudyResult result = Terminal.WithProgress("solving", progress => runner.Run(study, progress));
        foreach (string warning in result.Warnings)
        {
            Terminal.Warn(warning);
        }

        var tables = new StudyTables(result);
        tables.Print(Format, Terminal.Output);
        Terminal.Output.Flush();
        if (folder is not null)
        {
            Terminal.Say($"wrote {new StudyReport(result, tables, folder, Terminal.Cancellation).Write()}");
        }

        return ExitCode.Done;
    }

    private StudyCase ReadCase()
    {
        StudyCase paper = StudyCase.Paper(Words.Choice<StudyKind>(new Cell("the case", Texts("CASE")[0], default)));
        return Text("--modes") is not null && Text("--energy") is not null
            ? throw new InvalidInputException("energy", "--modes and --energy both choose the mode counts; give one of them")
            : paper with
            {
                Model = Parameters.ToModel([
                    .. BookFields.Model.Zip(Parameters.Of(paper.Model), (field, value) => Cell(field.Flag)?.Ratio ?? value),
                ]),
                Rate = Cell("--rate")?.Ratio ?? paper.Rate,
                Dividend = Cell("--dividend")?.Ratio ?? paper.Dividend,
                Maturity = Cell("--maturity") is { } life ? new Clock(null).Years(life) : paper.Maturity,
                Spot = Cell("--spot")?.Amount ?? paper.Spot,
                CellsV = Count("--nv") ?? paper.CellsV,
                CellsX = Count("--nx") ?? paper.CellsX,
                Degree = Count("--degree") ?? paper.Degree,
                Step = Cell("--step")?.Ratio ?? paper.Step,
                Modes = Cell("--modes") is { } modes
                    ? [.. modes.Text.Split(',').SelectMany(item => ModeCounts(modes with { Text = item }))]
                    : null,
                EnergyTolerance = Cell("--energy")?.Ratio,
                Amplitudes = Choice("--amplitudes", DmdAmplitudes.Optimal),
            };
    }

    private static IEnumerable<int> ModeCounts(Cell item) =>
        Array.ConvertAll(item.Text.Split('-', ':'), end => int.TryParse(end, out int count) ? count : 0) is { Length: <= 2 } ends
        && ends[0] >= 1
        && ends[^1] >= ends[0]
        && ends[^1] <= StudyCase.MostModes
            ? Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
            : throw item.Bad($"a count from 1 to {StudyCase.MostModes}, or a range such as 1-25");
}
