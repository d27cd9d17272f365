using System.Globalization;
using System.Text.RegularExpressions;
using HestonNative.Calibration;
using HestonNative.Models;

namespace HestonNative.Data;

/// <summary>The quotes of an option chain in any of the usual layouts. Flags supply what the file lacks.</summary>
internal sealed partial class Chain
{
    private const int NamedHeader = 100,
        MatrixHeader = 50;

    private readonly Table _table;
    private readonly IReadOnlyDictionary<Field, Cell> _flags;
    private readonly QuoteColumns[] _sides;
    private readonly CellFormat[] _formats;
    private readonly ChainTitles _titles;
    private readonly HashSet<DateOnly> _dates = [];

    public Chain(
        string path,
        TableOptions options,
        IReadOnlyDictionary<Field, Cell> flags,
        IReadOnlyDictionary<Field, string> named
    )
    {
        int Score(string[] cells) =>
            cells.Count(cell =>
                named.Values.Any(name => HeaderName.Letters(name) == HeaderName.Letters(cell))
                || (
                    ChainFields.WithoutSide(HeaderName.Of(cell)) is var (side, name)
                    && (side is not null || Array.Exists(ChainFields.All, field => field.Rank(name) >= 0))
                )
            )
                is >= 2
                    and var known
                ? NamedHeader + known
            : VolMatrix.IsHeader(cells) ? MatrixHeader
            : 0;
        (_table, _flags) = (Table.Read(path, options, Score, "strike, expiry, bid and ask (--column names others)"), flags);
        if (_table.Count > Calibrator.MostQuotes)
        {
            throw new InvalidInputException(
                "file",
                $"{_table.Name} has {_table.Count:N0} rows; a chain may have {Calibrator.MostQuotes:N0}"
            );
        }

        _sides = Score(_table.Header) == MatrixHeader ? [] : ChainLayout.Of(_table, named);
        _formats = CellFormat.Infer(
            _table,
            _sides.Length == 0
                ? [.. Enumerable.Range(0, _table.Header.Length)]
                : [.. _sides.SelectMany(side => side.Columns.Values).Distinct()]
        );
        _titles = new ChainTitles(_table, _formats[0], !flags.ContainsKey(Field.ValuationDate) && !Has(ChainFields.Date));
        if (_sides.Length == 0)
        {
            ReadMatrix();
        }
        else
        {
            ReadRows();
        }

        CheckConsistency();
    }

    public string Name => _table.Name;

    public List<ListedQuote> Quotes { get; private set; } = [];

    /// <summary>Why each quote that could not be read was left out.</summary>
    public List<string> Unreadable { get; } = [];

    private double? Spot => Flag(Field.Spot)?.Amount ?? _titles.Spot;

    public Moment? Today => Flag(Field.ValuationDate)?.Moment ?? _titles.Date;

    /// <summary>The OCC symbol's root, expiry, type and strike, as in AAPL251003C00110000.</summary>
    [GeneratedRegex(@"^(?:O:|\.)?[A-Z][A-Z0-9.]{0,5} *([0-9]{6})([CP])[0-9]{1,8}(?:\.[0-9]+)?$")]
    private static partial Regex Symbol();

    private static bool IsBlank(string text) =>
        text.ToLowerInvariant() is "" or "-" or "--" or "—" or "n/a" or "na" or "nan" or "null" or "none" or "#n/a";

    private bool Has(Field field) => Array.Exists(_sides, side => side.Columns.ContainsKey(field));

    private Cell? Flag(Field field) => _flags.TryGetValue(field, out Cell cell) ? cell : null;

    private MissingFactException Missing(string what, string remedy) => new($"{Name} does not give {what}; {remedy}");

    private void Add(int row, Func<ListedQuote> read)
    {
        try
        {
            Quotes.Add(read());
        }
        catch (InvalidInputException bad)
        {
            Unreadable.Add($"{_table.Place(row)}: {bad.Message}");
        }
        catch (MissingFactException missing)
        {
            throw new InvalidInputException("file", missing.Message, missing);
        }
    }

    private void ReadMatrix()
    {
        double spot = Spot ?? throw new InvalidInputException("spot", Missing("the spot", "pass --spot").Message);
        foreach ((int row, Cell strike, Cell maturity, Cell volatility) in VolMatrix.Entries(_table, _formats, spot))
        {
            Add(row, () =>
                Quote(
                    null,
                    _ => null,
                    spot,
                    strike.Text.Contains('%') ? spot * strike.Ratio : strike.Amount,
                    new Clock(Today).Years(maturity)
                ) with
                {
                    Volatility = IsBlank(volatility.Text) ? null : volatility.Ratio,
                }
            );
        }
    }

    private void ReadRows()
    {
        string? lacking =
            !Has(Field.Strike) ? "strike"
            : Array.Exists(ChainFields.PerSide, Has) ? null
            : "price";
        if (lacking is not null)
        {
            throw new InvalidInputException(
                lacking,
                $"{Name} has no column for {(lacking == "price" ? "bid and ask, price or implied_vol" : lacking)} among "
                    + $"{string.Join(", ", _table.Header)}; name one with --column {lacking}=NAME"
            );
        }

        for (int row = 0; row < _table.Count; row++)
        {
            string[] cells = _table.Row(row);
            if (!_table.IsDecoration(cells) && !_titles.ReadSection(cells))
            {
                Array.ForEach(_sides, side => Add(row, () => ReadQuote(cells, side)));
            }
        }
    }

