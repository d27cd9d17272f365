using System.Text.Json.Nodes;
using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>The study's results as rows, and as they are printed.</summary>
internal sealed class StudyTables(StudyResult result)
{
    public const string SpeedupCaveat =
        "A speed-up is the full model's steps over one online price. It leaves out the full solve that gives the snapshots, and the offline work.";

    // How many sizes of each method the screen shows.
    private const int ShownSizes = 4;

    private static readonly (string Title, string Name, bool IsOnScreen)[] Columns =
    [
        ("method", "method", true),
        ("modes", "modes", true),
        ("price", "price", false),
        ("price error", "relative_price_error", true),
        ("Frobenius error", "relative_frobenius_error", true),
        ("offline s", "offline_seconds", true),
        ("online s", "online_seconds", true),
        ("speed-up", "speedup", true),
        ("field s", "online_field_seconds", false),
        ("field speed-up", "field_speedup", false),
        ("break-even", "break_even_queries", true),
        ("growing", "growing_modes", false),
    ];

    public JsonObject Json { get; } = StudyJson.Of(result);

    public string Summary =>
        $"The full-order model ({Full.Unknowns:N0} unknowns, {result.Case.Steps} steps) gives {Full.Price:G9}, which is {100 * Full.RelativeError:G3}% "
        + $"from the Fourier price, {Full.FourierPrice:G9}.";

    public string Profile =>
        $"Assembly {Full.AssembleSeconds:G3} s, factorisation {Full.FactorSeconds:G3} s, steps {Full.StepSeconds:G3} s "
        + $"(sparse: {result.SparseBackend}, dense: {result.DenseBackend}, threads: {result.Case.Threads}).";

    public string Setting =>
        $"Degree {result.Case.Degree} on {result.Case.CellsV} × {result.Case.CellsX} cells. {Problem(result.Case)}";

    public string Box =>
        $"These are trained on {result.Case.Samples} runs with {string.Join(" and ", result.Case.Vary.Select(one => $"{one.Key} from {one.Value.Low} to {one.Value.High}"))}. "
        + $"The errors are the worst of {StudyCase.TestRuns} other runs. Each of those needs its own assembly and LU, which the speed-up counts.";

    private FullOrderResult Full => result.Full;

    public static string Problem(StudyCase study) =>
        $"Step {study.Step}, {Words.Of(study.Sides)} sides, v0 {study.Model.V0}, κ {study.Model.Kappa}, θ {study.Model.Theta}, σ {study.Model.Sigma}, "
        + $"ρ {study.Model.Rho}, rate {study.Rate:G4}, dividend {study.Dividend:G4}, maturity {study.Maturity}, spot {study.Spot}, strike {study.Strike}."
        + (study.Payoff is null ? "" : " The payoff is your own, and level beyond its points.")
        + (study.TrainUntil is { } time ? $" Snapshots end at {time}, and the rest is a forecast." : "");

    /// <summary>Adds the rounded rows of "roms" or of "unseen".</summary>
    public void AddTo(HtmlReport page, string list) =>
        page.Table(
            Columns.Select(column => column.Title),
            Rows(list).Select(row => JsonText.Brief(row, Columns.Select(column => column.Name)))
        );

    public void Print(OutputFormat format, TextWriter output)
    {
        if (format == OutputFormat.Json)
        {
            output.Write(Json.ToText());
        }
        else if (format == OutputFormat.Csv)
        {
            JsonText.WriteCsv(
                output,
                [
                    Tested(FullOrderRow(), "training"),
                    .. Rows("roms").Select(row => Tested(row, "training")),
                    .. Rows("unseen").Select(row => Tested(row, "unseen")),
                ]
            );
        }
        else
        {
            PrintSummary(output);
        }
    }

    private static JsonObject Tested(JsonObject row, string parameters)
    {
        JsonObject copy = row.DeepClone().AsObject();
        copy["tested_on"] = parameters;
        return copy;
    }

    private IEnumerable<JsonObject> Rows(string list) => Json[list]!.AsArray().Select(row => row!.AsObject());

    /// <summary>In the columns of a reduced model. Its price error is against the Fourier price, and its online time is its steps.</summary>
    private JsonObject FullOrderRow()
    {
        JsonObject row = new(
            Rows("roms").First().Select(cell => KeyValuePair.Create(cell.Key, Json["fom"]![cell.Key]?.DeepClone()))
        );
        (row["method"], row["speedup"]) = ("fom", 1);
        (row["offline_seconds"], row["online_seconds"]) = (Full.AssembleSeconds + Full.FactorSeconds, Full.StepSeconds);
        return row;
    }

    private void PrintSummary(TextWriter output)
    {
        output.WriteLine($"{Summary}\n{Setting}\n{Profile}\n");
        PrintSome("roms", output);
        output.WriteLine($"\n{SpeedupCaveat}\nBreak-even is the number of prices after which those are repaid.");
        output.WriteLine(
            $"The numerical ranks are {string.Join(", ", result.Methods.Select(method => $"{method.Rank} ({method.Method})"))}. "
                + $"--format csv, --format json and --out give all {result.Runs.Count()} models."
        );
        if (result.Unseen.Count > 0)
        {
            output.WriteLine($"\nUnseen parameters. {Box}\n");
            PrintSome("unseen", output);
        }
    }

    /// <summary>A few sizes of each method, spread evenly up to the largest.</summary>
    private void PrintSome(string list, TextWriter output)
    {
        (string Title, string Name, bool)[] shown = Array.FindAll(Columns, column => column.IsOnScreen);
        RowWriter.WriteAll(
            OutputFormat.Table,
            output,
            Array.ConvertAll(shown, column => column.Title),
            Rows(list)
                .GroupBy(row => (string)row["method"]!, (_, rows) => rows.ToArray())
                .SelectMany(rows =>
                    Enumerable.Range(1, ShownSizes).Select(k => rows[(k * rows.Length - 1) / ShownSizes]).Distinct()
                )
                .Select(row => JsonText.Brief(row, shown.Select(column => column.Name)))
        );
    }
}
