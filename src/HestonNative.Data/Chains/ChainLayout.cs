namespace HestonNative.Data;

/// <summary>The columns of one quote in a row, and what the header says of it.</summary>
internal sealed record QuoteBlock(Dictionary<Field, int> Columns)
{
    public OptionType? Side { get; init; }

    /// <summary>Whether its type or its symbol is another block's too.</summary>
    public bool SharesSide { get; init; }

    /// <summary>In a matrix, the header's strike, share or delta.</summary>
    public Cell? Point { get; init; }

    /// <summary>In a matrix, the header's maturity or expiry.</summary>
    public Cell? Time { get; init; }

    /// <summary>−1 if it has none.</summary>
    public int ColumnOf(Field field) => Columns.GetValueOrDefault(field, -1);
}

/// <summary>
/// Works out which column of a chain means what. A row has as many quotes as the header has bids, or prices. A name that is
/// repeated as often goes with them in order, and any other is shared.
/// </summary>
internal sealed class ChainLayout
{
    // No volatility is larger than the first, and no option's price stays the same for so many rows as the second on average.
    private const int LargestPerCent = 500,
        RowsPerPrice = 8;

    private readonly Table _table;
    private readonly (OptionType? Side, HeaderName Name)[] _names;
    private readonly int[] _symbols;

    public ChainLayout(Table table)
    {
        _table = table;
        _names = Array.ConvertAll(table.Header, ChainFields.NameOf);
        _symbols = OptionSymbol.Columns(table);
        if (!ChainFields.PerQuote.Any(field => Find(field).Length > 0))
        {
            // A column that is named just "call" or "put" holds prices.
            foreach (int column in table.Columns.Except(_symbols).Where(column => _names[column] is (not null, { Key: "" })))
            {
                _names[column].Name = HeaderName.Of("price");
            }
        }

        Source = ChooseSource();
    }

    /// <summary>Where the quotes come from: the bid with the ask, a price, a volatility or the last trade. Null if there is none.</summary>
    public Field? Source { get; }

    /// <summary>Whether a column says where on the smile a quote stands.</summary>
    public bool HasPoints =>
        Find(Field.Strike).Length + _symbols.Length > 0
        || (Source == ChainFields.Volatility && Find(ChainFields.Delta).Length > 0);

    /// <summary>The columns of a field, which all have its best name.</summary>
    public int[] Find(Field field)
    {
        if (field == ChainFields.Symbol)
        {
            return _symbols;
        }

        IEnumerable<(int Column, HeaderName)> open = _names
            .Select((entry, column) => (column, entry.Name))
            .Where(one => !_symbols.Contains(one.column) && one.Name.IsOf(field));

        // "Underlying" as often holds a ticker as a price.
        open = open.Where(one => field != ChainFields.Spot || _table.Texts(one.Column).Any(NumberText.IsNumber));
        int[] named = field.Best(_table, open);
        return _table.NamedColumn(field) ?? ByContents(field, named) ?? named;
    }

    /// <summary>The columns of a field where their names alone would mislead; otherwise null.</summary>
    private int[]? ByContents(Field field, int[] named)
    {
        int[] Called(params string[] keys) =>
            [.. _table.Columns.Where(column => keys.Contains(HeaderName.Letters(_table.Header[column])))];

        // Beside an index, an exchange's "underlying" is each expiry's future.
        if (
            (field == ChainFields.Spot || (field == ChainFields.Forward && named.Length == 0))
            && (Called("indexprice"), Called("underlyingprice")) is ([var index], [var future])
        )
        {
            return [field == ChainFields.Spot ? index : future];
        }

        // Of two columns of expiries, dates come before tenors and contract months. The tenors serve if there is no other maturity.
        bool HoldsDates(int column) => _table.Holds(column, DateText.IsDate);
        if (
            (field == Field.Expiry || (field == Field.Maturity && named.Length == 0))
            && _table.Columns.Where(column => _names[column].Name.IsOf(Field.Expiry)).ToArray() is [var one, var other]
            && HoldsDates(one) != HoldsDates(other)
        )
        {
            (int dates, int labels) = HoldsDates(one) ? (one, other) : (other, one);
            return field == Field.Expiry ? [dates] : Array.FindAll([labels], column => _table.Holds(column, VolMatrix.IsTenor));
        }

        bool HasSides(int column) => _table.Texts(column).Any(Field.Type.CanBe);
        if (field != Field.Type || _symbols.Length > 0 || named.Any(HasSides))
        {
            return null;
        }

        // Under any name, a column gives the type if all its texts but one name a side.
        bool IsSwitch(int column) => _table.Holds(column, cell => Words.YesOrNo(cell) is not null);
        bool NamesSides(int column) =>
            _names.All(entry => entry.Side is null)
            && HasSides(column)
            && _table.Texts(column).Count(text => Words.SideIn(text) is null) <= 1;
        int[] found = [.. Called("call", "iscall", "put", "isput").Where(IsSwitch), .. _table.Columns.Where(NamesSides)];
        return found.Length > 0 ? found[..1] : null;
    }

