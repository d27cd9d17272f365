using System.Text.RegularExpressions;

namespace HestonNative.Data;

/// <summary>The columns of an option chain by the names that vendors give them, and what a user may say about a chain.</summary>
internal static partial class ChainFields
{
    private static readonly string[] SideWords = "calls puts call put c p ce pe 认购 认沽 看涨 看跌 コール プット".Split(' ');

    public static Field Bid { get; } =
        new("bid", "", "bidprice bestbid bestbidprice bidpx bideod closebid bid1545 bid1 bid1price 买价 买一价 买入价 買價 買気配 買気配値");

    public static Field Ask { get; } =
        new(
            "ask",
            "",
            "askprice bestask bestaskprice bestoffer offer offerprice askpx askeod closeask ask1545 ask1 ask1price 卖价 卖一价 卖出价 賣價 売気配 売気配値"
        );

    public static Field Price { get; } =
        new(
            "price",
            "",
            "mid midprice midpoint marketprice optionprice premium mark markprice settlement settlementprice settleprice settle prices 结算价 今结算 清算値 清算値段 清算価格"
        );

    public static Field Last { get; } =
        new("last", "", "lastprice lastsale lasttradeprice close closeprice ltp 最新价 收盘价 今收盘 成交價 現在値 終値");

    public static Field Volatility { get; } =
        new(
            "implied_vol",
            "",
            "impliedvolatility iv impvol implvol implvolatility impliedvols ivol marketvol midiv markiv ivm blackvol volatility vol 隐含波动率 隱含波動率 ボラティリティ"
        );

    /// <summary>The ask less the bid, beside a mid price.</summary>
    public static Field Spread { get; } = new("spread", "", "bidaskspread");

    public static Field Delta { get; } = new("delta", "", "deltas pillar");

    public static Field Spot { get; } = Field.Spot.Also("underlying s");

    public static Field Forward { get; } =
        new("forward", "", "forwardprice fwd impfwd implfwd ifwd impliedforward fwdprice outright future futuresprice");

    public static Field Dividend { get; } = Field.Dividend.Also("rf");

    public static Field Date { get; } = Field.ValuationDate.Also("date tradedate quotedatetime 日期 日付");

    /// <summary>Not a name, but a column whose cells are option symbols.</summary>
    public static Field Symbol { get; } = new("symbol");

    /// <summary>A column holds it only if the user names it.</summary>
    public static Field Weight { get; } = new("weight");

    public static Field StrikeScale { get; } =
        new("strike_scale", "the factor between the file's strikes and the true ones, such as 1000");

    public static Field PriceUnit { get; } = new("price_unit", "cash, or underlying for prices in coin");

    public static Field DeltaType { get; } =
        new("delta_type", "of quotes by delta: spot, forward, spot-premium or forward-premium (default: the market's)");

    public static Field AtTheMoney { get; } = new("atm", "of quotes by delta: delta-neutral (default) or forward");

    public static Field Butterfly { get; } = new("butterfly", "of quotes by delta: smile (default) or market");

    public static Field LeastMaturity { get; } = new("min_maturity", "default 7d for prices, none for volatilities");

    public static Field MostMaturity { get; } = new("max_maturity", "default none");

    public static Field LeastMoneyness { get; } =
        new("min_moneyness", "spot over strike; default 0.5 for prices, none for volatilities");

    public static Field MostMoneyness { get; } = new("max_moneyness", "default 2 for prices, none for volatilities");

    /// <summary>What each quote has for itself.</summary>
    public static Field[] PerQuote { get; } = [Bid, Ask, Price, Last, Volatility];

    /// <summary>What the quotes of a row may share.</summary>
    public static Field[] Shared { get; } =
    [
        Field.Type,
        Field.Exercise,
        Field.Strike,
        Delta,
        Field.Maturity,
        Field.Expiry,
        Spot,
        Date,
        Field.Rate,
        Dividend,
        Forward,
        BookFields.CashDividends,
    ];

    public static Field[] Columns { get; } = [.. Shared, .. PerQuote, Spread, Weight];

    /// <summary>How its strikes and quotes are meant.</summary>
    public static Field[] Conventions { get; } = [StrikeScale, PriceUnit, DeltaType, AtTheMoney, Butterfly];

    /// <summary>What can be said about a chain, but is no column.</summary>
    public static Field[] Settings { get; } =
    [Field.MaturityUnit, Field.Tenors, .. Conventions, LeastMaturity, MostMaturity, LeastMoneyness, MostMoneyness];

    /// <summary>What a user may give beside a chain.</summary>
    public static Field[] Given { get; } =
    [
        new(Field.Exercise.Name, "european (default) or american, as listed stock options are"),
        new(Field.Type.Name, "call or put, for a file of one type that does not say which"),
        Field.Spot,
        Field.ValuationDate,
        Field.Expiry,
        Field.Maturity,
        new(Field.Rate.Name, "continuously compounded; implied from put-call parity if absent"),
        new(Field.Dividend.Name, "dividend yield or foreign rate; implied too"),
        BookFields.CashDividends,
        .. Settings,
    ];

    public static bool IsKnown(string text) => NameOf(text) is var (side, name) && (side is not null || name.IsOf(Columns));

    public static bool IsStrike(string text) => NameOf(text).Name.IsOf(Field.Strike);

    public static bool IsPerQuote(string text) => NameOf(text).Name.IsOf(PerQuote);

    /// <summary>
    /// The side that a name such as "call bid", "c_bid" or "bid (put)" states, and the name without it. A data frame's mark of a
    /// repeated name, as in "bid.1" or "bid_y", is left out too.
    /// </summary>
    public static (OptionType? Side, HeaderName Name) NameOf(string text)
    {
        var name = HeaderName.Of(RepeatMark().Replace(text, ""));
        foreach (string word in SideWords)
        {
            string? rest =
                name.Unit == word ? name.Key
                : name.Key == word && word is not ("c" or "p" or "ce" or "pe") ? ""
                : name.Key.StartsWith(word, StringComparison.Ordinal) && name.Key != word ? name.Key[word.Length..]
                : name.Key.EndsWith(word, StringComparison.Ordinal) && name.Key != word ? name.Key[..^word.Length]
                : null;
            if (rest is "" || (rest is { Length: > 1 } && (name with { Key = rest }).IsOf([.. PerQuote, Field.Strike])))
            {
                return (Words.TypeOf(word), name with { Key = rest });
            }
        }

        return (null, name);
    }

    [GeneratedRegex(@"(?<=[A-Za-z])(\.[0-9]{1,2}|_[xy])$")]
    private static partial Regex RepeatMark();
}
