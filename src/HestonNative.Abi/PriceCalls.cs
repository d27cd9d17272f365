using System.Globalization;
using System.Text.Json.Nodes;
using HestonNative.Data;
using HestonNative.Models;
using static HestonNative.Calibration.JsonFields;

namespace HestonNative.Abi;

/// <summary>The calls that price.</summary>
internal static class PriceCalls
{
    private static readonly string[] PlainColumns = ["price", "error_estimate", "status", "method"];
    private static readonly Command OfPrice = PriceJob.Command.With(Options.Frame);

    public static Reply Price(Call call)
    {
        OptionValues values = call.Read(OfPrice);
        return values.Has(Options.File) ? PriceFile(call, values) : PriceArrays(call, values);
    }

    public static Reply Risk(Call call)
    {
        OptionValues values = call.Read(RiskCommand.Command.With(Options.Frame));
        return new(Text: RiskCommand.From(values, call.Cancellation).Run(null, call.Cancellation).ToJson());
    }

    public static Reply Columns(Call call) =>
        new(Text: ListOf([.. PlainColumns, .. SensitivityColumns.Names(PriceJob.PricingOf(call.Read(OfPrice)))]));

    public static Reply Boundary(Call call)
    {
        PriceJob job = PriceJob.From(call.Read(PriceJob.Command), null, call.Cancellation);
        return Reply.Table(
            PriceJob.PricerFor(job.Pricing).ExerciseBoundary(job.Book.Requests[0], call.Cancellation),
            point => point.Time,
            point => point.Variance,
            point => point.Spot
        );
    }

    public static Reply Simulate(Call call)
    {
        OptionValues values = call.Read(SimulateJob.Command);
        var job = SimulateJob.From(values, call.Cancellation);
        SimulatedPaths paths = job.Run(call.Cancellation);
        var facts = new JsonObject
        {
            ["times"] = ListOf(paths.Times),
            ["discount"] = ListOf(paths.Discount),
            ["warnings"] = ListOf(job.Notes.Texts(areWarnings: true, values.Dialect)),
        };
        return new([.. paths.Spots, .. paths.Variances], Columns: 2, facts);
    }

    private static Reply PriceArrays(Call call, OptionValues values)
    {
        PricerOptions options = PriceJob.PricingOf(values, call.Trained(values));
        var input = BookInput.From(values);
        var book = new ArrayBook(input.Reading, input.Fallbacks, call.Arrays, options.Threads, call.Cancellation);
        PriceResult[] results = book.Price(PriceJob.PricerFor(options), values.Dialect, call.Cancellation);
        return ReplyOf(results, options, [.. input.Notes, .. book.Notes], values.Dialect);
    }

    private static Reply PriceFile(Call call, OptionValues values)
    {
        if (call.Arrays.Length > 0)
        {
            throw new InvalidInputException(ErrorCode.Conflict, "arrays", "beside a book, each value must be a single one");
        }

        PriceJob job = PriceJob.From(values, call.Trained(values), call.Cancellation);
        return ReplyOf(job.Run(null, call.Cancellation).Results, job.Pricing, job.Book.Notes, values.Dialect);
    }

    private static Reply ReplyOf(PriceResult[] results, PricerOptions options, IReadOnlyList<Note> notes, Dialect dialect)
    {
        int columns = PlainColumns.Length + SensitivityColumns.Names(options).Length;
        return new(Tabulate(results, columns), columns, Remarks(results, notes, dialect));
    }

    private static double[] Tabulate(PriceResult[] results, int columns)
    {
        double[] table = GC.AllocateUninitializedArray<double>(checked(results.Length * columns));
        Span<double> values = stackalloc double[columns];
        for (int row = 0; row < results.Length; row++)
        {
            Write(results[row], values);
            for (int column = 0; column < columns; column++)
            {
                table[column * results.Length + row] = values[column];
            }
        }

        return table;
    }

    private static void Write(in PriceResult result, Span<double> values)
    {
        (values[0], values[1]) =
            result.Status == PriceStatus.Error ? (double.NaN, double.NaN) : (result.Price, result.ErrorEstimate);
        (values[2], values[3]) = ((int)result.Status, (int)result.Method);
        SensitivityColumns.Write(result, values[PlainColumns.Length..]);
    }

    private static JsonObject? Remarks(PriceResult[] results, IReadOnlyList<Note> notes, Dialect dialect) =>
        notes.Count == 0 && Array.TrueForAll(results, result => result.Message is null)
            ? null
            : new()
            {
                ["messages"] = new JsonObject(
                    from row in results.Index()
                    where row.Item.Message is not null
                    select KeyValuePair.Create(row.Index.ToString(CultureInfo.InvariantCulture), (JsonNode?)row.Item.Message)
                ),
                ["warnings"] = ListOf(notes.Texts(areWarnings: true, dialect)),
                ["notes"] = ListOf(notes.Texts(areWarnings: false, dialect)),
            };
}
