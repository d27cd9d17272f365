using System.Text.Json.Nodes;
using HestonNative.Data;
using HestonNative.Study;

namespace HestonNative.Cli.Reports;

/// <summary>The study's results as rows, and as they are printed.</summary>
internal sealed class StudyTables(StudyResult result)
{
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

    public IEnumerable<Value[]> Reduced =>
        result.Runs.Select(run =>
            new Value[]
            {
                run.Method,
                run.Modes,
                run.Price,
                run.RelativePriceError,
                run.RelativeFrobeniusError,
                run.OfflineSeconds,
                run.OnlineSeconds,
                run.Speedup(Full),
                run.OnlineFieldSeconds,
                Full.StepSeconds / run.OnlineFieldSeconds,
                run.BreakEvenQueries(Full),
                run.GrowingModes,
            }
        );

    public IEnumerable<Value[]> BriefReduced =>
        Reduced.Select(row =>
            row.Select((cell, i) => i == 0 ? cell : TableWriter.Rounded(cell.Number, i == 2 ? 9 : 3)).ToArray()
        );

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
            ["case"] = Words.Of(result.Case.Kind),
            ["backend"] = new JsonObject { ["sparse"] = result.SparseBackend, ["dense"] = result.DenseBackend },
            ["fom"] = OutputFile.ToJson(FullOrder.Select(fact => fact.Name), FullOrder.Select(fact => fact.Value)),
            ["roms"] = new JsonArray([.. Reduced.Select(row => OutputFile.ToJson(Header, row))]),
            ["ranks"] = OutputFile.ToJson(
                result.Methods.Select(method => method.Method),
                result.Methods.Select(method => (Value)method.Rank)
            ),
            ["warnings"] = OutputFile.ToJson(result.Warnings),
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
            RowWriter.WriteAll(format, output, BriefHeader, BriefReduced);
            output.WriteLine($"\n{Summary}\n{Profile}");
            output.WriteLine(
                $"Numerical rank: {string.Join(", ", result.Methods.Select(method => $"{method.Method} {method.Rank}"))}."
            );
        }
    }
}
