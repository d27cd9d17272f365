using HestonNative.Calibration;
using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>The quotes of an option chain in any of the usual layouts: read, cross-checked, and cleared of those that cannot be fitted.</summary>
public sealed class Chain
{
    private const int MostUnreadableShown = 3;

    private Chain(RawChain raw, PricerOptions pricing, CancellationToken cancellation)
    {
        Reading reading = raw.Reading;
        (Name, Today) = (reading.Name, CrossCheck(raw));
        CashDividend[] dividends = reading.Value(BookFields.CashDividends) is { } paid
            ? Dividends.Read(paid, new Clock(Today).Years)
            : [];
        ListedQuote[] listed = [.. raw.Quotes.Select(quote => Listed(raw, quote, dividends)).OfType<ListedQuote>()];
        var filter = new QuoteFilter
        {
            Maturity = Limits(reading, ChainFields.LeastMaturity, ChainFields.MostMaturity),
            Moneyness = Limits(reading, ChainFields.LeastMoneyness, ChainFields.MostMoneyness),
        };
        var rates = new ImpliedRates(pricing, reading.Settle, reading.Warn, cancellation);
        Quotes = filter.Select(listed, rates.Complete, cancellation);
        raw.Unreadable.ForEach(_ => filter.Skip("unreadable"));
        raw.Unreadable.Take(MostUnreadableShown).ToList().ForEach(reason => reading.Warn($"left out {reason}"));
        (Skipped, SetAside, Notes) = (filter.Skipped, filter.SetAside, reading.Notes);
    }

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
    ) =>
        new(
            new RawChain(stream, new Reading(name, options, [.. ChainFields.Columns, .. ChainFields.Settings]), cancellation),
            pricing ?? new(),
            cancellation
        );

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

    /// <summary>A chain says much twice. Each step settles one thing from what the steps before it have settled.</summary>
    private static Moment? CrossCheck(RawChain raw)
    {
        Moment? today = QuoteDates.Settle(raw);
        Mixtures.RequireOneUnderlying(raw);
        raw.Quotes.ForEach(quote => quote.Spot ??= raw.Spot);
        Ratios.Settle(raw);
        Strikes.Settle(raw);
        Sides.Settle(raw);
        Mixtures.CheckRepeats(raw);
        RequireFacts(raw, today);
        PriceUnit unit = PriceUnits.Settle(raw);
        Maturities.Settle(raw, today);
        Spots.Settle(raw, unit);
        Deltas.Settle(raw);
        return today;
    }

    private static void RequireFacts(RawChain raw, Moment? today)
    {
        bool NoneHas(Predicate<RawQuote> has) => raw.Quotes.Count > 0 && !raw.Quotes.Exists(has);
        if (NoneHas(quote => (quote.Spot ?? quote.Forward) is not null))
        {
            raw.Reading.Lack("the spot", "pass --spot");
        }

        if (NoneHas(quote => quote.Expiry is not null || (quote.Years ?? quote.Term) is not null))
        {
            raw.Reading.Lack("expiries", "pass --expiry or --maturity, or --column expiry=NAME");
        }
        else if (today is null && NoneHas(quote => (quote.Years ?? quote.Term) is not null))
        {
            raw.Reading.Lack("the date of its quotes", "pass --valuation-date");
        }

        raw.Reading.RequireComplete();
    }

    /// <summary>Null, with the reason noted, for a quote that lacks something or is out of range.</summary>
    private static ListedQuote? Listed(RawChain raw, RawQuote quote, CashDividend[] dividends)
    {
        static double Need(string field, double? value) => value ?? throw new InvalidInputException(field, $"{field} is empty");
        try
        {
            double years = Need("expiry", quote.Years);
            return new ListedQuote(
                quote.Type,
                quote.Exercise,
                Require.Positive("spot", Need("spot", quote.Spot)),
                years <= 0 ? quote.Strike : Require.Positive("strike", Need("strike", quote.Point?.Value)),
                years <= 0 ? years : Require.Time("maturity", years)
            )
            {
                Rate = quote.Rate is { } rate ? Require.Rate("rate", rate) : null,
                Dividend = quote.Dividend is { } dividend ? Require.Rate("dividend", dividend) : null,
                Forward = quote.Forward is { } forward ? Require.Positive("forward", forward) : null,
                CashDividends = dividends,
                Prices = quote.Prices,
                IsLastTrade = raw.Source == ChainFields.Last,
                Volatility = raw.Source == ChainFields.Volatility ? quote.Volatility : null,
            };
        }
        catch (InvalidInputException bad)
        {
            raw.Reject(quote.Row, bad.Message);
            return null;
        }
    }

    private static (double?, double?) Limits(Reading reading, Field low, Field high)
    {
        double? Limit(Field field) =>
            reading.Value(field) is { } cell
                ? Require.Amount(cell.Field, low == ChainFields.LeastMaturity ? new Clock(null).Years(cell) : cell.Ratio)
                : null;
        (double? least, double? most) = (Limit(low), Limit(high));
        return least > most
            ? throw new InvalidInputException(low.Name, $"{low.Flag} is {least}; it must not exceed {high.Flag}, {most}")
            : (least, most);
    }
}
