using HestonNative.Models;
using HestonNative.Study;

namespace HestonNative.Data;

// The settings of the study and profile commands.
public sealed partial class Settings
{
    /// <summary>The names of which <see cref="ForProfile"/> takes lists.</summary>
    public static IReadOnlyList<string> Swept { get; } = ["nv", "nx", "degree", "backend", "lapack", "threads"];

    /// <summary>The names that <see cref="ForStudy"/> reads.</summary>
    internal static string[] OfStudy =>
        [
            .. Parameter.OfHeston.Select(parameter => parameter.Name),
            "rate",
            "dividend",
            "maturity",
            "spot",
            "strike",
            "payoff",
            "sides",
            "v_range",
            "x_range",
            "nv",
            "nx",
            "degree",
            "step",
            "modes",
            "energy",
            "amplitudes",
            "stable",
            "train_until",
            "vary",
            "samples",
        ];

    /// <summary>
    /// A study for each combination of the lists of <see cref="Swept"/>, whose items are separated by commas or given one by one.
    /// The lists of nv and nx go in pairs, unless one has a single item.
    /// </summary>
    /// <exception cref="InvalidInputException">A value is wrong.</exception>
    public static IEnumerable<StudyCase> ForProfile(string kind, IEnumerable<Setting> values)
    {
        ILookup<string?, Setting> byList = values.ToLookup(value => Swept.FirstOrDefault(name => name == NameOf(value)));
        Setting[] Items(string name) =>
            [
                .. byList[name]
                    .SelectMany(
                        list =>
                            File.Exists(list.Text)
                                ? [list.Text]
                                : list.Text.Split([',', ' ', ';'], StringSplitOptions.RemoveEmptyEntries).DefaultIfEmpty(""),
                        (_, item) => new Setting(name, item)
                    ),
            ];
        Setting[][] Choices(string name) => [.. Items(name).Select(Setting[] (item) => [item]).DefaultIfEmpty([])];
        (Setting[][] nv, Setting[][] nx) = (Choices("nv"), Choices("nx"));
        IEnumerable<Setting[]> meshes =
            nv.Length == nx.Length || nv.Length == 1 || nx.Length == 1
                ? Enumerable
                    .Range(0, Math.Max(nv.Length, nx.Length))
                    .Select(Setting[] (i) => [.. nv[i % nv.Length], .. nx[i % nx.Length]])
                : throw new InvalidInputException(
                    "nx",
                    $"--nv has {nv.Length} values and --nx has {nx.Length}; they go in pairs"
                );
        return Swept
            .Skip(2)
            .Aggregate(meshes, (rows, name) =>
                rows.SelectMany(_ => Choices(name), Setting[] (row, choice) => [.. row, .. choice])
            )
            .Select(row => new Settings([.. byList[null], .. row]).ForStudy(kind));
    }

    /// <summary>The paper's "european", "butterfly" or "digital" experiment, with the settings that were given in place of its own.</summary>
    /// <exception cref="InvalidInputException">A value is wrong.</exception>
    public StudyCase ForStudy(string kind) =>
        WithReduction(WithMesh(WithOption(StudyCase.Paper(Words.Choice<StudyKind>(new Cell("the case", kind, default)))))) with
        {
            Backend = _backend,
            Lapack = _lapack,
            Threads = _threads,
        };

    private static IEnumerable<int> ModeCounts(Cell item) =>
        Array.ConvertAll(item.Text.Split('-', ':'), end => int.TryParse(end, out int count) ? count : 0) is { Length: <= 2 } ends
        && ends[0] >= 1
        && ends[^1] >= ends[0]
        && ends[^1] <= StudyCase.MostModes
            ? Enumerable.Range(ends[0], ends[^1] - ends[0] + 1)
            : throw item.Bad($"a count from 1 to {StudyCase.MostModes}, or a range such as 1-25");

    private static ParameterRange Ends(Cell cell) =>
        cell.Text.Split(':') is [var low, var high]
            ? new((cell with { Text = low }).Ratio, (cell with { Text = high }).Ratio)
            : throw cell.Bad("LOW:HIGH");

    private StudyCase WithOption(StudyCase paper) =>
        (Cell("strike") is { } strike ? paper with { Strike = strike.Amount } : paper) with
        {
            Model = ParameterLayout.Plain.Build(slot => Cell(slot.Parameter.Name)?.Ratio ?? slot.In(paper.Model)),
            Rate = Cell("rate")?.Ratio ?? paper.Rate,
            Dividend = Cell("dividend")?.Ratio ?? paper.Dividend,
            Maturity = Cell("maturity") is { } life ? new Clock(null).Years(life) : paper.Maturity,
            Spot = Cell("spot")?.Amount ?? paper.Spot,
            Payoff = Cell("payoff") is { } points
                ?
                [
                    .. ListText
                        .Pairs(points, "SPOT:VALUE, as in \"0.8:0 1:0.2 1.2:0\"")
                        .Select(point => (point.Time.Amount, point.Value.Amount)),
                ]
                : null,
        };

    private StudyCase WithMesh(StudyCase study) =>
        (Cell("v_range") is { } variances ? study with { VarianceRange = Ends(variances) } : study) with
        {
            Sides = Choice("sides", StudySides.Paper),
            LogSpotRange = Cell("x_range") is { } logSpots ? Ends(logSpots) : study.LogSpotRange,
            CellsV = Cell("nv")?.Count ?? study.CellsV,
            CellsX = Cell("nx")?.Count ?? study.CellsX,
            Degree = Cell("degree")?.Count ?? study.Degree,
            Step = Cell("step")?.Ratio ?? study.Step,
        };

    private StudyCase WithReduction(StudyCase study) =>
        Text("modes") is not null && Text("energy") is not null
            ? throw new InvalidInputException("energy", "--modes and --energy both choose the mode counts; give one of them")
        : Text("samples") is not null && Texts("vary") is []
            ? throw new InvalidInputException("samples", "--samples counts the runs in a box, so it needs --vary")
        : study with
        {
            Modes = Cell("modes") is { } modes
                ? [.. modes.Text.Split(',').SelectMany(item => ModeCounts(modes with { Text = item }))]
                : null,
            EnergyTolerance = Cell("energy")?.Ratio,
            Amplitudes = Choice("amplitudes", DmdAmplitudes.Optimal),
            Stable = IsSet("stable"),
            TrainUntil = Cell("train_until") is { } time ? new Clock(null).Years(time) : null,
            Vary = Pairs("vary", VariedBox.Names).Values.ToDictionary(cell => cell.Field, Ends),
            Samples = Cell("samples")?.Count ?? study.Samples,
        };
}
