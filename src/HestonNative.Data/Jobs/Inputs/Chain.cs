using HestonNative.Calibration;

namespace HestonNative.Data;

/// <summary>The quotes of an option chain in any of the usual layouts: read, cross-checked, and cleared of those that cannot be fitted.</summary>
public sealed class Chain
{
    private const int MostUnreadableShown = 3;

    private Chain(ChainListing listing, List<OptionQuote> quotes, QuoteFilter filter)
    {
        Listing = listing;
        Quotes = quotes;
        Skipped = filter.Skipped;
        SetAside = filter.SetAside;
        Outcomes = [.. filter.Outcomes.Values];
        FirstWarning = Readability.Warning(listing.Reading, Outcomes.Length, listing.Unreadable) is { } text
            ? [new(text, true)]
            : [];
        Notes = [.. FirstWarning, .. listing.Reading.Notes];
    }

    /// <summary>The name that messages give its file.</summary>
    public string Name => Listing.Reading.Name;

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

    internal Moment? Today => Listing.Today;

    internal ChainListing Listing { get; }

    /// <inheritdoc cref="QuoteFilter.Outcomes"/>
    internal (ListedQuote Quote, string? Reason)[] Outcomes { get; }

    /// <summary>The warning that much could not be read, if it is due.</summary>
    internal Note[] FirstWarning { get; }

    /// <summary>Reads a CSV, Excel, JSON or Parquet file, which may be in gzip or zip, or standard input for "-".</summary>
    /// <inheritdoc cref="Read"/>
    public static Chain Load(string path, ReadOptions? options = null, CancellationToken cancellation = default) =>
        Select(ChainListing.Read(Source.At(path), options, null, cancellation), cancellation);

    /// <summary>Reads the contents of such a file, under a name for messages.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read, lacks something, or leaves a unit in doubt.</exception>
    public static Chain Read(Stream stream, string name, ReadOptions? options = null, CancellationToken cancellation = default) =>
        Select(ChainListing.Read(Source.Of(stream, name), options, null, cancellation), cancellation);

    /// <summary>Fits Heston's parameters to the quotes.</summary>
    /// <exception cref="InvalidInputException">There are too few quotes, or the fixed parameters are impossible.</exception>
    public ChainFit Fit(
        CalibrationOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        int needed = options.FreeParameters + 1;
        return Quotes.Count >= needed
            ? new(this, options, new Calibrator(options).Calibrate(Quotes, progress, cancellation))
            : throw Listing.Reading.Explain(
                new(
                    "file",
                    $"{Name} has too few usable quotes: {Quotes.Count}, and {needed} are needed. Left out: {SkipReasons.Describe(Skipped)}"
                        + string.Concat(Notes.Where(note => note.IsWarning).Select(note => $"; {note.Text}"))
                )
            );
    }

    /// <summary>Implying the rates prices American quotes, and finding outliers takes a quick fit, so both come after all reading.</summary>
    internal static Chain Select(ChainListing listing, CancellationToken cancellation)
    {
        Reading reading = listing.Reading;
        var filter = new QuoteFilter
        {
            Maturity = listing.Maturity,
            Moneyness = listing.Moneyness,
            IsByDelta = listing.IsByDelta,
        };
        var market = new ImpliedMarket(reading.Settle, reading.Warn)
        {
            IsExerciseStated = listing.StatesExercise,
            IsSpotGiven = listing.SpotIsGiven,
        };
        ListedQuote[] listed = MarketStrangles.Resolve(listing.Quotes, reading.Warn, cancellation);
        List<OptionQuote> quotes = filter.Select(listed, market.Complete, cancellation);
        foreach ((int index, UnreadQuote quote) in listing.Unreadable.Index())
        {
            filter.Skip("unreadable");
            if (index < MostUnreadableShown)
            {
                reading.Warn($"left out {reading.Name}, row {quote.Line}: {quote.Error.Message}");
            }
        }

        return new(listing, quotes, filter);
    }
}
