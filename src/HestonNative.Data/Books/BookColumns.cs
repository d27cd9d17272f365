namespace HestonNative.Data;

/// <summary>Works out which column of a book means what, and says where that may not be what was meant.</summary>
internal sealed class BookColumns
{
    private static readonly string[] Greeks = ["delta", "gamma", "vega", "vanna", "volga", "charm"];

    private readonly Table _table;
    private readonly HeaderName[] _names;
    private readonly HashSet<int> _setAside = [];
    private readonly bool _hasPositions;
    private readonly Fallbacks _fallbacks;

    public BookColumns(Table table, Fallbacks fallbacks)
    {
        bool hasPositions = fallbacks.HasPositions;
        _fallbacks = fallbacks;
        (_table, _names, _hasPositions) = (table, Array.ConvertAll(table.Header, NameOf), hasPositions);
        SetGreeksAside();
        SetGearingAside();
        SetOtherTermsAside();
        SetOtherBarrierWordsAside();
        foreach (Field field in hasPositions ? [.. BookFields.All, .. PositionCells.Fields] : BookFields.All)
        {
            Take(
                field,
                Reading.NamedColumn(field, table.Header)?[0]
                    ?? field.Find(table, Unused.Select(column => (column, _names[column])))
            );
        }

        TakeRf();
        table.Bind(Found);
        OtherQuantities.Refuse(table, Found);
        Formats = CellFormat.Infer(table, Found.Values);
        if (Found.TryGetValue(Field.Maturity, out int maturity) && Reading.Value(Field.MaturityUnit) is { } unit)
        {
            Formats[maturity] = Formats[maturity] with { Divisor = Words.PerYear(unit) };
        }

        if (Found.TryGetValue(BookFields.SettlementDays, out int lag))
        {
            Formats[lag] = Formats[lag] with { Divisor = 1 };
        }
    }

    public Table Table => _table;

    public Dictionary<Field, int> Found { get; } = [];

    public CellFormat[] Formats { get; }

    private Reading Reading => _table.Reading;

    private bool HasBarrier => Has(BookFields.LowerBarrier) || Has(BookFields.UpperBarrier) || Has(BookFields.Level);

    private IEnumerable<int> Unused =>
        Enumerable.Range(0, _names.Length).Where(column => !Found.ContainsValue(column) && !_setAside.Contains(column));

    public static bool IsKnown(string name) => Array.Exists(BookFields.All, field => field.Rank(NameOf(name)) >= 0);

    public bool Has(Field field) => Found.ContainsKey(field) || Reading.Value(field) is not null || _fallbacks.ModelGives(field);

    /// <summary>Says which column became what, and warns of columns that are used or ignored against the user's likely intent.</summary>
    public void Explain(Curves? curves)
    {
        Reading.Summarise(Found, _table.Header, Formats);
        if (
            Unused.Concat(_setAside).Order().Select(column => _table.Header[column]).Where(name => name.Length > 0).ToArray()
            is [_, ..] unused
        )
        {
            Reading.Settle(
                $"not used{(_hasPositions ? " for prices" : "")}: {string.Join(", ", unused.Take(12))}{(unused.Length > 12 ? ", …" : "")}"
            );
        }

        WarnOfOverrides(curves);
        SeveralUnderlyings.Warn(_table, Found, Unused);
        WarnOfUnused(curves);
        if (Found.TryGetValue(Field.Maturity, out int maturity) && !Has(Field.MaturityUnit))
        {
            UnusualSizes.WarnOfDays(_table, maturity, Usual.LongestYears, "pass --maturity-unit days");
        }
    }

    /// <summary>A word such as "days" that ends a field's own name is no unit.</summary>
    private static HeaderName NameOf(string header)
    {
        var name = HeaderName.Of(header);
        HeaderName whole = name with { Key = name.Key + name.Unit, Unit = "" };
        return name.Unit.Length > 0 && Array.Exists(BookFields.All, field => field.Rank(whole) >= 0) ? whole : name;
    }

    private static bool IsRate(Field field) => field == Field.Rate || field == Field.Dividend;

    private void Take(Field field, int column)
    {
        if (column >= 0)
        {
            Found[field] = column;
        }
    }

    /// <summary>
    /// Beside other Greeks, a theta or a rho is a parameter only if it stands among the model's columns. Our own output calls the
    /// Greek time_decay. Beside a column that can only be the volatility of the variance, sigma is a Black-Scholes volatility.
    /// </summary>
    private void SetGreeksAside()
    {
        Field? ModelField(int column) => Array.Find(BookFields.Model, field => field.Rank(_names[column]) >= 0);
        bool IsAmongModel(int column, int step) =>
            column + step is var next
            && next >= 0
            && next < _names.Length
            && ModelField(next) is { } other
            && other != ModelField(column)
            && (_names[next].Key is not ("theta" or "rho") || IsAmongModel(next, step));
        bool hasGreeks = _names.Any(name => Greeks.Contains(name.Key)) && !_names.Any(name => name.Key == "timedecay"),
            hasVolOfVol = _names.Any(name => name.Key is not ("sigma" or "σ") && BookFields.Sigma.Rank(name) >= 0);
        foreach ((int column, HeaderName name) in _names.Index())
        {
            bool isTwin = _names[..column].Where((earlier, at) => earlier.Key == name.Key && !_setAside.Contains(at)).Any();
            string? meaning =
                name.Key is "theta" or "rho" or "θ" or "ρ"
                && hasGreeks
                && (isTwin || !(IsAmongModel(column, -1) || IsAmongModel(column, 1)))
                    ? "a Greek"
                : name.Key is "sigma" or "σ" && hasVolOfVol ? "a Black-Scholes volatility"
                : null;
            if (meaning is not null && Reading.NamedColumn(ModelField(column)!, _table.Header) is null)
            {
                _setAside.Add(column);
                Reading.Settle(
                    $"'{_table.Header[column]}' was taken for {meaning} (--column {ModelField(column)!.Name}={column + 1} makes it the parameter)"
                );
            }
        }
    }

