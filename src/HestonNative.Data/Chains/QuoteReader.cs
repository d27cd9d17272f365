using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>Reads the cells of one quote. A column comes first, then the option's symbol, then the group's row, then what the user gave.</summary>
internal sealed partial class QuoteReader(Table table, CellFormat[] formats, Field source, GroupRows groups)
{
    private string[] _cells = [];
    private QuoteBlock _block = new([]);

    /// <summary>The type of the last quote, if the reading got that far.</summary>
    public OptionType? LastSide { get; private set; }

    private Reading Reading => table.Reading;

    /// <summary>Null where the row holds nothing for this block.</summary>
    /// <exception cref="InvalidInputException">A cell cannot be read.</exception>
    public RawQuote? Read(int row, string[] cells, int index, QuoteBlock block)
    {
        _cells = cells;
        _block = block;
        LastSide = block.Side;
        if (IsAbsent())
        {
            return null;
        }

        table.RequireAligned(cells);
        OptionSymbol? symbol = At(ChainFields.Symbol) is { } written ? OptionSymbol.Parse(written.Text) : null;
        if (symbol is null && IsNoOption())
        {
            Reading.Settle("rows without a strike or a side are no options, and were left out");
            return null;
        }

        string? code = symbol is null ? SideCode() : null;
        OptionType? type = LastSide = code is null ? ReadType(symbol, index) : null;
        var quote = new RawQuote(row, index)
        {
            Type = type,
            SideCode = code,
            CashDividends = At(BookFields.CashDividends),
            Exercise = ReadExercise(),
            Point = ReadPoint() ?? (symbol is null ? null : new SmilePoint(SmileAxis.Strike, symbol.Value.Strike)),
            Symbol = symbol is not null && symbol.Value.Type != type ? null : At(ChainFields.Symbol)?.Text,
            SymbolStrike = symbol?.Strike,
            Today = At(ChainFields.Date)?.Moment,
            Spot = At(ChainFields.Spot)?.Amount,
            Forward = At(ChainFields.Forward)?.Amount,
            Rate = At(Field.Rate)?.Yield,
            Dividend = At(ChainFields.Dividend)?.Yield,
            Prices = ReadPrices(),
            LastTrade =
                source == ChainFields.Volatility && At(ChainFields.Last) is { } last && NumberText.IsNumber(last.Text)
                    ? last.Ratio
                    : null,
            Weight = block.Columns.ContainsKey(ChainFields.Weight) ? At(ChainFields.Weight)?.Amount ?? 0 : 1,
            Volatility =
                At(ChainFields.Volatility) is { } cell && (source == ChainFields.Volatility || NumberText.IsNumber(cell.Text))
                    ? cell.Ratio
                    : null,
        };
        ReadTime(quote, symbol, index);
        return quote;
    }

    private Cell? At(Field field) =>
        _block.ColumnOf(field) is var i && !Words.IsBlank(_cells.At(i)) ? new(field.Name, _cells[i], formats[i]) : null;

    /// <summary>A matrix has gaps, and rows without a label that go on with its header. Blocks side by side may differ in length.</summary>
    private bool IsAbsent() =>
        (_block.Point ?? _block.Time) is not null
            ? At(source) is null || (At(Field.Strike) ?? At(ChainFields.Delta) ?? At(Field.Expiry) ?? At(Field.Maturity)) is null
            : (At(source) ?? At(ChainFields.Ask) ?? At(Field.Strike) ?? At(ChainFields.Delta) ?? At(ChainFields.Symbol)) is null;

    /// <summary>An exchange lists its futures among its options.</summary>
    private bool IsNoOption() =>
        _block.Columns.ContainsKey(Field.Type)
        && _block.Columns.ContainsKey(Field.Strike)
        && (At(Field.Strike) is not { } strike || NumberText.Lenient(strike.Text) == 0)
        && Words.SideIn(At(Field.Type)?.Text ?? "") is null;

    /// <summary>A symbol that two blocks share names the side of one of them only.</summary>
    private OptionType? ReadType(OptionSymbol? symbol, int index)
    {
        OptionType? Side(Cell? word) =>
            word is not { } cell ? null
            : Words.SideIn(cell.Text) is { } type ? type
            : AreSigns() ? (cell.Ratio > 0 ? OptionType.Call : OptionType.Put)
            : symbol is not null && SideCode() is not null ? null
            : throw cell.Bad("call or put");
        return _block.Side
            ?? (_block.SharesSide ? null : Side(At(Field.Type)) ?? symbol?.Type)
            ?? groups.SideOf(index)
            ?? Side(Reading.Value(Field.Type));
    }