    /// <summary>
    /// After the close, some feeds give every bid as 0. A price that stays the same from row to row is the underlying's, and a "vol"
    /// of large whole numbers is a volume.
    /// </summary>
    public bool HoldsQuotes(Field field, int column)
    {
        double[] values = [.. _table.Sample(column).Select(NumberText.Lenient).OfType<double>().Where(value => value != 0)];
        int changes = values.Zip(values.Skip(1)).Count(pair => pair.First != pair.Second);
        bool isOther = field == ChainFields.Volatility
            ? values.All(double.IsInteger) && values.Any(value => value > LargestPerCent)
            : RowsPerPrice * (changes + 1) <= values.Length;
        return values.Length > 0 && (!isOther || _table.NamedColumn(field) is not null);
    }

    public QuoteBlock[] Blocks()
    {
        int[] sources = Source is null ? [] : Find(Source);
        Field[] own =
            Source == ChainFields.Bid ? [ChainFields.Bid, ChainFields.Ask, ChainFields.Volatility]
            : Source == ChainFields.Price
            && Array.TrueForAll(Find(ChainFields.Spread), column => _names[column].Name.Unit.Length == 0)
                ? [Source, ChainFields.Spread, ChainFields.Volatility]
            : Source == ChainFields.Volatility ? [Source, ChainFields.Last]
            : [Source ?? ChainFields.Volatility, ChainFields.Volatility];
        Field[] fields =
        [
            .. ChainFields.Shared.Where(field => field != ChainFields.Delta || Find(Field.Strike).Length + _symbols.Length == 0),
            ChainFields.Symbol,
            .. own.Distinct(),
            .. _table.NamedColumn(ChainFields.Weight) is null ? [] : (Field[])[ChainFields.Weight],
        ];
        (Field Field, int[] Columns)[] found = Array.ConvertAll(fields, field => (field, Find(field)));
        Dictionary<Field, int> ColumnsBeside(int source) =>
            found
                .Select(pair => (pair.Field, Column: Pick(pair.Field, pair.Columns, sources, source)))
                .Where(pair => pair.Column >= 0)
                .ToDictionary();
        return Array.ConvertAll(sources, source => new QuoteBlock(ColumnsBeside(source)) { Side = _names[source].Side });
    }

    /// <summary>What the user named comes first, and then the fields in their order.</summary>
    private Field? ChooseSource() =>
        ((Field[])[ChainFields.Bid, ChainFields.Price, ChainFields.Volatility, ChainFields.Last])
            .Where(field => HasQuotes(field) && (field != ChainFields.Bid || HasQuotes(ChainFields.Ask)))
            .OrderBy(field => _table.NamedColumn(field) is null)
            .FirstOrDefault();

    private bool HasQuotes(Field field) => Find(field).Any(column => HoldsQuotes(field, column));

    /// <summary>The one of a field's columns that goes with a quote's own, or −1.</summary>
    private int Pick(Field field, int[] columns, int[] sources, int source)
    {
        OptionType? side = _names[source].Side;
        int[] sided = Array.FindAll(columns, column => side is not null && _names[column].Side == side);
        (columns, sources) =
            sided.Length > 0
                ? (sided, Array.FindAll(sources, other => _names[other].Side == side))
                : (Array.FindAll(columns, column => side is null || _names[column].Side is null), sources);
        if (
            sources.Length == 1
            && columns is [var first, var second, ..]
            && field != ChainFields.Symbol
            && field != ChainFields.Volatility
            && !_table.Sample(first).SequenceEqual(_table.Sample(second))
        )
        {
            throw field.Twins(_table, first, second);
        }

        return columns.Length == 0 ? -1 : columns[Share(Array.IndexOf(sources, source), sources.Length, columns.Length) ?? 0];
    }

    /// <summary>Which of some labels or columns one of some blocks gets, if they divide evenly.</summary>
    public static int? Share(int block, int blocks, int count) =>
        count > 0 && blocks % count == 0 ? block * count / blocks : null;
}
