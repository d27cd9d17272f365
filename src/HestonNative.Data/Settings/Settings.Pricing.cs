using System.Text.Json;
using System.Text.Json.Nodes;
using HestonNative.Calibration;

namespace HestonNative.Data;

// The settings of the price command.
public sealed partial class Settings
{
    private const int MostModelBytes = 16 << 20,
        MostTrainedBytes = (1 << 30) + 100;

    /// <summary>The names that <see cref="ForPricing()"/> and <see cref="ForBook"/> read, but for rom.</summary>
    internal static string[] OfPricing =>
        [
            "tolerance",
            "method",
            "greeks",
            "risk",
            "sensitivities",
            "model",
            "curve",
            "holidays",
            .. OfTables,
            .. Book.Fields.Select(one => one.Name),
        ];

    private byte[]? TrainedFile => Contents("rom", MostTrainedBytes);

    private byte[]? HolidayFile => Contents("holidays", MostModelBytes);

    private byte[]? CurveFile => Contents("curve", CellGrid.MostBytes);

    /// <summary>The options that tolerance, method, greeks, risk, sensitivities, rom, backend and threads give.</summary>
    /// <exception cref="InvalidInputException">A value is wrong, or the trained model cannot be read.</exception>
    public PricerOptions ForPricing() => ForPricing(null);

    /// <summary>
    /// Reads a book, whose gaps are filled in by the values of <see cref="Book.Fields"/> and by the files that model and curve
    /// name. Without a path, those alone make one row.
    /// </summary>
    /// <inheritdoc cref="Book.Read" path="/exception"/>
    public Book ReadBook(string? path, CancellationToken cancellation = default)
    {
        (ReadOptions options, Fallbacks fallbacks, IReadOnlyList<Note> notes) = ForBook(hasBook: path is not null);
        Book book = path is null ? Book.FromValues(options, fallbacks) : Book.LoadWith(path, options, fallbacks, cancellation);
        book.Notes = [.. notes, .. book.Notes];
        return book;
    }

    /// <summary>The same with a trained model that is open already.</summary>
    internal PricerOptions ForPricing(TrainedModel? trained)
    {
        PricingMethod method = Choice("method", PricingMethod.Auto);
        trained ??= ReadTrained();
        return (method, trained) switch
        {
            (PricingMethod.Rom, null) => throw Cell("method")!
                .Value.Bad("auto, pde or fourier; a trained model is given with --rom"),
            (PricingMethod.Pde or PricingMethod.Fourier, not null) => throw new InvalidInputException(
                "method",
                $"--method {Words.Of(method)} would leave --rom unused; give one of them"
            ),
            _ => new PricerOptions
            {
                Accuracy = ReadAccuracy(),
                Method = trained is null ? method : PricingMethod.Auto,
                Greeks = IsSet("greeks"),
                Risk = IsSet("risk"),
                Sensitivities = Cell("sensitivities") is { } names ? SensitivityColumns.Read(names) : Sensitivity.None,
                Backend = _backend,
                Threads = _threads,
                TrainedModel = trained,
            },
        };
    }

    internal TrainedModel? ReadTrained() =>
        Text("rom") is { } path ? Named(path, () => TrainedModel.Load(new MemoryStream(TrainedFile!))) : null;

    /// <summary>The file that model names, checked and written as this release writes it. What else it says is kept.</summary>
    internal JsonObject ModelDocument()
    {
        string text = ModelText("model", []);
        (HestonModel model, (Market Market, string? Date)? fitted) = Named(Text("model")!, () => ModelFile.Read(text));
        JsonObject document = ModelFile.Document(model);
        document["market"] = fitted is var (market, date) ? MarketJson.Document(market, date) : null;
        using var file = JsonDocument.Parse(text, ModelFile.Leniency);
        foreach (
            JsonProperty other in file.RootElement.EnumerateObject().Where(other => other.Name is not ("pieces" or "leverage"))
        )
        {
            document.TryAdd(other.Name, JsonNode.Parse(other.Value.GetRawText(), null, ModelFile.Leniency));
        }

        return document;
    }

