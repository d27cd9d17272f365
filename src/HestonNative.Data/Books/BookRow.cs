namespace HestonNative.Data;

/// <summary>Turns the cells of one row, and the flags that fill in for them, into a pricing request.</summary>
/// <param name="cells">The current row's cell for a field, if it has one.</param>
/// <param name="columns">The fields that have a column.</param>
/// <param name="flags">What was given for all rows.</param>
/// <param name="fallbacks">What serves where neither does.</param>
internal sealed partial class BookRow(Func<Field, Cell?> cells, Field[] columns, Func<Field, Cell?> flags, Fallbacks fallbacks)
{
    // A forward start's strike is seldom over this many times the spot.
    private const double UsualStrikeRatio = 5;

    // Without these columns, every row has the same market, the same model, or no barrier. The dates of dividends depend on the expiry.
    private readonly bool _marketVaries =
        columns.ContainsAny(BookFields.Market)
        || flags(BookFields.CashDividends) is not null
        || fallbacks.Fitted is { CashDividends.Count: > 0 };
    private readonly bool _modelVaries =
        columns.ContainsAny([Field.ValuationDate, BookFields.Leverage, .. BookFields.Model, .. BookFields.Jumps]);
    private readonly bool _hasBarrierColumns = columns.ContainsAny(BookFields.Barrier);
    private readonly bool _hasBarrierFlags = Array.Exists(
        [BookFields.LowerBarrier, BookFields.UpperBarrier, BookFields.Level, BookFields.BarrierType],
        field => flags(field) is not null
    );

    private readonly HashSet<string> _ofFitsDate = [];
    private Market? _market;
    private HestonModel? _model;
    private Clock _clock = new(null);
    private string? _remark;
    private (Moment Moment, double Years)? _expiry;
    private History? _history;

    // The time from which the contract's dates are counted: 0, or the expiry's if that has passed.
    private double _origin;

    /// <summary>Whether an empty rate that nothing fills is an error. In a data frame it may be a sum that failed.</summary>
    public bool NeedsItsRates { get; init; }

    /// <summary>The reasons to doubt the rows so far.</summary>
    public HashSet<Phrase> Warnings { get; } = [];

    /// <summary>What was assumed about the last row, if anything.</summary>
    public string? Note => _remark;

    /// <summary>What holds for the rows so far, and is said once: what was assumed of the fit's date, and the warnings.</summary>
    public IEnumerable<Note> Notes =>
        [
            .. _ofFitsDate.Select(text => new Note(text, isWarning: false)),
            .. Warnings.Select(text => new Note(text, isWarning: true)),
        ];

    /// <summary>The dates that each of the last row's rules gave, if the book is read to be shown.</summary>
    public Dictionary<Field, string> DatesOfRules { get; } = [];

    /// <summary>The last row's dates that have passed.</summary>
    private History History
    {
        get => _history ?? History.None;
        set => _history = value;
    }

    /// <summary>Reads the current row. Equal markets and models of neighbouring rows are shared, which keeps a large book small.</summary>
    public PricingRequest Read()
    {
        Moment? ownDate = Get(Field.ValuationDate)?.Moment;
        _clock = new Clock(ownDate ?? fallbacks.FittedOn, Get(Field.Tenors));
        _remark = null;
        _expiry = null;
        _history = null;
        DatesOfRules.Clear();
        OptionContract contract = ReadContract();
        Market market = _marketVaries ? ReadMarket() : _market ?? ReadMarket();
        HestonModel model = _modelVaries || _model is not { LaterPieces.Count: 0 } ? ReadModel() : _model;
        _market = market == _market ? _market : market;
        _model = model == _model ? _model : model;
        RemarkOnReachOfQuotes(contract);
        RemarkOnTimes(isFitsDate: ownDate is null);
        return new PricingRequest(_history is null ? contract : contract with { History = _history }, _market, _model);
    }

    private void Remark(string text) => _remark = _remark is null || _remark == text ? text : $"{_remark}; {text}";

    private void RemarkOnTimes(bool isFitsDate)
    {
        if (_clock.Note is not { } assumed)
        {
            return;
        }

        if (isFitsDate)
        {
            _ofFitsDate.Add(assumed);
        }
        else
        {
            Remark(assumed);
        }
    }

