namespace HestonNative.Data;

/// <summary>Something that a table's column or a flag can state.</summary>
/// <param name="name">Its name as a column, such as lower_barrier.</param>
/// <param name="meaning">A few words on it, for a help text.</param>
/// <param name="aliases">The other names that it goes by, as letters and digits, with spaces between them.</param>
internal sealed class Field(string name, string meaning = "", string aliases = "") : Input(name)
{
    private readonly string[] _keys = [HeaderName.Letters(name), .. aliases.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
    private int _bookIndex = int.MinValue;

    internal static Field Type { get; } =
        new(
            "type",
            "call, put, digital-call, digital-put, butterfly, one-touch, no-touch, asset-call, asset-put, autocall, cliquet, variance-swap, stock or forward",
            "optiontype callput putcall cp pc cpflag right opttype callorput putorcall contracttype optionkind grouptype 期权类型 合约类型 类型 看涨看跌 プットコール区分 種別"
        );

    internal static Field Exercise { get; } =
        new(
            "exercise",
            "european (default), american or bermudan",
            "exercisestyle exercisetype style ameu euam ae amereuro americaneuropean optionstyle exstyle"
        );

    internal static Field Spot { get; } =
        new(
            "spot",
            "price of the underlying",
            "spotprice underlyingprice stockprice underlyinglast underprice undprice indexlevel indexprice underlyingvalue underlyinglastprice underlyingclose regularmarketprice s0 标的价格 标的收盘价 标的现价 原資産価格 原資産終値"
        );

    internal static Field Strike { get; } =
        new(
            "strike",
            "strike price",
            "strikeprice strikes exerciseprice strikepx k groupstrike 行权价 行权价格 执行价 执行价格 行使價 履約價 権利行使価格 行使価格"
        );

    internal static Field Maturity { get; } =
        new(
            "maturity",
            "years to expiry, or a tenor such as 3m",
            "timetomaturity timetoexpiry timetoexpiration ttm tte t tau years tenor term dte daystoexpiry daystoexpiration daystomaturity days months 剩余天数 剩余期限 残存日数"
        );

    internal static Field Expiry { get; } =
        new(
            "expiry",
            "expiry date, counted Actual/365 from the valuation date",
            "expirydate expiration expirationdate expiredate maturitydate expdate exdate expires exp expirationtimestamp groupdate 到期日 到期日期 行权日 最后交易日 満期日 sq日 contractmonth 到期月份 合约月份 限月"
        );

    internal static Field ValuationDate { get; } =
        new(
            "valuation_date",
            "today's date, with the time of day if expiry has one",
            "pricingdate quotedate asofdate asof valdate datadate actdate 交易日期 取引日"
        );

    internal static Field Rate { get; } =
        new(
            "rate",
            "continuously compounded interest rate (default 0)",
            "interestrate riskfreerate riskfree zerorate domesticrate discountrate intrate interest rfr ir r rd rdom 无风险利率 利率 金利"
        );

    internal static Field Dividend { get; } =
        new(
            "dividend",
            "dividend yield or foreign rate (default 0)",
            "dividendyield divyield dividendrate foreignrate divrate divyld dividends divs div q rfor implyld 股息率 配当利回り"
        );

    internal static Field MaturityUnit { get; } =
        new("maturity_unit", "what a plain number in the maturity column counts: days, months or years");

    internal static Field Tenors { get; } =
        new("tenors", "fixed (default), in which 1m is a twelfth of a year, or calendar months from the valuation date");

    public string Meaning => meaning;

    /// <summary>The option that gives it, as a remedy whose value only the user knows.</summary>
    internal Remedy Option => new(Name);

    /// <summary>Its place in <see cref="BookFields.All"/>, by which a large book's cells are found faster than by a dictionary.</summary>
    internal int BookIndex => _bookIndex >= -1 ? _bookIndex : _bookIndex = Array.IndexOf(BookFields.All, this);

    /// <summary>The one of some fields that a user means by a name, whatever its case and spacing.</summary>
    internal static Field? Called(string name, IReadOnlyList<Field> fields) =>
        fields.FirstOrDefault(field => field.Name == name) ?? fields.FirstOrDefault(HeaderName.Of(name).IsOwnNameOf);

    /// <summary>For messages: the field, the column that gave it if that has another name, and the column's unit.</summary>
    internal string From(string header, CellFormat format) =>
        (header == Name ? Name : $"{Name} from '{header}'")
        + (format.Divisor == 1 ? "" : $" in {HeaderName.NameOfUnit(format.Divisor)}");

    /// <summary>The same field with more names, which are safe only in some kinds of table.</summary>
    internal Field Also(string more) => new(Name, Meaning, $"{aliases} {more}");

    /// <summary>0 for the field's own name, more for each later alias, and −1 for any other name.</summary>
    internal int Rank(HeaderName header)
    {
        // The search for a header asks this of every cell near the top, and Array.IndexOf takes several times as long.
        int rank = 0;
        while (rank < _keys.Length && _keys[rank] != header.Key)
        {
            rank++;
        }

        return rank < _keys.Length ? rank : -1;
    }

    /// <summary>Whether a word is one of its names, or a longer part of one.</summary>
    internal bool IsCalled(string word) =>
        Array.Exists(_keys, key => key == word || (word.Length > 2 && key.Contains(word, StringComparison.Ordinal)));

    /// <summary>The column with the field's best name, or −1.</summary>
    /// <exception cref="InvalidInputException">Two columns have that name.</exception>
    internal int Find(Table table, IEnumerable<(int Column, HeaderName Name)> candidates) =>
        Best(table, candidates) switch
        {
            [] => -1,
            [var only] => only,
            var twins => throw Twins(table, twins[0], twins[1]),
        };

    /// <summary>
    /// All the columns with its best name. Those that hold such values as it has come before those that do not, and of two with
    /// one name, that without a unit comes first.
    /// </summary>
    internal int[] Best(Table table, IEnumerable<(int Column, HeaderName Name)> candidates)
    {
        (int Column, HeaderName Name)[] named = [.. candidates.Where(one => one.Name.IsOf(this))];
        bool IsUnfit(int column) => named.Length > 1 && !table.Texts(column).Any(CanBe);
        return named
                .GroupBy(one => (IsUnfit(one.Column), Rank(one.Name), one.Name.Divisor != 1), one => one.Column)
                .MinBy(alike => alike.Key)
                ?.ToArray()
            ?? [];
    }

    /// <summary>Whether a text could be one of its values.</summary>
    internal bool CanBe(string text) =>
        Name switch
        {
            "type" => (Words.TypeOf(text) ?? Words.SideIn(text)) is not null,
            "exercise" => Words.StyleOf(text) is not null,
            "side" => PositionCells.IsSold(text) is not null,
            "knock" or "touched" or "average" or "memory" or "tenors" or "leverage" => true,
            _ => text.Any(char.IsDigit) || ScheduleRule.Of(new(Name, text, default)) is not null,
        };

    internal InvalidInputException Twins(Table table, int first, int second) =>
        table.Reading.Doubt(
            this,
            $"columns {first + 1} ('{table.Header[first]}') and {second + 1} ('{table.Header[second]}') both give {Name}; pick one with {Remedy.Column(Name, "NUMBER")}"
        );

    internal int Find(Table table) => Find(table, table.Names.Index());

    /// <summary>Whether a name is one slip away from this field's. Short words differ by a letter too often.</summary>
    internal bool Resembles(HeaderName header)
    {
        (string own, string other) = (_keys[0], header.Key);
        int start = own.AsSpan().CommonPrefixLength(other),
            end = 0;
        while (start + end < Math.Min(own.Length, other.Length) && own[^(end + 1)] == other[^(end + 1)])
        {
            end++;
        }

        return own.Length > 4 && own != other && Math.Max(own.Length, other.Length) - start - end <= own.Length / 4;
    }
}
