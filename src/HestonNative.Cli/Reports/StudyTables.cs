using System.Text.Json.Nodes;
using HestonNative.Data;

namespace HestonNative.Cli.Reports;

/// <summary>The study's results as rows, and as they are printed.</summary>
internal sealed class StudyTables(StudyResult result)
{
    public const string SpeedupCaveat =
        "A speed-up is the full model's steps over one online price. It leaves out the full solve that gives the snapshots, and the offline work.";

    // How many sizes of each method the screen shows, and how many of the columns.
    private const int ShownSizes = 4;
    private static readonly int[] ShownColumns = [0, 1, 3, 4, 5, 6, 7, 10];

    public static string[] Header { get; } =
    [
        "method",
        "modes",
        "price",
        "relative_price_error",
        "relative_frobenius_error",
        "offline_seconds",
        "online_seconds",
        "speedup",
        "online_field_seconds",
        "field_speedup",
        "break_even_queries",
        "growing_modes",
    ];

    public static string[] BriefHeader { get; } =
    [
        "method",
        "modes",
        "price",
        "price error",
        "Frobenius error",
        "offline s",
        "online s",
        "speed-up",
        "field s",
        "field speed-up",
        "break-even",
        "growing",
    ];

    public IEnumerable<Value[]> Reduced => result.Runs.Select(Row);

    private Value[] Row(ReducedResult run) =>
        [
            run.Method,
            run.Modes,
            run.Price,
            run.RelativePriceError,
            run.RelativeFrobeniusError,
            run.OfflineSeconds,
            run.OnlineSeconds,
            run.Speedup,
            run.OnlineFieldSeconds,
            Full.StepSeconds / run.OnlineFieldSeconds,
            run.BreakEvenQueries,
            run.GrowingModes,
        ];

    public IEnumerable<Value[]> Brief(IEnumerable<ReducedResult> runs) =>
        runs.Select(Row)
            .Select(row => row.Select((cell, i) => i == 0 ? cell : TableWriter.Rounded(cell.Number, i == 2 ? 9 : 3)).ToArray());

    /// <summary>The full-order model first: its price error is against the Fourier price, and its online time is its steps.</summary>
    public IEnumerable<Value[]> All =>
        Reduced.Prepend([
            "fom",
            default,
            Full.Price,
            FourierDistance,
            default,
            Full.AssembleSeconds + Full.FactorSeconds,
            Full.StepSeconds,
            1,
            .. new Value[4],
        ]);

    public (string Name, Value Value)[] FullOrder =>
        [
            ("dofs", Full.Unknowns),
            ("price", Full.Price),
            ("fourier_price", Full.FourierPrice),
            ("assemble_seconds", Full.AssembleSeconds),
            ("factor_seconds", Full.FactorSeconds),
            ("step_seconds", Full.StepSeconds),
        ];

    public string Summary =>
        $"The full-order model ({Full.Unknowns:N0} unknowns, {result.Case.Steps} steps) gives {Full.Price:G9}, which is {100 * FourierDistance:G3}% "
        + $"from the Fourier price, {Full.FourierPrice:G9}.";

    public string Profile =>
        $"Assembly {Full.AssembleSeconds:G3} s, factorisation {Full.FactorSeconds:G3} s, steps {Full.StepSeconds:G3} s "
        + $"(sparse: {result.SparseBackend}, dense: {result.DenseBackend}).";

    private FullOrderResult Full => result.Full;

    private double FourierDistance => Math.Abs(Full.Price - Full.FourierPrice) / Math.Max(Full.FourierPrice, 1e-300);

    public JsonObject Json() =>
        new()
        {
            ["case"] = Settings.Spell(result.Case.Kind),
            ["backend"] = new JsonObject { ["sparse"] = result.SparseBackend, ["dense"] = result.DenseBackend },
            ["fom"] = JsonText.Of(FullOrder.Select(fact => fact.Name), FullOrder.Select(fact => fact.Value)),
            ["roms"] = new JsonArray([.. Reduced.Select(row => JsonText.Of(Header, row))]),
            ["ranks"] = JsonText.Of(
                result.Methods.Select(method => method.Method),
                result.Methods.Select(method => (Value)method.Rank)
            ),
            ["warnings"] = new JsonArray([.. result.Warnings.Select(text => (JsonNode?)text)]),
        };

    public void Print(OutputFormat format, TextWriter output)
    {
        if (format == OutputFormat.Json)
        {
            output.Write(Json().ToText());
        }
        else if (format == OutputFormat.Csv)
        {
            RowWriter.WriteAll(format, output, Header, All);
        }
        else
        {
            PrintSummary(output);
        }
    }

    /// <summary>A few sizes of each method, spread evenly up to the largest.</summary>
    private static IEnumerable<ReducedResult> Shown(MethodResult method) =>
        Enumerable.Range(1, ShownSizes).Select(k => method.Runs[(k * method.Runs.Count - 1) / ShownSizes]).Distinct();

    private void PrintSummary(TextWriter output)
    {
        static T[] Narrow<T>(T[] row) => Array.ConvertAll(ShownColumns, column => row[column]);
        output.WriteLine($"{Summary}\n{Profile}\n");
        RowWriter.WriteAll(
            OutputFormat.Table,
            output,
            Narrow(BriefHeader),
            Brief(result.Methods.SelectMany(Shown)).Select(Narrow)
        );
        output.WriteLine($"\n{SpeedupCaveat}\nBreak-even is the number of prices after which those are repaid.");
        output.WriteLine(
            $"The numerical ranks are {string.Join(", ", result.Methods.Select(method => $"{method.Rank} ({method.Method})"))}. "
                + $"--format csv, --format json and --out give all {result.Runs.Count()} models."
        );
    }
}
