namespace HestonNative.Data;

// The settings of the price command.
public sealed partial class Settings
{
    private const int MostModelBytes = 16 << 20,
        MostTrainedBytes = (1 << 30) + 100;

    /// <summary>The options that tolerance, method, greeks, risk, rom, backend and threads give.</summary>
    /// <exception cref="InvalidInputException">A value is wrong, or the trained model cannot be read.</exception>
    public PricerOptions ForPricing() => ForPricing(null);

    /// <summary>
    /// Reads a book, whose gaps are filled in by the values of <see cref="Book.Fields"/> and by the files that model and curve
    /// name. Without a path, those alone make one row.
    /// </summary>
    /// <inheritdoc cref="Book.Read" path="/exception"/>
    public Book ReadBook(string? path, CancellationToken cancellation = default)
    {
        (ReadOptions options, Curves? curves) = ForBook();
        Book book = path is null ? Book.FromValues(options, curves) : Book.Load(path, options, curves, cancellation);
        book.Notes = [.. _notes, .. book.Notes];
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
                Backend = _backend,
                Threads = _threads,
                TrainedModel = trained,
            },
        };
    }

    internal TrainedModel? ReadTrained() =>
        Text("rom") is { } path ? Named(path, () => TrainedModel.Load(Open(path, MostTrainedBytes))) : null;

    internal (ReadOptions Options, Curves? Curves) ForBook()
    {
        ReadOptions options = ForTable(BookFields.Given, BookFields.All);
        Curves? curves = ReadCurves(options);
        if (Text("model") is not { } model)
        {
            return (options, curves);
        }

        Dictionary<string, string> values = new(options.Values);
        foreach ((Field field, string text) in BookFields.Model.Zip(ModelCells.Texts(ReadModel(model))))
        {
            values.TryAdd(field.Name, text);
        }

        return (options with { Values = values }, curves);
    }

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

    /// <summary>A model file, or the text of one.</summary>
    private HestonModel ReadModel(string path) =>
        path.StartsWith("{\"", StringComparison.Ordinal)
            ? ModelFile.FromJson(path)
            : Named(path, () =>
                ModelFile.FromJson(
                    TextFile.Decode(path, Open(path, MostModelBytes).ToArray(), text => _notes.Add(new(text, true)))
                )
            );

    private Curves? ReadCurves(ReadOptions book)
    {
        if (Text("curve") is not { } path)
        {
            return null;
        }

        ReadOptions options = ForTable([Field.ValuationDate], BookFields.All) with
        {
            Sheet = null,
            Columns = new Dictionary<string, string>(),
        };
        var curves = Curves.Read(Open(path, CellGrid.MostBytes), InputFile.NameOf(path), options);
        _notes.AddRange(curves.Notes);
        return ((Field[])[Field.Rate, Field.Dividend]).Any(field =>
            curves.Of(field) is not null && book.Values.ContainsKey(field.Name)
        )
            ? throw new InvalidInputException("curve", "--curve already gives what --rate or --dividend gives; drop one of them")
            : curves;
    }
}
