namespace HestonNative.Data;

/// <summary>The columns of an option chain, by the names that vendors give them.</summary>
internal static class ChainFields
{
    private static readonly (string Word, OptionType Side)[] SideWords =
    [
        ("calls", OptionType.Call),
        ("puts", OptionType.Put),
        ("call", OptionType.Call),
        ("put", OptionType.Put),
        ("c", OptionType.Call),
        ("p", OptionType.Put),
    ];

    public static Field Bid { get; } = new("bid", "", "bidprice bestbid bidpx bideod closebid bid1545 bid1 bidx bidy");

    public static Field Ask { get; } =
        new("ask", "", "askprice bestask bestoffer offer askpx askeod closeask ask1545 ask1 askx asky");

    public static Field Price { get; } =
        new("price", "", "mid midprice midpoint marketprice optionprice premium mark markprice settlement settle");

    public static Field Last { get; } = new("last", "", "lastprice lastsale close ltp");

    public static Field Volatility { get; } =
        new("implied_vol", "", "impliedvolatility iv impvol impliedvols ivol marketvol midiv markiv blackvol volatility vol");

    public static Field Spot { get; } = Field.Spot.Also("underlying s");

    public static Field Forward { get; } = new("forward", "", "forwardprice fwd");

    public static Field Date { get; } = Field.ValuationDate.Also("date tradedate quotedatetime");

    /// <summary>What each side of a call-and-put table has for itself.</summary>
    public static Field[] PerSide { get; } = [Bid, Ask, Price, Last, Volatility];

    public static Field[] All { get; } =
    [
        Field.Type,
        Field.Exercise,
        Field.Strike,
        Field.Maturity,
        Field.Expiry,
        Spot,
        Date,
        Field.Rate,
        Field.Dividend,
        Forward,
        .. PerSide,
    ];

    /// <summary>The side that a name such as "call bid", "c_bid" or "bid (put)" states, and the name without it.</summary>
    public static (OptionType? Side, HeaderName Name) WithoutSide(HeaderName name)
    {
        foreach ((string word, OptionType side) in SideWords)
        {
            string? rest =
                name.Unit == word ? name.Key
                : name.Key == word && word.Length > 1 ? ""
                : name.Key.StartsWith(word, StringComparison.Ordinal) ? name.Key[word.Length..]
                : name.Key.EndsWith(word, StringComparison.Ordinal) ? name.Key[..^word.Length]
                : null;
            if (
                rest is not null
                && (rest.Length == 0 || Array.Exists(PerSide, field => field.Rank(name with { Key = rest }) >= 0))
            )
            {
                return (side, name with { Key = rest });
            }
        }

        return (null, name);
    }
}
