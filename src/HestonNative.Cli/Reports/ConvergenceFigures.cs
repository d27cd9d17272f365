using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A profile's errors against each of the mesh, the degree and the step that it varies.</summary>
internal static class ConvergenceFigures
{
    private const string Caption =
        "The price's error against Fourier. A line levels off where another error takes over; the table's orders do not.";

    private static readonly (string Name, Func<ProfileRow, string> Words)[] Settings =
    [
        ("mesh", row => $"{row.Case.CellsV} × {row.Case.CellsX}"),
        ("degree", row => $"degree {row.Case.Degree}"),
        ("scheme", row => Words.Of(row.Case.Scheme)),
        ("step", row => $"step {row.Case.Step:G4}"),
        ("backend", row => row.SparseBackend),
        ("lapack", row => row.DenseBackend),
        ("threads", row => $"{row.Case.Threads} threads"),
    ];

    private static readonly (string Name, Axis Axis, Func<ProfileRow, double> Place)[] Refinements =
    [
        ("mesh", new("unknowns", Log: true), row => row.Full.Unknowns),
        ("degree", "degree", row => row.Case.Degree),
        ("step", new("step", Log: true), row => row.Case.Step),
    ];

    public static IEnumerable<(string Name, Chart Chart, string Caption)> Of(IReadOnlyList<ProfileRow> rows) =>
        from one in Refinements
        where Varied(rows).Any(setting => setting.Name == one.Name)
        let chart = new Chart($"Convergence in the {one.Name}", one.Axis, new Axis("relative error", Log: true))
            .Lines(Along(one.Name, rows, one.Place), row => (one.Place(row), row.Full.RelativeError))
        select ($"convergence_{one.Name}", chart, Caption);

    /// <summary>The rows that differ in only one setting, in order, under the other settings that tell them from the rest.</summary>
    public static ILookup<string, ProfileRow> Along(string name, IReadOnlyList<ProfileRow> rows, Func<ProfileRow, double> place)
    {
        (string Name, Func<ProfileRow, string> Words)[] others = [.. Varied(rows).Where(setting => setting.Name != name)];
        return rows.OrderBy(place).ToLookup(row => string.Join(", ", others.Select(setting => setting.Words(row))));
    }

    private static IEnumerable<(string Name, Func<ProfileRow, string> Words)> Varied(IReadOnlyList<ProfileRow> rows) =>
        Settings.Where(setting => rows.Any(row => setting.Words(row) != setting.Words(rows[0])));
}
