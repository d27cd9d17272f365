using System.Globalization;
using System.Text.Json.Nodes;
using HestonNative.Data;
using HestonNative.Models;

namespace HestonNative.Abi;

/// <summary>The calls that price.</summary>
internal static class PriceCalls
{
    private static readonly string[] PlainColumns = ["price", "error_estimate", "status", "method"];
    private static readonly HashSet<string> Names = [.. Settings.OfPricing];

    // A pricer keeps its workspaces, which take longer to make than a price does. The cache changes no result.
    private static volatile Tuple<PricerOptions, HestonPricer>? _last;

    public static Reply Price(Call call)
    {
        call.RequireOnly(Names);
        PricerOptions options = call.Settings.ForPricing(call.Subject<TrainedModel>());
        (ReadOptions reading, Fallbacks fallbacks, IReadOnlyList<Note> ofSettings) = call.Settings.ForBook(
            hasBook: call.Settings.Text("file") is not null || call.Array("file") is not null
        );
        (PriceResult[] results, IReadOnlyList<Note> ofBook) = call.OpenFile() is { } file
            ? PriceFile(call, options, file, reading, fallbacks)
            : PriceArrays(call, options, reading, fallbacks);
        int columns = PlainColumns.Length + SensitivityColumns.Names(options).Length;
        return new(Tabulate(results, columns), columns, Remarks(results, [.. ofSettings, .. ofBook], call.Dialect));
    }

    public static Reply Risk(Call call)
    {
        call.Settings.RequireOnly([.. Settings.OfRisk, "file", "frame"]);
        (Stream Contents, string Name)? file = call.OpenFile();
        using Stream? owned = file?.Contents;
        return new(
            Text: call.Settings.Risk(
                    file is var (contents, name) ? (InputFile.Read(contents, name, CellGrid.MostBytes), name) : null,
                    (0, 1),
                    null,
                    call.Cancellation
                )
                .ToJson()
        );
    }

    public static Reply Columns(Call call)
    {
        call.Settings.RequireOnly("greeks", "risk", "sensitivities");
        return new(Text: Reply.List([.. PlainColumns, .. SensitivityColumns.Names(call.Settings.ForPricing())]));
    }

    public static Reply Boundary(Call call)
    {
        call.Settings.RequireOnly([.. Names, "rom"]);
        PricerOptions options = call.Settings.ForPricing();
        PricingRequest request = call.Settings.ReadBook(null).Requests[0];
        return Reply.Table(
            Pricer(options).ExerciseBoundary(request, call.Cancellation),
            point => point.Time,
            point => point.Variance,
            point => point.Spot
        );
    }

    private static HestonPricer Pricer(PricerOptions options) =>
        (_last is { } last && last.Item1 == options ? last : _last = new(options, new(options))).Item2;

    private static (PriceResult[], IReadOnlyList<Note>) PriceArrays(
        Call call,
        PricerOptions options,
        ReadOptions reading,
        Fallbacks fallbacks
    )
    {
        var book = new ArrayBook(reading, fallbacks, call.Arrays, options.Threads, call.Cancellation);
        PriceResult[] results = Pricer(options).PriceAll(book.Requests, null, call.Cancellation);
        book.RequireSoundValues(results, Pricer(options));
        return (Annotated(results, book.Annotate, call.Dialect), book.Notes);
    }

    private static (PriceResult[], IReadOnlyList<Note>) PriceFile(
        Call call,
        PricerOptions options,
        (Stream Contents, string Name) file,
        ReadOptions reading,
        Fallbacks fallbacks
    )
    {
        using Stream owned = file.Contents;
        if (Array.Exists(call.Arrays, array => array.Name != "file"))
        {
            throw new InvalidInputException("arrays", "beside a book, each value must be a single one");
        }

        var book = Book.ReadWith(owned, file.Name, reading, fallbacks, call.Cancellation);
        return (Annotated(Pricer(options).PriceAll(book.Requests, null, call.Cancellation), book.Annotate, call.Dialect), book.Notes);
    }

    private static PriceResult[] Annotated(PriceResult[] results, Func<int, PriceResult, Dialect, PriceResult> annotate, Dialect dialect)
    {
        for (int row = 0; row < results.Length; row++)
        {
            results[row] = annotate(row, results[row], dialect);
        }

        return results;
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
                ["warnings"] = Reply.List(notes.Where(note => note.IsWarning).Select(note => note.Phrase.In(dialect))),
                ["notes"] = Reply.List(notes.Where(note => !note.IsWarning).Select(note => note.Phrase.In(dialect))),
            };
}