    private string[] Codes() => _block.Columns.TryGetValue(Field.Type, out int column) ? table.Texts(column) : [];

    private bool AreSigns() => Codes().Take(3).Select(NumberText.Lenient).Order().SequenceEqual([-1, 1]);

    /// <summary>An unknown text in a column that has two at most. The prices will show which side it is.</summary>
    private string? SideCode() =>
        source != ChainFields.Volatility
        && _block is { Side: null, SharesSide: false }
        && At(Field.Type) is { } cell
        && !Field.Type.CanBe(cell.Text)
        && Codes().Length <= 2
        && !AreSigns()
            ? cell.Text
            : null;

    private ExerciseStyle ReadExercise() =>
        (At(Field.Exercise) ?? Reading.Value(Field.Exercise)) is not { } word ? ExerciseStyle.European
        : Words.Style(word) is var stated and not ExerciseStyle.Bermudan ? stated
        : throw word.Bad("european or american");

    private SmilePoint? ReadPoint() =>
        (_block.Point ?? At(Field.Strike) ?? At(ChainFields.Delta)) is { } cell
            ? SmilePoint.Of(cell, isDelta: cell.Field == ChainFields.Delta.Name)
            : null;

    private (double, double)? ReadPrices()
    {
        double? own = source == ChainFields.Volatility ? null : At(source)?.Amount,
            ask = source == ChainFields.Bid ? At(ChainFields.Ask)?.Amount : own;
        double half = (At(ChainFields.Spread)?.Amount ?? 0) / 2;
        return ask is not null || own == 0 ? ((own ?? 0) - half, (ask ?? 0) + half) : null;
    }

    /// <summary>Keeps all that is said of the expiry, since each part checks the others.</summary>
    private void ReadTime(RawQuote quote, OptionSymbol? symbol, int index)
    {
        Cell? month = null;
        foreach (Cell? given in (Cell?[])[_block.Time, At(Field.Maturity), At(Field.Expiry)])
        {
            if (given is not { } cell)
            {
                continue;
            }

            if (IsContractMonth(cell))
            {
                month = cell;
            }
            else if (Tenors.Months(cell) is { } months && Words.AreCalendarMonths(Reading.Value(Field.Tenors)))
            {
                quote.Months = months;
                quote.Years ??= cell.Years;
            }
            else if (cell.Years is not { } years)
            {
                quote.Expiry =
                    symbol?.ExpiryIn(cell) ?? cell.AsMoment ?? throw cell.Bad("a number of years, a tenor such as 3m, or a date");
            }
            else if (NumberText.IsNumber(cell.Text) && quote.Term is null)
            {
                quote.Term = (cell with { Format = cell.Format with { Divisor = 1 } }).Years;
                quote.TermsPerYear = cell.Format.Divisor != 1 || StatesYears(cell) ? cell.Format.Divisor : null;
            }
            else if (!NumberText.IsNumber(cell.Text) && quote.TermsPerYear is null)
            {
                quote.Years ??= years;
            }
        }

        quote.Expiry ??= symbol is { } own ? new Moment(own.Expiry) : groups.ExpiryOf(index);
        if (quote is { Expiry: null, Years: null, Term: null })
        {
            var clock = new Clock(Reading.Value(Field.ValuationDate)?.Moment, Reading.Value(Field.Tenors));
            quote.Expiry = Reading.Value(Field.Expiry)?.Moment;
            quote.Years = Reading.Value(Field.Maturity) is { } life ? clock.Years(life) : null;
        }

        if (month is { } open && quote is { Expiry: null, Years: null, Term: null })
        {
            throw open.LacksDay();
        }
    }

    /// <summary>A number such as 2603 is one only under a name that says so.</summary>
    private bool IsContractMonth(Cell cell) =>
        DateText.IsMonth(cell.Text)
        || (cell is { Field: "expiry", Text.Length: 4 } && MonthName().IsMatch(table.Header.At(_block.ColumnOf(Field.Expiry))));

    private bool StatesYears(Cell cell) =>
        _block.Columns.Any(pair => pair.Key.Name == cell.Field && table.Names[pair.Value].HasUnit);

    [GeneratedRegex("contract.?month|月", RegexOptions.IgnoreCase)]
    private static partial Regex MonthName();
}
