namespace HestonNative.Data;

/// <summary>Works out which column of a book means what.</summary>
internal sealed partial class BookColumns
{
    private static readonly string[] Greeks = ["delta", "gamma", "vega", "vanna", "volga", "charm"];

    private readonly HeaderName[] _names;
    private readonly HashSet<int> _setAside = [];
    private readonly Fallbacks _fallbacks;

    public BookColumns(Table table, Fallbacks fallbacks)
    {
        Table = table;
        _names = Array.ConvertAll(table.Header, NameOf);
        _fallbacks = fallbacks;
        Symbols = OptionSymbol.Columns(table);
        _setAside.UnionWith(Symbols);
        SetGreeksAside();
        SetGearingAside();
        SetOtherTermsAside();
        SetOtherBarrierWordsAside();
        TakeType();
        foreach (Field field in BookFields.All.Concat(fallbacks.HasPositions ? PositionCells.Columns : []).Except([Field.Type]))
        {
            Take(field, table.NamedColumn(field)?[0] ?? field.Find(table, Candidates(field)));
        }

        TakeRf();
        table.Bind(Found);
        Units.RequireObeyed(table, Found);
        Quantities =
        [
            .. PositionCells.Amounts.SelectMany(field =>
                Found.TryGetValue(field, out int own) ? [own] : field.Best(table, Candidates(field))
            ),
        ];
        Audit = new(
            table,
            [.. Found.Values, .. Symbols, .. Quantities, .. _setAside.Where(column => Table.Numbers(column).Length > 0)]
        );
        AreListed = fallbacks.HasPositions && CountsContracts();
        Formats = InferFormats();
    }

    public Table Table { get; }

    public Dictionary<Field, int> Found { get; } = [];

    public CellFormat[] Formats { get; }

    /// <summary>The columns that hold option symbols.</summary>
    public int[] Symbols { get; }

    /// <summary>The columns of quantities. Even where they are not used, they show a row that holds nothing.</summary>
    public int[] Quantities { get; }

    /// <summary>Whether a unit of quantity is a contract of several options.</summary>
    public bool AreListed { get; }

    public Audit Audit { get; }

    private Reading Reading => Table.Reading;

    public bool HasBarrier => Has(BookFields.LowerBarrier) || Has(BookFields.UpperBarrier) || Has(BookFields.Level);

    private IEnumerable<int> Unused => Table.Columns.Where(column => !Found.ContainsValue(column) && !_setAside.Contains(column));

    public static bool IsKnown(string text) => NameOf(text).IsOf(BookFields.All);

    public bool Has(Field field) =>
        Found.ContainsKey(field)
        || Reading.Value(field) is not null
        || _fallbacks.ModelGives(field)
        || (Symbols.Length > 0 && (field == Field.Type || field == Field.Strike || field == Field.Expiry));

    /// <summary>Says which column became what, and which outranks a flag.</summary>
    public void Explain(Curves? curves)
    {
        Reading.Summarise(
            Found.Concat(Symbols.Take(1).Select(at => KeyValuePair.Create(ChainFields.Symbol, at))),
            Table.Header,
            Formats
        );
        string[] unused =
        [
            .. Unused.Concat(_setAside).Except(Symbols).Order().Select(at => Table.Header[at]).Where(name => name.Length > 0),
        ];
        if (unused.Length > 0)
        {
            Reading.Settle($"not used{(_fallbacks.HasPositions ? " for prices" : "")}: {Words.FirstOf(unused, 12)}");
        }

        WarnOfOverrides(curves);
        if (Found.TryGetValue(BookFields.Level, out int level) && !Has(BookFields.BarrierType))
        {
            throw Reading.Conflict(
                BookFields.BarrierType,
                $"column '{Table.Header[level]}' must be named lower_barrier or upper_barrier, or have a barrier_type such as down-and-out",
                BookFields.BarrierType.Option
            );
        }

        if (Found.TryGetValue(Field.Maturity, out int maturity) && !Has(Field.MaturityUnit) && !_names[maturity].HasUnit)
        {
            DoubtDays(maturity);
        }
    }

    /// <summary>A list of numbers is no evidence for the decimal mark, though a list of dates is for their order.</summary>
    private CellFormat[] InferFormats()
    {
        bool IsEvidence(KeyValuePair<Field, int> use) =>
            !BookFields.HoldsList(use.Key) || Table.Holds(use.Value, DateText.IsDate);
        CellFormat[] formats = CellFormat.Infer(Table, [.. Found.Where(IsEvidence).Select(use => use.Value)]);
        foreach (int column in Quantities.Where(column => Units.Multiple(Table.Header[column]) > 1))
        {
            formats[column] = formats[column] with { Divisor = 1, Multiple = Units.Multiple(Table.Header[column]) };
        }

        if (Found.TryGetValue(StructureFields.Coupon, out int coupon))
        {
            formats[coupon] = formats[coupon] with { IsAnnual = Units.IsAnnual(Table.Header[coupon]) };
        }

        if (Found.TryGetValue(Field.Maturity, out int maturity) && Reading.Value(Field.MaturityUnit) is { } unit)
        {
            formats[maturity] = formats[maturity] with { Divisor = Words.PerYear(unit) };
        }

        if (Found.TryGetValue(BookFields.SettlementDays, out int lag))
        {
            formats[lag] = formats[lag] with { Divisor = 1 };
        }

        return formats;
    }

