using HestonNative.Calibration;
using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>Gives the curves for a chain's date and spot, if there are any.</summary>
internal delegate Curves? CurveSource(Moment? today, double? spot);

/// <summary>A chain's quotes as its file lists them: read and cross-checked, with nothing priced or fitted.</summary>
internal sealed class ChainListing
{
    private ChainListing(Reading reading, CurveSource? curves, CancellationToken cancellation)
    {
        var raw = new RawChain(reading, cancellation);
        Reading = reading;
        Today = CrossCheck(raw, curves);
        Source = raw.Source;
        StatesExercise = raw.Has(Field.Exercise);
        IsByDelta = raw.Quotes.Exists(quote => quote.IsFromDelta);
        Cell? paid = raw.Quotes.Select(quote => quote.CashDividends).FirstOrDefault(cell => cell is not null)
            ?? reading.Value(BookFields.CashDividends);
        CashDividend[] dividends = paid is { } list ? Dividends.Read(list, new Clock(Today).Years, reading.Warn) : [];
        Quotes =
        [
            .. raw
                .Quotes.Select(quote => Listed(raw, quote, dividends))
                .OfType<ListedQuote>()
                .Select((quote, index) => quote with { Index = index }),
        ];
        Maturity = Limits(reading, ChainFields.LeastMaturity, ChainFields.MostMaturity);
        Moneyness = Limits(reading, ChainFields.LeastMoneyness, ChainFields.MostMoneyness);
        Unreadable = raw.Unreadable;
        Readability.Require(reading, Array.ConvertAll(Quotes, quote => quote.Type), Unreadable);
    }

    public Reading Reading { get; }

    public Moment? Today { get; }

    /// <summary>The points of market strangles among them still need <see cref="MarketStrangles.Resolve"/>, which takes a fit.</summary>
    public ListedQuote[] Quotes { get; }

    /// <summary>Whether a column or the user gave the exercise.</summary>
    public bool StatesExercise { get; }

    public bool SpotIsGiven => Reading.Value(Field.Spot) is not null;

    public bool IsByDelta { get; }

    /// <summary>Where the quotes come from.</summary>
    public Field Source { get; }

    /// <summary>The limits that the user set on the quotes' maturities.</summary>
    public (double? Least, double? Most) Maturity { get; }

    /// <summary>Those on their spot over strike.</summary>
    public (double? Least, double? Most) Moneyness { get; }

    /// <summary>The quotes that are not listed.</summary>
    public IReadOnlyList<UnreadQuote> Unreadable { get; }

    public static ChainListing Read(Source file, ReadOptions? options, CurveSource? curves, CancellationToken cancellation)
    {
        var reading = new Reading(file, options, [.. ChainFields.Columns, .. ChainFields.Settings, CurveFields.Unit]);
        return reading.Explained(() => new ChainListing(reading, curves, cancellation));
    }

    /// <summary>A chain says much twice. Each step settles one thing from what the steps before it have settled.</summary>
    private static Moment? CrossCheck(RawChain raw, CurveSource? curves)
    {
        void RequireReadable() => Readability.Require(raw.Reading, raw.Quotes.ConvertAll(quote => quote.Type), raw.Unreadable);
        RequireReadable();
        Moment? today = QuoteDates.Settle(raw);
        Mixtures.RequireOneUnderlying(raw);
        raw.Quotes.ForEach(quote => quote.Spot ??= raw.Spot);
        Ratios.Settle(raw);
        Strikes.Settle(raw);
        Sides.Settle(raw);
        RequireReadable();
        RequireFacts(raw, today);
        Mixtures.CheckRepeats(raw);
        PriceUnit unit = PriceUnits.Settle(raw);
        Maturities.Settle(raw, today);
        Mixtures.RequireOneMoment(raw);
        FillRates(raw, curves?.Invoke(today, raw.Quotes.Select(quote => quote.Spot).FirstOrDefault(spot => spot > 0)));
        Spots.Settle(raw, unit);
        UnusedColumns.Check(raw, today);
        Deltas.Settle(raw);
        return today;
    }

    /// <summary>Curves, or else the other quotes of its expiry, serve a quote without rates. A forward stands for the yield.</summary>
    private static void FillRates(RawChain raw, Curves? curves)
    {
        foreach (Note note in curves?.Notes ?? [])
        {
            raw.Reading.Tell(note);
        }

        foreach (IGrouping<double, RawQuote> expiry in raw.Quotes.Where(one => one.Years > 0).GroupBy(one => one.Years!.Value))
        {
            double? rate = curves?.Rate?.ZeroRate(expiry.Key) ?? expiry.Max(quote => quote.Rate),
                dividend = curves?.Dividend?.ZeroRate(expiry.Key) ?? expiry.Max(quote => quote.Dividend);
            foreach (RawQuote quote in expiry)
            {
                quote.Rate ??= rate;
                quote.Dividend ??= quote.Forward is null ? dividend : null;
            }
        }
    }

    private static void RequireFacts(RawChain raw, Moment? today)
    {
        bool NoneHas(Predicate<RawQuote> has) => raw.Quotes.Count > 0 && !raw.Quotes.Exists(has);
        if (NoneHas(quote => (quote.Spot ?? quote.Forward) is not null))
        {
            raw.Reading.Lack("the spot", $"pass {Field.Spot.Option}");
        }

        if (NoneHas(quote => quote.Expiry is not null || (quote.Years ?? quote.Term) is not null))
        {
            // The date of the quotes is the same in every row.
            Remedy column = raw.Audit.Offer(Field.Expiry, at => raw.Audit.Dates.Contains(at) && raw.Table.Texts(at).Length > 1);
            raw.Reading.Lack("expiries", $"pass {column}, {Field.Expiry.Option} or {Field.Maturity.Option}");
        }
        else if (today is null && NoneHas(quote => (quote.Years ?? quote.Term) is not null))
        {
            raw.Reading.Lack("the date of its quotes", $"pass {Field.ValuationDate.Option}");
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
                LastTrade = quote.LastTrade,
                Weight = Require.Amount("weight", quote.Weight),
                Line = raw.Line(quote.Row),
                Strangle = quote.Strangle,
                Symbol = quote.Symbol,
                Expiry = quote.Expiry?.Text,
                IsLastTrade = raw.Source == ChainFields.Last,
                Volatility = raw.Source == ChainFields.Volatility ? quote.Volatility : null,
            };
        }
        catch (InvalidInputException bad)
        {
            raw.Reject(quote.Row, bad, quote.Type);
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
            ? throw low.Invalid($"{low.Named} is {least}; it must not exceed {high.Named}, {most}")
            : (least, most);
    }
}