    /// <summary>What fills a book's gaps, and what the files of its curves and its model had to say.</summary>
    internal (ReadOptions Options, Fallbacks Fallbacks, IReadOnlyList<Note> Notes) ForBook(
        bool hasBook,
        bool hasPositions = false
    )
    {
        Field[] ofPositions = hasPositions ? PositionCells.Fields : [],
            columns = hasBook ? [.. BookFields.All, .. ofPositions, .. ChainFields.Columns] : BookFields.All;
        ReadOptions options = ForMainTable([.. Book.Fields, .. ofPositions], columns);
        List<Note> notes = [];
        var fallbacks = new Fallbacks(null, new(ForSideTable())) { Days = ReadHolidays(), HasPositions = hasPositions };
        if (Text("model") is not null)
        {
            (HestonModel model, (Market Market, string? Date)? fitted) = ReadModel("model", notes);
            Dictionary<string, string> values = new(options.Values);
            foreach ((Field field, string text) in BookFields.Model.Concat(BookFields.Jumps).Zip(ModelCells.Texts(model)))
            {
                values.TryAdd(field.Name, text);
            }

            Moment? date = fitted?.Date is { } day
                ? new Cell("the model's valuation_date", day, CellFormat.OfFlags(DateOrder.Auto)).Moment
                : null;
            (options, fallbacks) = (
                options with
                {
                    Values = values,
                },
                fallbacks with
                {
                    Leverage = model.Leverage,
                    Fitted = fitted?.Market,
                    FittedOn = date,
                }
            );
        }

        fallbacks = fallbacks with { Curves = ReadCurves(hasBook ? columns : null, fallbacks.FittedOn, fallbacks.Fitted?.Spot) };
        notes.AddRange([.. fallbacks.Curves?.Notes ?? [], .. Text("model") is null ? [] : TakenFromFit(fallbacks, options)]);
        return (options, ReadLeverage() is { } leverage ? fallbacks with { Leverage = leverage } : fallbacks, notes);
    }

    /// <summary>Says what a model file gives beyond its parameters, unless a flag sets that aside.</summary>
    private Note[] TakenFromFit(Fallbacks fit, ReadOptions options)
    {
        bool IsOpen(params Field[] fields) =>
            Array.TrueForAll(fields, field => Text(field.Name) is null && fit.Curves?.Of(field) is null);
        string?[] all =
        [
            fit.Fitted is { } market && IsOpen(Field.Spot) ? FormattableString.Invariant($"its spot of {market.Spot}") : null,
            fit.FittedOn is { } date && IsOpen(Field.ValuationDate) ? $"its date of {date.Text}" : null,
            fit.Fitted is not null && IsOpen(Field.Rate) ? "its rates" : null,
            fit.Fitted is null || !IsOpen(Field.Dividend, BookFields.CashDividends) ? null
            : fit.Fitted.CashDividends.Count > 0 ? "its yields and cash dividends"
            : "its yields",
            fit.Leverage is not null && IsOpen(BookFields.Leverage) ? "its leverage" : null,
            options.Values.ContainsKey(BookFields.JumpRate.Name) && IsOpen(BookFields.JumpRate) ? "its jumps" : null,
        ];
        return all.OfType<string>().ToArray() is [_, ..] taken
            ? [new($"rows that have none of their own take from the model {string.Join(", ", taken)}", false)]
            : [];
    }

    private BusinessDays ReadHolidays() =>
        HolidayFile is { } contents
            ? BusinessDays.Read(InputFile.Over(contents), InputFile.NameOf(Text("holidays")!), ForSideTable())
            : BusinessDays.Weekdays;

    private Leverage? ReadLeverage() =>
        Contents(BookFields.Leverage.Name, CellGrid.MostBytes) is { } contents
            ? LeverageTable.Read(new MemoryStream(contents), InputFile.NameOf(Text(BookFields.Leverage.Name)!), ForSideTable())
            : null;

    /// <summary>How a table beside the book is read. The book's sheet and columns are not its own.</summary>
    private ReadOptions ForSideTable() =>
        new()
        {
            Values = Text(Field.ValuationDate.Name) is { } date
                ? new() { [Field.ValuationDate.Name] = date }
                : new Dictionary<string, string>(),
            Encoding = Text("encoding"),
            DecimalMark = Choice("decimal", DecimalMark.Auto),
            DateOrder = Choice("date_order", DateOrder.Auto),
        };

    private static T Named<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException bad) when (bad.Field != "file")
        {
            throw new InvalidInputException(bad.Field, $"{path}: {bad.Message}", bad);
        }
    }

    private Accuracy? ReadAccuracy() => Cell("tolerance") is { } tolerance ? new(tolerance.Ratio) : null;

    /// <summary>Null too if the setting holds the text of a model file itself.</summary>
    private byte[]? ModelFileContents(string setting) =>
        Text(setting)?.StartsWith("{\"", StringComparison.Ordinal) == true ? null : Contents(setting, MostModelBytes);

    /// <summary>The model file that a setting names, or holds the text of.</summary>
    private (HestonModel Model, (Market Market, string? Date)? Fitted) ReadModel(string setting, List<Note> notes) =>
        Named(ModelName(setting), () => ModelFile.Read(ModelText(setting, notes)));

    private string ModelName(string setting) => ModelFileContents(setting) is null ? setting : Text(setting)!;

    private string ModelText(string setting, List<Note> notes) =>
        ModelFileContents(setting) is { } contents
            ? TextFile.Decode(Text(setting)!, contents, text => notes.Add(new(text, true)))
            : Text(setting)!;
}
