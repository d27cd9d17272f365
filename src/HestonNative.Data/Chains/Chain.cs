using HestonNative.Calibration;

namespace HestonNative.Data;

/// <summary>The quotes of an option chain in any of the usual layouts: read, cross-checked, and cleared of those that cannot be fitted.</summary>
public sealed class Chain
{
    private const int MostUnreadableShown = 3;

    private Chain(ChainListing listing, List<OptionQuote> quotes, QuoteFilter filter) =>
        (Name, Today, Notes, Quotes, Skipped, SetAside) = (
            listing.Reading.Name,
            listing.Today,
            listing.Reading.Notes,
            quotes,
            filter.Skipped,
            filter.SetAside
        );

    /// <summary>What can be said about a chain where its file is silent.</summary>
    public static IReadOnlyList<Field> Fields { get; } = ChainFields.Given.AsReadOnly();

    /// <summary>The name that messages give its file.</summary>
    public string Name { get; }

    /// <summary>The date of the quotes, with their time of day if it has one; null if only maturities are known.</summary>
    public DateTime? ValuationDate => Today?.Date.ToDateTime(default).Add(Today.Value.Time ?? default);

    /// <summary>The quotes that are fit to be fitted.</summary>
    public IReadOnlyList<OptionQuote> Quotes { get; }

    /// <summary>How many quotes were left out, by reason.</summary>
    public IReadOnlyDictionary<string, int> Skipped { get; }

    /// <summary>Which column became what, and what was assumed.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>Those of the quotes left out that have a volatility.</summary>
    public IReadOnlyList<OptionQuote> SetAside { get; }

    internal Moment? Today { get; }

    /// <summary>Reads a CSV, xlsx or JSON file, or standard input for "-".</summary>
    /// <inheritdoc cref="Read"/>
    public static Chain Load(
        string path,
        ReadOptions? options = null,
        PricerOptions? pricing = null,
        CancellationToken cancellation = default
    )
    {
        using Stream stream = InputFile.Open(path);
        return Read(stream, InputFile.NameOf(path), options, pricing, cancellation);
    }

    /// <summary>
    /// Reads the contents of such a file, under a name for messages. The pricer's options give the back end with which the rates of
    /// an American chain are implied.
    /// </summary>
    /// <exception cref="InvalidInputException">The file cannot be read, lacks something, or leaves a unit in doubt.</exception>
    public static Chain Read(
        Stream stream,
        string name,
        ReadOptions? options = null,
        PricerOptions? pricing = null,
        CancellationToken cancellation = default
    ) => Select(new(stream, name, options, _ => null, cancellation), pricing ?? new(), cancellation);

    /// <summary>Fits Heston's parameters to the quotes.</summary>
    /// <exception cref="InvalidInputException">There are too few quotes, or the fixed parameters are impossible.</exception>
    public ChainFit Fit(
        CalibrationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        int needed = Parameters.Count - options.Fixed.Count + 1;
        return Quotes.Count >= needed
            ? new(this, options, new Calibrator(options).Calibrate(Quotes, progress, cancellation))
            : throw new InvalidInputException(
                "file",
                $"{Name} has too few usable quotes: {Quotes.Count}, and {needed} are needed. Left out: {SkipReasons.Describe(Skipped)}. "
                    + $"It was read as {string.Join("; ", Notes.Select(note => note.Text))}"
            );
    }

    /// <summary>Implying the rates prices American quotes, and finding outliers takes a quick fit, so both come after all reading.</summary>
    internal static Chain Select(ChainListing listing, PricerOptions pricing, CancellationToken cancellation)
    {
        Reading reading = listing.Reading;
        var filter = new QuoteFilter { Maturity = listing.Maturity, Moneyness = listing.Moneyness };
        var rates = new ImpliedRates(pricing, reading.Settle, reading.Warn, cancellation);
        List<OptionQuote> quotes = filter.Select(listing.Quotes, rates.Complete, cancellation);
        foreach ((int index, string reason) in listing.Unreadable.Index())
        {
            filter.Skip("unreadable");
            if (index < MostUnreadableShown)
            {
                reading.Warn($"left out {reason}");
            }
        }

        return new(listing, quotes, filter);
    }
}
