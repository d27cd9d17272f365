using System.Text.Json.Nodes;
using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>The study's results as rows, and as they are printed.</summary>
internal sealed class StudyTables(StudyResult result)
{
    public const string SpeedupCaveat =
        "A speed-up is the full model's steps over one online price. It leaves out the full solve that gives the snapshots, and the offline work.";

    // How many sizes of each method the screen shows.
    private const int ShownSizes = 3;

    private static readonly (string Title, string Name, bool IsOnScreen)[] Columns =
    [
        ("method", "method", true),
        ("modes", "modes", true),
        ("price", "price", false),
        ("price error", "relative_price_error", true),
        ("its estimate", "error_estimate", true),
        ("Frobenius error", "relative_frobenius_error", true),
        ("offline s", "offline_seconds", true),
        ("online s", "online_seconds", true),
        ("speed-up", "speedup", true),
        ("low", "speedup_low", true),
        ("high", "speedup_high", true),
        ("field s", "online_field_seconds", false),
        ("field speed-up", "field_speedup", false),
        ("break-even", "break_even_queries", true),
        ("growing", "growing_modes", false),
    ];

    public static string[] PayoffTitles { get; } = ["strike", "price", "Fourier price", "error"];

    public IEnumerable<Value[]> Payoffs =>
        Full.Payoffs.Select(
            Value[] (one) =>

                [
                    one.Strike,
                    .. ((double[])[one.Price, one.FourierPrice]).Select(price => TableWriter.Rounded(price, 7)),
                    TableWriter.Rounded(one.RelativeError, 2),
                ]
        );

    public JsonObject Json { get; } = StudyJson.Of(result);

    public string Summary =>
        $"The full-order model ({Full.Unknowns:N0} unknowns, {result.Case.Steps} steps) gives {Full.Price:G9}, which is {100 * Full.RelativeError:G3}% "
        + $"from the Fourier price, {Full.FourierPrice:G9}.";

    public string Profile =>
        $"Assembly {Full.AssembleSeconds:G3} s, factorisation {Full.FactorSeconds:G3} s, steps {Full.StepSeconds:G3} s "
        + $"with a spread of {100 * Full.StepSpread:0}% "
        + $"(sparse: {result.SparseBackend}, dense: {result.DenseBackend}, threads: {result.Case.Threads}).";

    public string Setting =>
        $"Degree {result.Case.Degree} on {result.Case.CellsV} × {result.Case.CellsX} cells, "
        + $"{Words.Of(result.Case.Scheme)} with step {result.Case.Step:G6}. {Problem(result.Case)}";

    public string Box =>
        $"These are trained on {result.Case.Samples} runs with {string.Join(" and ", result.Case.Vary.Select(one => $"{one.Key} from {one.Value.Low} to {one.Value.High}"))}. "
        + $"The errors are the worst of {StudyCase.TestRuns} other runs. Each of those needs its own assembly and LU, which the speed-up counts.";

    private FullOrderResult Full => result.Full;

    public static string Problem(StudyCase study) =>
        $"It has {Words.Of(study.Sides)} sides, v0 {study.Model.V0}, κ {study.Model.Kappa}, θ {study.Model.Theta}, "
        + $"σ {study.Model.Sigma}, "
        + $"ρ {study.Model.Rho}, rate {study.Rate:G4}, dividend {study.Dividend:G4}, maturity {study.Maturity}, spot {study.Spot}, strike {study.Strike}."
        + (study.Payoff is null ? "" : " The payoff is your own, and level beyond its points.")
        + (study.TrainUntil is { } time ? $" Snapshots end at {time}, and the rest is a forecast." : "");

    /// <summary>Adds the rounded rows of "roms" or of "unseen".</summary>
    public void AddTo(HtmlReport page, string list) =>
        page.Table(
            ColumnsOf(list).Select(column => column.Title),
            Rows(list).Select(row => JsonText.Brief(row, ColumnsOf(list).Select(column => column.Name)))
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
                    .. Rows("payoffs").Select(payoff => Tested(FullOrderRow(payoff), "training")),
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

    private static (string Title, string Name, bool IsOnScreen)[] ColumnsOf(string list) =>
        Array.FindAll(Columns, column => list == "unseen" || column.Name != "error_estimate");

    private IEnumerable<JsonObject> Rows(string list) => Json[list]!.AsArray().Select(row => row!.AsObject());

    /// <summary>
    /// In the columns of a reduced model, if there is one. Its price error is against the Fourier price, and its online time is
    /// the steps of all payoffs.
    /// </summary>
    private JsonObject FullOrderRow(JsonObject payoff)
    {
        JsonObject full = Json["fom"]!.AsObject();
        IEnumerable<string> names = (Rows("roms").FirstOrDefault() ?? full).Select(cell => cell.Key).Prepend("method").Distinct();
        JsonObject row = new(names.Select(name => KeyValuePair.Create(name, (payoff[name] ?? full[name])?.DeepClone())));
        row["method"] = "fom";
        row["speedup"] = 1;
        row["offline_seconds"] = Full.AssembleSeconds + Full.FactorSeconds;
        row["online_seconds"] = Full.StepSeconds;
        return row;
    }

    private void PrintSummary(TextWriter output)
    {
        output.WriteLine($"{Summary}\n{Setting}\n{Profile}\n");
        if (Full.Payoffs.Count > 1)
        {
            TableWriter.Write(output, PayoffTitles, Payoffs);
            output.WriteLine();
        }

        if (result.Methods.Count == 0)
        {
            return;
        }

        PrintSome("roms", output);
        output.WriteLine($"\n{SpeedupCaveat}\nBreak-even is the number of prices after which those are repaid.");
        output.WriteLine("Low and high give the spread of the speed-up.");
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
        (string Title, string Name, bool)[] shown = Array.FindAll(ColumnsOf(list), column => column.IsOnScreen);
        TableWriter.Write(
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
