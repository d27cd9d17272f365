namespace HestonNative.Data;

/// <summary>The models that options name, and the options of the pricer.</summary>
internal static class ModelInput
{
    // A program prices many times in one fit, whose file takes longer to parse than a price does. This changes no result.
    private static volatile ParsedFit? _last;

    /// <summary>Reads the model.json that an option names, if it was given.</summary>
    public static FittedModel? ReadFit(this OptionValues values, Option<Source> option)
    {
        if (values.Get(option) is not { } file)
        {
            return null;
        }

        if (_last is not { } known || !known.Bytes.AsSpan().SequenceEqual(file.Bytes))
        {
            known = _last = new(file.Bytes, file.Parse(_ => FittedModel.Read(file.Text())));
        }

        return known.Fit;
    }

    /// <summary>The date of a fit, if it has one.</summary>
    public static Moment? DateOf(FittedModel? fit) =>
        fit?.Date is { } day ? Cell.Of("the model's valuation_date", day).Moment : null;

    public static TrainedModel? ReadTrained(this OptionValues values) =>
        values.Get(Options.Rom)?.Parse(bytes => TrainedModel.Load(new MemoryStream(bytes)));

    /// <summary>The options that every command gives its pricer.</summary>
    /// <param name="values">The command's options.</param>
    /// <param name="open">A trained model that a program holds, in place of a file.</param>
    public static PricerOptions ForPricer(this OptionValues values, TrainedModel? open = null)
    {
        PricingMethod method = values.Get(Options.Method);
        TrainedModel? trained = open ?? values.ReadTrained();
        if (method == PricingMethod.Rom && trained is null)
        {
            throw Options.Method.Missing($"method is 'rom', but a trained model is given with {Options.Rom.Named}");
        }

        if (method is not (PricingMethod.Auto or PricingMethod.Rom) && trained is not null)
        {
            throw Options.Method.Conflict(
                $"{Phrase.Option(Options.Method.Name, Words.Of(method))} would leave {Options.Rom.Named} unused; give one of them"
            );
        }

        return new()
        {
            Accuracy = values.Get(Options.Tolerance),
            Method = trained is null ? method : PricingMethod.Auto,
            Backend = values.Get(Options.Backend),
            Threads = values.ThreadCount(),
            TrainedModel = trained,
        };
    }

    private sealed record ParsedFit(byte[] Bytes, FittedModel Fit);
}
