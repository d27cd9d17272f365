namespace HestonNative.Data;

/// <summary>The options of a profile. Its record is a list of studies, one for each combination of some lists.</summary>
internal static class ProfileJob
{
    private static readonly Option<string> CellsV = StudyJob.CellsV.AsList();

    private static readonly Option<string> CellsX = StudyJob.CellsX.AsList();

    /// <summary>The lists whose items are combined with every mesh and with each other.</summary>
    private static readonly Option<string>[] Crossed =
    [
        StudyJob.Degree.AsList(),
        .. Options.Libraries.Options.Select(option => option.AsList()),
        StudyJob.Scheme.AsList(),
        StudyJob.Step.AsList(),
    ];

    public static Command Command { get; } = new(StudyJob.Case, [CellsV, CellsX, .. Crossed], StudyJob.Experiment);

    public static StudyCase[] From(OptionValues values)
    {
        Setting[] shared =
        [
            .. from given in values.Given
            where given.Option == StudyJob.Case || StudyJob.Experiment.Options.Contains(given.Option)
            select new Setting(given.Option.Name, given.Text),
        ];
        IEnumerable<Setting[]> rows = Meshes(values);
        foreach (Setting[][] choices in Crossed.Select(list => Choices(values, list)))
        {
            rows = rows.SelectMany(_ => choices, Setting[] (row, choice) => [.. row, .. choice]);
        }

        return [.. rows.Select(row => StudyJob.From(StudyJob.Command.Read([.. shared, .. row], values.Dialect)))];
    }

    /// <summary>The lists of cells go in pairs, unless one has a single item.</summary>
    private static IEnumerable<Setting[]> Meshes(OptionValues values)
    {
        Setting[][] inVariance = Choices(values, CellsV);
        Setting[][] inSpot = Choices(values, CellsX);
        if (inVariance.Length != inSpot.Length && inVariance.Length > 1 && inSpot.Length > 1)
        {
            throw CellsX.Conflict(
                $"{CellsV.Named} has {inVariance.Length} values and {CellsX.Named} has {inSpot.Length}; they go in pairs"
            );
        }

        return Enumerable
            .Range(0, Math.Max(inVariance.Length, inSpot.Length))
            .Select(Setting[] (i) => [.. inVariance[i % inVariance.Length], .. inSpot[i % inSpot.Length]]);
    }

    /// <summary>A setting for each item of a list, or one choice of nothing. The path of a library may hold separators.</summary>
    private static Setting[][] Choices(OptionValues values, Option<string> list) =>
        [
            .. values
                .All(list)
                .SelectMany(text => File.Exists(text) ? [text] : Syntax.Items(text).DefaultIfEmpty(""))
                .Select(Setting[] (item) => [new(list.Name, item)])
                .DefaultIfEmpty([]),
        ];
}
