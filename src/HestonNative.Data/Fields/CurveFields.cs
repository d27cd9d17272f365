namespace HestonNative.Data;

/// <summary>What the numbers of a curve are.</summary>
internal enum CurveType
{
    Zero,

    /// <summary>The coupon at which a bond or a swap is worth par.</summary>
    Par,
    Discount,

    /// <summary>The forward rate for a moment.</summary>
    Instantaneous,

    /// <summary>A currency's forward less its spot, in pips.</summary>
    Points,

    /// <summary>That forward itself.</summary>
    Outright,
}

/// <summary>How often a rate is compounded. A positive value is the number of times a year.</summary>
internal enum Compounding
{
    Continuous = -1,
    Simple = 0,
    Annual = 1,
    SemiAnnual = 2,
    Quarterly = 4,
    Monthly = 12,
}

/// <summary>What a plain rate counts. The value is its divisor.</summary>
internal enum RateUnit
{
    Decimal = 1,
    Percent = 100,
    Bp = 10_000,
}

/// <summary>The columns of a curve by the words in their names, and what a user may say about a curve.</summary>
internal static class CurveFields
{
    /// <summary>The indices whose deposits and swaps count Actual/360, and those that count Actual/365.</summary>
    public const string Indices360 = "sofr|e?str|ester|eonia|saron|fed ?funds|effr",
        Indices365 = "sonia|tonar?|corra|aonia|bbsw";

    public const string Swaps = @"swap\w*|ois|irs",
        Forwards = "forwards?|fwd|forwardrate",
        Zeros = "zero|zeros|zerorate|zc|spot (?:rate|yield|curve)s?|即期利率";

    public static Field Pillar { get; } =
        new(
            "maturity",
            "",
            "time date pillar expiry maturitydate pillardate enddate paymentdate tenor term t years days months ttm yearfraction yearfrac 期限 年限"
        );

    public static Field Dividend { get; } = Field.Dividend.Also("rf");

    public static Field Type { get; } =
        new("curve_type", "what a curve's numbers are: zero, par, discount, instantaneous, points or outright");

    public static Field Compounding { get; } =
        new("compounding", "of a curve's rates: continuous, simple, annual, semi-annual, quarterly or monthly");

    public static Field DayCount { get; } = new("day_count", "of a curve's rates: act/365, act/360 or 30/360");

    public static Field Unit { get; } = new("rate_unit", "of the rates of a curve, or else of a chain: decimal, percent or bp");

    public static Field Name { get; } = new("curve_name", "which curve of several, by a word in its rows or its columns' names");

    public static Field PointsScale { get; } =
        new("points_scale", "forward points in a unit of the spot (default 10000, or 100 for a spot such as USDJPY)");

    // The first of these that a name says is what its column holds. Forward rates of an unknown period are none of the types.
    private static readonly (string Words, CurveType? Type)[] TypeWords =
    [
        ("(?<!basis |percentage )(?:points|pips|pts)", CurveType.Points),
        ("discounts?(?! rate)|discountfactors?|dfs?|zcb|贴现因子|折现因子|割引率", CurveType.Discount),
        ("outright", CurveType.Outright),
        ("instantaneous", CurveType.Instantaneous),
        (Forwards, null),
        (Zeros, CurveType.Zero),
        ($"par|{Swaps}|parrate|paryield|cmt|treasury", CurveType.Par),
        ("rates?|yields?|收益率|利回り", CurveType.Zero),
    ];

    private static readonly (string Words, Compounding Kind)[] CompoundingWords =
    [
        (@"cont|continuous\w*|cc", Data.Compounding.Continuous),
        (@"simple|(?:rate|comp\w*) linear", Data.Compounding.Simple),
        (@"semi\w*|freq\w* (?:2|6 ?m|s)", Data.Compounding.SemiAnnual),
        (@"quarterly|freq\w* (?:4|3 ?m|q)", Data.Compounding.Quarterly),
        (@"(?:comp|freq)\w* monthly|monthly comp\w*|freq\w* 12", Data.Compounding.Monthly),
        (
            @"annual(?:ly)?(?: comp\w*|$)|(?:comp|freq)\w* (?:annual|annually|1|1 ?y|a)|effective(?! date)",
            Data.Compounding.Annual
        ),
    ];

    public static Field[] Settings { get; } = [Type, Compounding, DayCount, Unit, Name, PointsScale];

    /// <summary>The field by which --column names a column of each type, in the order of <see cref="CurveType"/>.</summary>
    public static Field[] OfType { get; } =
    [Field.Rate, .. "par discount instantaneous forward_points outright".Split(' ').Select(name => new Field(name))];

    public static Field[] Columns { get; } = [Pillar, Dividend, .. OfType];

    /// <summary>What a curve may need to know besides.</summary>
    public static Field[] Given { get; } =
    [.. Settings, Field.ValuationDate, Field.Spot, Field.MaturityUnit, Field.Rate, Field.Dividend];

    public static bool IsKnown(string name) => HeaderName.Of(name).IsOf(Pillar, Dividend) || TypeOf(name) is not null;

    /// <summary>What a name says that its column holds.</summary>
    public static CurveType? TypeOf(string name)
    {
        var header = HeaderName.Of(name);
        (string? said, CurveType? type) = Array.Find(TypeWords, entry => Words.Says(name, entry.Words));
        return header.IsOf(Dividend) ? null
            : said is null && header.IsOf(Field.Rate) ? CurveType.Zero
            : type;
    }

    /// <summary>What a title, or the remarks of some rows, say that plain numbers are.</summary>
    public static CurveType? TypeIn(Reading reading, string text) =>
        TypeOf(text) is var type && Words.Says(text, type is null ? Forwards : "futures?|fra") && !Words.Says(text, Zeros)
            ? throw reading.Doubt(
                Type,
                $"it speaks of forwards, futures or FRAs, which are not bootstrapped; keep the other rows with {Phrase.Option("where")}, or say what they are with {Type.Option}"
            )
            : type;

    public static Compounding? CompoundingOf(string text) =>
        Array.Find(CompoundingWords, entry => Words.Says(text, entry.Words)) is (not null, var kind) ? kind : null;

    /// <summary>The days of the year in a day count that a text names. A year of 30/360 is a calendar year.</summary>
    public static int? DaysOfYear(string text) =>
        Words.Says(text, @"30 ?[eu]? ?360|[a-z]*365\w*|act(?:ual)? act(?:ual)?") ? 365
        : Words.Says(text, "[a-z]*360") ? 360
        : null;
}