    /// <summary>Some options do last for decades. Their prices show it, but a total would hide a mistake.</summary>
    private void DoubtDays(int column)
    {
        double[] terms = Table.Numbers(column);
        if (terms.Length > 0 && terms.All(double.IsInteger) && terms.Max() is > Usual.LongestYears and < Cell.FirstDayNumber)
        {
            Phrase doubt =
                $"column '{Table.Header[column]}' was read as years, up to {terms.Max()}; if it holds days, pass {new Remedy("maturity_unit", "days")}";
            Reading.Warn(
                _fallbacks.HasPositions
                    ? throw Reading.Doubt(Field.MaturityUnit, $"{doubt}, or else years")
                    : (Phrase)$"{Table.Name}: {doubt}"
            );
        }
    }

    /// <summary>A count or a contract's size is a number, so "Position" may be long or short, and "Contract Size" empty or a word.</summary>
    private IEnumerable<(int, HeaderName)> Candidates(Field field) =>
        from column in Unused
        where _names[column].IsOf(field)
        let texts = Table.Texts(column)
        where
            field == PositionCells.Side
            || field.BookIndex >= 0
            || texts.Any(field.CanBe)
            || (texts.Length == 0 && field != PositionCells.Multiplier)
        select (column, _names[column]);

    /// <summary>Calls and puts outrank a "Type" that holds a class of assets or of accounts, whatever their own column is called.</summary>
    private void TakeType()
    {
        int named = Table.NamedColumn(Field.Type)?[0] ?? Field.Type.Find(Table, Candidates(Field.Type));
        bool isMeant = Table.NamedColumn(Field.Type) is not null || Reading.Maps(Field.Type).Any();
        if (named >= 0 && (isMeant || Table.Texts(named).Any(Field.Type.CanBe)))
        {
            Take(Field.Type, named);
            return;
        }

        bool HoldsTypes(int column) =>
            Table.Holds(column, text => Words.BookTypeOf(text) is not null)
            && Table.Texts(column).Any(Field.Type.CanBe)
            && (Table.Texts(column) is not [[_]] || !Has(Field.Type));
        Take(Field.Type, Unused.FirstOrDefault(HoldsTypes, Symbols.Length > 0 ? -1 : named));
    }

    /// <summary>Its name says so, or it stands beside a ticker and a price, or some value is 100 times the quantity times some price.</summary>
    private bool CountsContracts()
    {
        if (!Found.TryGetValue(PositionCells.Quantity, out int held))
        {
            return false;
        }

        int strike = Found.GetValueOrDefault(Field.Strike, -1);
        static double Size(string[] cells, int column) => Math.Abs(NumberText.Lenient(cells.At(column)) ?? 0);
        string[][] options = [.. Table.Sampled.Where(cells => Size(cells, held) * Size(cells, strike) > 0).Take(20)];
        bool IsValue(int value, int price) =>
            options.Length > 0
            && options.All(cells => Math.Abs(Size(cells, value) / (Size(cells, held) * Size(cells, price)) - 100) < 1);
        bool isTraded =
            Audit.Unused.Any(column => Underlyings.IsNamed(Table.Header[column]) && !Table.Holds(column, Currencies.IsPair))
            && Audit.Unused.Any(column => Audit.Says(column, "premium|price|cost|mark|fees?|commission"));
        return Audit.Says(held, "contracts|lots")
            || isTraded
            || Audit.Unused.Any(value => Audit.Unused.Any(price => IsValue(value, price)));
    }

    /// <summary>A word such as "days" that ends a field's own name is no unit.</summary>
    private static HeaderName NameOf(string header)
    {
        var name = HeaderName.Of(header);
        HeaderName whole = name with { Key = name.Key + name.Unit, Unit = "" };
        return name.Unit.Length > 0 && whole.IsOf(BookFields.All) ? whole : name;
    }

    private void Take(Field field, int column)
    {
        if (column >= 0)
        {
            Found[field] = column;
        }
    }

    /// <summary>Beside a rate, rf is the foreign rate. Alone, it is the risk-free one.</summary>
    private void TakeRf()
    {
        int column = Unused.FirstOrDefault(column => _names[column].Key == "rf", -1);
        Field field = Found.ContainsKey(Field.Rate) ? Field.Dividend : Field.Rate;
        if (column >= 0 && Found.TryAdd(field, column) && !Found.ContainsKey(Field.Dividend))
        {
            Reading.Warn(
                $"{Table.Name}: column '{Table.Header[column]}' was taken for the risk-free rate; if it is the foreign rate, pass {Remedy.Column("dividend", $"{column + 1}")}"
            );
        }
    }

    private void WarnOfOverrides(Curves? curves)
    {
        bool IsGiven(Field field) =>
            Reading.Value(field) is not null || curves?.Of(field) is not null || _fallbacks.ModelGives(field);
        string[] overriding =
            [.. Found.Where(use => IsGiven(use.Key)).Select(use => use.Key.From(Table.Header[use.Value], Formats[use.Value]))];
        if (overriding.Length > 0)
        {
            Reading.Warn(
                $"{Table.Name} has its own {string.Join(", ", overriding)}; this overrides what was given, except where a cell is empty"
            );
        }
    }
}
