using HestonNative.Calibration;

namespace HestonNative.Data;

// The settings of the train and study commands.
public sealed partial class Settings
{
    /// <summary>The names that <see cref="ForTraining"/> reads.</summary>
    internal static string[] OfTraining => ["type", "exercise", "range", "tolerance", "seed"];

    /// <summary>The options that type, exercise, range, tolerance, seed and the libraries give. Exercise is European by default.</summary>
    /// <exception cref="InvalidInputException">A value is wrong.</exception>
    public TrainingOptions ForTraining() =>
        new()
        {
            Type = Cell("type") is { } type ? Words.TypeOf(type.Text) ?? throw type.Bad("call or put") : OptionType.Put,
            Exercise = Cell("exercise") is { } exercise ? Words.Style(exercise) : ExerciseStyle.European,
            Box = ReadBox(),
            Accuracy = ReadAccuracy(),
            Seed = Cell("seed")?.Count ?? 1,
            Backend = _backend,
            Lapack = _lapack,
            Threads = _threads,
        };

    /// <summary>The paper's "european", "butterfly" or "digital" experiment, with the settings that were given in place of its own.</summary>
    /// <exception cref="InvalidInputException">A value is wrong.</exception>
    public StudyCase ForStudy(string kind)
    {
        var paper = StudyCase.Paper(Words.Choice<StudyKind>(new Cell("the case", kind, default)));
        return Text("modes") is not null && Text("energy") is not null
            ? throw new InvalidInputException("energy", "--modes and --energy both choose the mode counts; give one of them")
            : paper with
            {
                Model = Parameters.ToModel([
                    .. Parameters.Names.Zip(Parameters.Of(paper.Model), (name, value) => Cell(name)?.Ratio ?? value),
                ]),
                Rate = Cell("rate")?.Ratio ?? paper.Rate,
                Dividend = Cell("dividend")?.Ratio ?? paper.Dividend,
                Maturity = Cell("maturity") is { } life ? new Clock(null).Years(life) : paper.Maturity,
                Spot = Cell("spot")?.Amount ?? paper.Spot,
                CellsV = Cell("nv")?.Count ?? paper.CellsV,
                CellsX = Cell("nx")?.Count ?? paper.CellsX,
                Degree = Cell("degree")?.Count ?? paper.Degree,
                Step = Cell("step")?.Ratio ?? paper.Step,
                Modes = Cell("modes") is { } modes
                    ? [.. modes.Text.Split(',').SelectMany(item => ModeCounts(modes with { Text = item }))]
                    : null,
                EnergyTolerance = Cell("energy")?.Ratio,
                Amplitudes = Choice("amplitudes", DmdAmplitudes.Optimal),
                Backend = _backend,
                Lapack = _lapack,
                Threads = _threads,
            };
    }

    private static IEnumerable<int> ModeCounts(Cell item) =>
        Array.ConvertAll(item.Text.Split('-', ':'), end => int.TryParse(end, out int count) ? count : 0) is { Length: <= 2 } ends
        && ends[0] >= 1
        && ends[^1] >= ends[0]
        && ends[^1] <= StudyCase.MostModes
            ? Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
            : throw item.Bad($"a count from 1 to {StudyCase.MostModes}, or a range such as 1-25");

    private ParameterBox ReadBox()
    {
        ParameterRange[] ranges = new ParameterBox().Ranges;
        foreach ((int index, Cell cell) in Pairs("range", ParameterBox.Names))
        {
            double[] ends = [.. cell.Text.Split(':').Select(end => (cell with { Text = end }).Ratio)];
            ranges[index] = ends.Length <= 2 ? new(ends[0], ends[^1]) : throw cell.Bad("LOW:HIGH, or one value");
        }

        return ParameterBox.From(ranges);
    }
}