    /// <summary>No quote holds a fitted model before its first expiry or after its last.</summary>
    private void RemarkOnReachOfQuotes(OptionContract contract)
    {
        const double HalfADay = 0.5 / 365;
        if (
            fallbacks.QuotedMaturities is not var (first, last)
            || (contract.Maturity > first - HalfADay && contract.Maturity < last + HalfADay)
            || !contract.Product.DependsOnModel(contract)
            || Array.TrueForAll(BookFields.Model, field => cells(field) is not null)
        )
        {
            return;
        }

        bool isEarly = contract.Maturity < first;
        string side = isEarly ? "before the fit's first" : "after the fit's last";
        string quote = FormattableString.Invariant($"{side} quote, at {(isEarly ? first : last):0.###} years");
        Remark($"the maturity is {quote}, so the model is extrapolated");
        Warnings.Add($"some rows mature {quote}, where no quote holds the model");
    }

    private HestonModel ReadModel()
    {
        Cell? Own(Field field) => fallbacks.Model is null ? Need(field) : Get(field);
        HestonModel model = ModelCells.Read(
            [Own(BookFields.V0), Own(BookFields.Kappa), Own(BookFields.Theta), Own(BookFields.Sigma), Own(BookFields.Rho)],
            fallbacks.Model,
            _clock
        );
        Leverage? leverage = cells(BookFields.Leverage) is { } name ? fallbacks.Tables.Named(name.Text) : fallbacks.Leverage;
        Jumps? jumps = ReadJumps();
        return leverage is null && jumps is null ? model : model with { Leverage = leverage, Jumps = jumps };
    }

    /// <summary>A size without a rate is more likely a mistake than no jumps.</summary>
    private Jumps? ReadJumps()
    {
        Func<Field, Cell?> sizes = columns.Contains(BookFields.JumpRate) ? cells : Get;
        bool hasSize = (sizes(BookFields.JumpMean) ?? sizes(BookFields.JumpVol)) is not null;
        Jumps? fitted = fallbacks.Model?.Jumps;
        double Read(Field field, double? otherwise) => Get(field)?.Ratio ?? otherwise ?? Need(field).Ratio;
        double rate = Read(BookFields.JumpRate, fitted?.Rate ?? (hasSize ? null : 0));
        return rate == 0
            ? null
            : new(rate, Read(BookFields.JumpMean, fitted?.Mean), Read(BookFields.JumpVol, fitted?.Volatility));
    }

    private Cell? Get(Field field) => cells(field) ?? flags(field);

    private Cell Need(Field field) =>
        Get(field)
        ?? StandIn(field)
        ?? throw field.Missing($"{field.Name} is missing; give it in a column or with {field.Option}");

    private Cell? StandIn(Field field) =>
        fallbacks.StandsIn && (field == Field.Spot || BookFields.Model.Contains(field)) ? Cell.Of(field.Name, 0.5) : null;

    /// <summary>A fit's yields and its cash dividends stand for the same payments, so a row takes both or neither.</summary>
    private Market ReadMarket()
    {
        (Market? fitted, Cell? paid) = (fallbacks.Fitted, Get(BookFields.CashDividends));
        double spot = Get(Field.Spot)?.Amount ?? fitted?.Spot ?? Need(Field.Spot).Amount;
        (RateCurve? rates, RateCurve? yields) = (ReadRate(Field.Rate), ReadRate(Field.Dividend));
        var market = new Market(spot)
        {
            Rate = rates ?? fitted?.Rate ?? 0,
            Dividend = yields ?? (paid is null ? fitted?.Dividend : null) ?? 0,
        };
        if (paid is { } own)
        {
            return market with { CashDividends = ReadDividends(own) };
        }

        if (yields is not null || fitted is null)
        {
            return market;
        }

        if (fallbacks.PaysOn(_clock.Today))
        {
            Warnings.Add(Dividends.OfToday);
        }

        return market with { CashDividends = fallbacks.FittedDividends(_clock.Today) };
    }

    private CashDividend[] ReadDividends(Cell list)
    {
        (double Time, double Amount)[] all = Dividends.All(list, Time, warning => Warnings.Add(warning));
        if (Array.FindAll(all, paid => paid.Time <= 0) is [_, ..] passed)
        {
            History = History with { Dividends = new(passed) };
        }

        return Dividends.ToCome(all);
    }

    private RateCurve? ReadRate(Field field)
    {
        RateCurve? curve = Get(field) is { } cell ? Flat(field, cell.Yield) : fallbacks.Curves?.Of(field);
        return curve is null && NeedsItsRates && fallbacks.Fitted is null && columns.Contains(field)
            ? throw field.Invalid($"{field.Name} is missing; fill it in, or give {field.Option} for such rows")
            : curve;
    }

    private RateCurve Flat(Field field, double rate)
    {
        var curve = RateCurve.Flat(field.Name, rate);
        if (Usual.IsUnusualRate(field, rate))
        {
            Warnings.Add(cells(field) is null ? Usual.WarningOfFlag(field, rate)! : Usual.WarningOfColumn(field));
        }

        return curve;
    }
}
