using System.Text.Json.Nodes;
using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>A profile as it is printed, and as a page with its table and figures.</summary>
internal sealed class ProfileReport(IReadOnlyList<ProfileRow> rows)
{
    private const string Legend =
        "Times are in seconds. The error is the price's, against Fourier. The order is observed in the step, or else the mesh.\n"
        + "Memory is what the whole row added at its peak. A method's column is the number of prices after which its reduced\n"
        + "model has repaid its making, against steps on the reused LU.";

    private static readonly (string Title, string Name)[] Columns =
    [
        ("nv", "nv"),
        ("nx", "nx"),
        ("degree", "degree"),
        ("step", "step"),
        ("scheme", "scheme"),
        ("backend", "backend"),
        ("lapack", "lapack"),
        ("threads", "threads"),
        ("unknowns", "dofs"),
        ("assembly", "assemble_seconds"),
        ("LU", "factor_seconds"),
        ("steps", "step_seconds"),
        ("unknowns/s", "unknowns_per_second"),
        ("MB", "memory_megabytes"),
        ("error", "relative_price_error"),
        ("order", "observed_order"),
        ("pod", "pod_break_even_queries"),
        ("dmd-tu", "dmd_tu_break_even_queries"),
        ("dmd-chen", "dmd_chen_break_even_queries"),
        ("dmd-optimised", "dmd_optimised_break_even_queries"),
    ];

    private readonly JsonObject[] _records = [.. rows.Select(StudyJson.Of)];

    /// <summary>Each once, whatever its figures.</summary>
    public IEnumerable<string> Warnings =>
        rows.SelectMany(row => row.Warnings)
            .Reverse()
            .DistinctBy(warning => string.Concat(warning.Where(char.IsLetter)))
            .Reverse();

    private (string Title, string Name)[] Shown => Array.FindAll(Columns, column => _records[0].ContainsKey(column.Name));

    private IEnumerable<Value[]> Brief => _records.Select(record => JsonText.Brief(record, Shown.Select(column => column.Name)));

    public void Print(OutputFormat format, TextWriter output)
    {
        if (format == OutputFormat.Json)
        {
            output.Write(new JsonArray([.. _records.Select(record => record.DeepClone())]).ToText());
        }
        else if (format == OutputFormat.Csv)
        {
            JsonText.WriteCsv(output, _records);
        }
        else
        {
            output.WriteLine($"{StudyTables.Problem(rows[0].Case)}\n");
            RowWriter.WriteAll(format, output, Array.ConvertAll(Shown, column => column.Title), Brief);
            output.WriteLine($"\n{Legend}");
        }
    }

    /// <summary>Writes the files, and returns the page's path.</summary>
    public string Write(OutputFiles files)
    {
        files.WriteText("profile.csv", writer => Print(OutputFormat.Csv, writer));
        files.WriteText("profile.json", writer => Print(OutputFormat.Json, writer));
        var page = new HtmlReport(files, $"Profile of the full-order model: {Words.Of(rows[0].Case.Kind)}")
        {
            IsForPrint = true,
        };
        page.Paragraph(StudyTables.Problem(rows[0].Case));
        page.Warnings(Warnings);
        page.Table(Shown.Select(column => column.Title), Brief);
        page.Paragraph(Legend);
        static double Total(FullOrderResult full) => full.AssembleSeconds + full.FactorSeconds + full.StepSeconds;
        (string, Chart, string) BySize(string name, string title, string unit, Func<ProfileRow, double> of, string caption) =>
            (name, Lines(title, "unknowns", unit, row => (row.Full.Unknowns, of(row))), caption);
        page.Figures([
            (
                "error",
                Lines("Error against time", "seconds", "relative error", row => (Total(row.Full), row.Full.RelativeError)),
                "The time is that of the assembly, the LU and the steps."
            ),
            BySize(
                "factor",
                "The LU",
                "seconds",
                row => row.Full.FactorSeconds,
                "With its ordering, its analysis and a test solve."
            ),
            BySize(
                "step",
                "One step",
                "seconds",
                row => row.Full.StepSeconds / row.Case.Steps,
                "The load, and a solve on the reused LU."
            ),
            BySize("memory", "The factors", "MB", row => row.Full.FactorBytes / 1e6, "As each back end reports them."),
            .. rows[0].Reduced.Take(1).Select(_ =>
                BySize(
                    "break_even",
                    "POD's break-even",
                    "prices",
                    row => row.Reduced[0].BreakEvenQueries ?? double.NaN,
                    "Fewer prices than this are cheaper on the reused LU."
                )
            ),
        ]);
        if (ConvergenceFigures.Of(rows).ToArray() is [_, ..] figures)
        {
            page.Heading("Convergence");
            page.Figures(figures);
        }

        return page.Save();
    }

    /// <summary>A line over the meshes for each combination of the other settings.</summary>
    private Chart Lines(string title, string x, string y, Func<ProfileRow, (double, double)> point) =>
        new Chart(title, new Axis(x, Log: true), new Axis(y, Log: true))
            .Lines(ConvergenceFigures.Along("mesh", rows, row => row.Full.Unknowns), point);
}