    /// <summary>A leverage is the name of a table. A column of numbers under that name is something else, such as a gearing.</summary>
    private void SetGearingAside()
    {
        foreach (int column in UnusedOf(BookFields.Leverage))
        {
            if (_table.Sample(column) is [_, ..] cells && Array.TrueForAll(cells, cell => cell.Count(char.IsLetter) < 2))
            {
                _setAside.Add(column);
                Reading.Warn(
                    $"{_table.Name}: column '{_table.Header[column]}' is not used, as it holds numbers and not the names of tables"
                );
            }
        }
    }

    private int[] UnusedOf(params Field[] fields) =>
        [.. Unused.Where(column => fields.Any(field => field.Rank(_names[column]) >= 0))];

    /// <summary>A book without Asians or notes may have an average price, or a bond's coupon.</summary>
    private void SetOtherTermsAside()
    {
        bool Lacks(Field dates) => UnusedOf(dates) is [] && Reading.Value(dates) is null;
        bool NamesAMean(int column) => _table.Sample(column).Any(cell => HeaderName.Letters(cell) is "arithmetic" or "geometric");
        _setAside.UnionWith(
            Lacks(StructureFields.AverageTimes)
                ? Array.FindAll(UnusedOf(StructureFields.Average), column => !NamesAMean(column))
                : []
        );
        _setAside.UnionWith(Lacks(StructureFields.AutocallTimes) ? UnusedOf(StructureFields.Coupon, StructureFields.Memory) : []);
    }

    /// <summary>Beside lower_barrier or upper_barrier, a barrier's level or its type counts only if the types are words such as down-and-out.</summary>
    private void SetOtherBarrierWordsAside()
    {
        bool HasSides() =>
            UnusedOf(BookFields.LowerBarrier, BookFields.UpperBarrier).Length > 0
            || (Reading.Value(BookFields.LowerBarrier) ?? Reading.Value(BookFields.UpperBarrier)) is not null;
        bool areTypes =
            UnusedOf(BookFields.BarrierType) is [var types, ..]
            && (
                Reading.Maps(BookFields.BarrierType).Any()
                || _table.Sample(types).All(cell => Words.BarrierTypeOf(cell) is not null)
            );
        if (
            !areTypes
            && Reading.Value(BookFields.BarrierType) is null
            && Reading.NamedColumn(BookFields.BarrierType, _table.Header) is null
            && (HasSides() || UnusedOf(BookFields.Level).Length == 0)
        )
        {
            _setAside.UnionWith(UnusedOf(BookFields.Level, BookFields.BarrierType));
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
                $"{_table.Name}: column '{_table.Header[column]}' was taken for the risk-free rate; if it is the foreign rate, pass --column dividend={column + 1}"
            );
        }
    }

    private void WarnOfOverrides(Curves? curves)
    {
        string[] overriding =
        [
            .. Found
                .Where(found => Reading.Value(found.Key) is not null || curves?.Of(found.Key) is not null || _fallbacks.ModelGives(found.Key))
                .Select(found => found.Key.From(_table.Header[found.Value], Formats[found.Value])),
        ];
        if (overriding.Length > 0)
        {
            Reading.Warn(
                $"{_table.Name} has its own {string.Join(", ", overriding)}; this overrides what was given, except where a cell is empty"
            );
        }
    }

    private void WarnOfUnused(Curves? curves)
    {
        if (Found.TryGetValue(BookFields.Level, out int level) && !Has(BookFields.BarrierType))
        {
            throw Reading.Doubt(
                BookFields.BarrierType,
                $"column '{_table.Header[level]}' must be named lower_barrier or upper_barrier, or have a barrier_type; pass --barrier-type \"down-and-out\" or its like"
            );
        }

        foreach (
            int column in Unused.Concat(_setAside.Where(column => BookFields.BarrierType.Rank(_names[column]) >= 0)).Take(100)
        )
        {
            HeaderName name = _names[column];
            Field[] open = Array.FindAll(BookFields.All, field =>
                !Has(field)
                && curves?.Of(field) is null
                && field != Field.Expiry
                && field != BookFields.StartDate
                && field != BookFields.Level
                && field != BookFields.BarrierType
                && (HasBarrier || (field != BookFields.Paid && field != BookFields.Rebate))
            );
            Field[] meant = Array.FindAll(open, field => field.Resembles(name)) is [var alike, ..]
                ? [alike]
                : Array.FindAll(open, field => MightHold(column, field));
            if (meant.Length > 0)
            {
                Reading.Warn(
                    $"{_table.Name}: column '{_table.Header[column]}' is not used; if it gives {string.Join(" or ", meant.Select(field => field.Name))}, "
                        + $"which has its default, rename it or pass --column {meant[0].Name}={column + 1}"
                );
            }
        }
    }

    /// <summary>Whether a column's name or cells look like those of a field that has a default.</summary>
    private bool MightHold(int column, Field field) =>
        IsRate(field)
            ? !Greeks.Contains(_names[column].Key)
                && !ChainFields.IsPerQuote(_table.Header[column])
                && !CurveFields.Says(
                    _table.Header[column],
                    @"\w*vol\w*|iv|\w*price|change|chg|error\w*|weight|spread|theta|rho|residual\w*"
                )
                && UnusualSizes.Numbers(_table, column) is var values
                && values.Any(value => value != 0)
                && values.All(value => Math.Abs(value) <= Usual.LargestRate)
            : ContractHints.Suggest(field, _names[column], () => _table.Sample(column), HasBarrier);
}
