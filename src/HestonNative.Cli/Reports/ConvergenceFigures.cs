using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A profile's errors against each of the mesh, the degree and the step that it varies.</summary>
internal static class ConvergenceFigures
{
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

    public static IEnumerable<(string Name, Chart Chart, string Caption)> Of(IReadOnlyList<ProfileRow> rows)
    {
        foreach ((string name, Axis axis, Func<ProfileRow, double> place) in Refinements)
        {
            if (!Varied(rows).Any(setting => setting.Name == name))
            {
                continue;
            }

            var chart = new Chart($"Convergence in the {name}", axis, new Axis("relative error", Log: true));
            foreach ((int index, IGrouping<string, ProfileRow> line) in rows.GroupBy(row => Label(row, rows, name)).Index())
            {
                chart.Series(
                    line.Key,
                    index,
                    Stroke.LineAndPoints,
                    line.OrderBy(place).Select(row => (place(row), row.Full.RelativeError))
                );
            }

            yield return (
                $"convergence_{name}",
                chart,
                "The price's error against Fourier. A line levels off where another error takes over; the table's orders do not."
            );
        }
    }

    /// <summary>The settings that tell a row from the others, but for one.</summary>
    public static string Label(ProfileRow row, IReadOnlyList<ProfileRow> rows, string except) =>
        string.Join(", ", Varied(rows).Where(setting => setting.Name != except).Select(setting => setting.Words(row)));

    private static IEnumerable<(string Name, Func<ProfileRow, string> Words)> Varied(IReadOnlyList<ProfileRow> rows) =>
        Settings.Where(setting => rows.Any(row => setting.Words(row) != setting.Words(rows[0])));
}
