namespace HestonNative.Data;

/// <summary>Something that a table's column or a flag can state, and the other names it goes by.</summary>
internal sealed class Field(string name, string meaning, string aliases)
{
    private readonly string[] _keys = [HeaderName.Letters(name), .. aliases.Split(' ', StringSplitOptions.RemoveEmptyEntries)];

    public static Field Type { get; } =
        new(
            "type",
            "call, put, digital-call, digital-put, butterfly, one-touch or no-touch",
            "optiontype callput putcall cp pc cpflag right opttype callorput putorcall contracttype optionkind grouptype"
        );

    public static Field Exercise { get; } =
        new(
            "exercise",
            "european (default), american or bermudan",
            "exercisestyle exercisetype style ameu euam ae amereuro americaneuropean optionstyle exstyle"
        );

    public static Field Spot { get; } =
        new(
            "spot",
            "price of the underlying",
            "spotprice underlyingprice stockprice underlyinglast underprice undprice indexlevel indexprice underlyingvalue underlyinglastprice underlyingclose regularmarketprice s0"
        );

    public static Field Strike { get; } =
        new("strike", "strike price", "strikeprice strikes exerciseprice strikepx k groupstrike");

    public static Field Maturity { get; } =
        new(
            "maturity",
            "years to expiry, or a tenor such as 3m",
            "timetomaturity timetoexpiry timetoexpiration ttm tte t tau years tenor term dte daystoexpiry daystoexpiration daystomaturity days months"
        );

    public static Field Expiry { get; } =
        new(
            "expiry",
            "expiry date, counted Actual/365 from the valuation date",
            "expirydate expiration expirationdate expiredate maturitydate expdate exdate expires exp expirationtimestamp groupdate"
        );

    public static Field ValuationDate { get; } =
        new(
            "valuation_date",
            "today's date, with the time of day if expiry has one",
            "pricingdate quotedate asofdate asof valdate datadate"
        );

    public static Field Rate { get; } =
        new(
            "rate",
            "continuously compounded interest rate (default 0)",
            "interestrate riskfreerate riskfree zerorate domesticrate discountrate intrate interest rfr ir r rd rdom"
        );

    public static Field Dividend { get; } =
        new(
            "dividend",
            "dividend yield or foreign rate (default 0)",
            "dividendyield divyield dividendrate foreignrate divrate divyld dividends divs div q rfor"
        );

    public static Field MaturityUnit { get; } =
        new("maturity_unit", "what a plain number in the maturity column counts: days, months or years", "");

    public string Name => name;

    public string Meaning => meaning;

    public string Flag => "--" + name.Replace('_', '-');

    /// <summary>For messages: the field, the column that gave it if that has another name, and the column's unit.</summary>
    public string From(string header, CellFormat format) =>
        (header == name ? name : $"{name} from '{header}'")
        + format.Divisor switch
        {
            1 => "",
            100 => " in per cent",
            10_000 => " in basis points",
            365 => " in days",
            12 => " in months",
            _ => " in weeks",
        };

    /// <summary>The same field with more names, which are safe only in some kinds of table.</summary>
    public Field Also(string more) => new(name, meaning, $"{aliases} {more}");

    /// <summary>0 for the field's own name, more for each later alias, and −1 for any other name.</summary>
    public int Rank(HeaderName header) => Array.IndexOf(_keys, header.Key);

    /// <summary>The column with the field's best name, or −1.</summary>
    /// <exception cref="InvalidInputException">Two columns have that name.</exception>
    public int Find(Table table, IEnumerable<(int Column, HeaderName Name)> candidates)
    {
        (int column, int best, int twin) = (-1, int.MaxValue, -1);
        foreach ((int index, HeaderName header) in candidates)
        {
            int rank = 2 * Rank(header) + (header.Divisor == 1 ? 0 : 1);
            (column, best, twin) =
                rank < 0 || rank > best ? (column, best, twin)
                : rank == best ? (column, best, index)
                : (index, rank, -1);
        }

        return twin < 0 ? column : throw Twins(table, column, twin);
    }

    public InvalidInputException Twins(Table table, int first, int second) =>
        table.Reading.Doubt(
            this,
            $"columns {first + 1} ('{table.Header[first]}') and {second + 1} ('{table.Header[second]}') both give {name}; pick one with --column {name}=NUMBER"
        );

    public int Find(Table table) => Find(table, table.Header.Select((text, column) => (column, HeaderName.Of(text))));

    /// <summary>Whether a name that is not this field's may have been meant as it: it is one slip away, or has more words.</summary>
    public bool Resembles(HeaderName header)
    {
        (string own, string other) = (_keys[0], header.Key);
        int start = own.AsSpan().CommonPrefixLength(other),
            end = 0;
        while (start + end < Math.Min(own.Length, other.Length) && own[^(end + 1)] == other[^(end + 1)])
        {
            end++;
        }

        return other.Contains(own, StringComparison.Ordinal)
            || (other.Length > 3 && Math.Max(own.Length, other.Length) - start - end <= own.Length / 4);
    }
}