    private ListedQuote ReadQuote(string[] cells, QuoteColumns side)
    {
        Cell? At(Field field) =>
            side.Columns.TryGetValue(field, out int i) && i < cells.Length && !IsBlank(cells[i])
                ? new(field.Name, cells[i], _formats[i])
                : null;
        T Lack<T>(Field field, string what, string remedy) =>
            throw (Has(field) ? new InvalidInputException(field.Name, $"{field.Name} is empty") : Missing(what, remedy));
        _table.RequireAligned(cells);
        double strike = At(Field.Strike)?.Amount ?? Lack<double>(Field.Strike, "", "");
        Match? symbol = cells
            .Where(cell => cell.Length >= 9)
            .Select(cell => Symbol().Match(cell))
            .FirstOrDefault(match => match.Success);
        OptionType? type = side.Type
            ?? (
                (At(Field.Type) ?? (symbol is null && _titles.SectionType is null ? Flag(Field.Type) : null)) is { } word
                    ? Words.TypeOf(word.Text) is OptionType.Call or OptionType.Put
                        ? Words.TypeOf(word.Text)
                        : throw word.Bad("call or put")
                    : symbol is null
                        ? _titles.SectionType
                        : Words.TypeOf(symbol.Groups[2].Value)
            );

        // Dates are exact where a column of years may be rounded. The symbol settles an expiry such as 01/02/2026.
        Moment? today = At(ChainFields.Date)?.Moment ?? Today;
        _dates.UnionWith(today is { } day ? [day.Date] : []);
        Cell? expiry = At(Field.Expiry) is { Years: null } dated ? dated : null,
            maturity = At(Field.Maturity) ?? At(Field.Expiry) ?? Flag(Field.Maturity);
        Moment? ends =
            symbol is not null
            && (expiry?.Format.DateOrder ?? DateOrder.Auto) == DateOrder.Auto
            && DateOnly.TryParseExact(
                "20" + symbol.Groups[1].Value,
                "yyyyMMdd",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out DateOnly coded
            )
                ? new Moment(coded)
                : expiry?.Moment ?? (maturity is null ? _titles.SectionExpiry ?? Flag(Field.Expiry)?.Moment : null);
        double years = (today is null ? null : ends?.YearsSince(today.Value))
            ?? maturity?.Years
            ?? (
                today is null && (ends is not null || maturity is not null)
                    ? Lack<double>(ChainFields.Date, "the date of its quotes", "pass --valuation-date")
                    : (maturity is null ? (double?)null : new Clock(today).Years(maturity.Value))
                        ?? Lack<double>(
                            Has(Field.Expiry) ? Field.Expiry : Field.Maturity,
                            "expiries",
                            "pass --expiry, or --column expiry=NAME"
                        )
            );

        double? single = (At(ChainFields.Price) ?? At(ChainFields.Last))?.Amount,
            bid = At(ChainFields.Bid)?.Amount,
            ask = At(ChainFields.Ask)?.Amount;
        return Quote(
            type
                ?? (
                    Has(ChainFields.Volatility)
                        ? null
                        : Lack<OptionType>(
                            Field.Type,
                            "which rows are calls and which puts",
                            "pass --type, or --column type=NAME"
                        )
                ),
            At,
            At(ChainFields.Spot)?.Amount ?? Spot ?? Lack<double>(ChainFields.Spot, "the spot", "pass --spot"),
            strike,
            years
        ) with
        {
            Prices =
                single is { } price ? (price, price)
                : ask is not null || bid == 0 ? (bid ?? 0, ask ?? 0)
                : null,
            Volatility = At(ChainFields.Volatility)?.Ratio,
        };
    }

    private ListedQuote Quote(OptionType? type, Func<Field, Cell?> at, double spot, double strike, double years)
    {
        double? Rate(Field field) => (at(field) ?? Flag(field)) is { } cell ? Require.Rate(field.Name, cell.Ratio) : null;
        ExerciseStyle style =
            (at(Field.Exercise) ?? Flag(Field.Exercise)) is not { } word ? ExerciseStyle.European
            : Words.Style(word) is var stated and not ExerciseStyle.Bermudan ? stated
            : throw word.Bad("european or american");
        return new ListedQuote(
            type,
            style,
            Require.Positive("spot", spot),
            Require.Positive("strike", strike),
            years <= 0 ? years : Require.Time("maturity", years)
        )
        {
            Rate = Rate(Field.Rate),
            Dividend = Rate(Field.Dividend),
            Forward = at(ChainFields.Forward) is { } forward ? Require.Positive("forward", forward.Amount) : null,
        };
    }

    private void CheckConsistency()
    {
        if (_dates.Count > 1 || (Quotes.Count > 0 && Quotes.Max(quote => quote.Spot) > 1.1 * Quotes.Min(quote => quote.Spot)))
        {
            throw new InvalidInputException(
                "file",
                $"{Name} holds several {(_dates.Count > 1 ? "quote dates" : "spots")}; one model fits one underlying on one day"
            );
        }

        double[] volatilities =
        [
            .. Quotes.Select(quote => quote.Volatility ?? 0).Where(volatility => volatility > 0.005).Order(),
        ];
        if (volatilities.Length > 0 && volatilities[volatilities.Length / 2] > 3)
        {
            Quotes = [.. Quotes.Select(quote => quote with { Volatility = quote.Volatility / 100 })];
            _table.Options.Warn($"{Name}: the implied volatilities were read as per cent, since most exceed 3");
        }

        foreach (
            Field field in _flags.Keys.Where(flag =>
                _sides.Any(side => side.Columns.Keys.Any(column => column.Name == flag.Name))
            )
        )
        {
            _table.Options.Warn($"{Name} has its own {field.Name}; {field.Flag} applies only where its cells are empty");
        }
    }

    /// <summary>Something that no row can do without, as opposed to one bad cell.</summary>
    private sealed class MissingFactException(string message) : Exception(message);
}
