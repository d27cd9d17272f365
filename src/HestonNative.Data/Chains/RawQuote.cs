namespace HestonNative.Data;

/// <summary>A quote as its cells give it. The cross-checks settle its units and fill in what it lacks.</summary>
/// <param name="row">Its row in the table.</param>
/// <param name="block">Which of the row's quotes it is.</param>
internal sealed class RawQuote(int row, int block)
{
    public int Row => row;

    public int Block => block;

    public OptionType? Type { get; set; }

    /// <summary>What stands for its type, if that is no known word.</summary>
    public string? SideCode { get; init; }

    public ExerciseStyle Exercise { get; init; }

    public SmilePoint? Point { get; set; }

    public string? Symbol { get; init; }

    public double? SymbolStrike { get; set; }

    public Moment? Today { get; set; }

    public Moment? Expiry { get; set; }

    public double? Years { get; set; }

    /// <summary>Its tenor, if that counts calendar months.</summary>
    public int? Months { get; set; }

    /// <summary>The time to expiry as a plain number.</summary>
    public double? Term { get; set; }

    /// <summary>How many of that number's unit make a year, if its column says.</summary>
    public double? TermsPerYear { get; set; }

    public Cell? CashDividends { get; init; }

    /// <inheritdoc cref="Calibration.ListedQuote.Strangle"/>
    public (Calibration.StrangleSmile, int)? Strangle { get; init; }

    public bool IsFromDelta { get; init; }

    public double? Spot { get; set; }

    public double? Forward { get; set; }

    public double? Rate { get; set; }

    public double? Dividend { get; set; }

    /// <summary>Bid and ask; a single price is both.</summary>
    public (double Bid, double Ask)? Prices { get; set; }

    public double? Volatility { get; set; }

    /// <inheritdoc cref="Calibration.ListedQuote.LastTrade"/>
    public double? LastTrade { get; init; }

    /// <summary>An empty cell of a column of weights is 0.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The strike, or 0 if the quote is not by strike.</summary>
    public double Strike => Point is { Axis: SmileAxis.Strike } point ? point.Value : 0;

    /// <summary>The mid price, or 0 if there is no bid.</summary>
    public double Mid => Prices is var (bid, ask) && bid > 0 ? (bid + ask) / 2 : 0;

    /// <summary>The forward, or else the spot; 0 if neither is known.</summary>
    public double Level => Forward ?? Spot ?? 0;

    /// <summary>What exercise would pay at that level.</summary>
    public double Intrinsic => Math.Max((Type == OptionType.Put ? -1 : 1) * (Level - Strike), 0);

    /// <summary>Equal for the quotes of one expiry.</summary>
    public (Moment?, double?) Slice => Expiry is null ? (null, Years ?? Term) : (Expiry, null);

    /// <summary>Equal for the quotes of one option in one block.</summary>
    public ((Moment?, double?), SmilePoint?, OptionType?, string?, int) Option => (Slice, Point, Type, SideCode, Block);
}

internal static class RawQuotes
{
    /// <summary>The quotes that share a key, in the order of their first.</summary>
    public static RawQuote[][] Groups<T>(this IEnumerable<RawQuote> quotes, Func<RawQuote, T> key) =>
        [.. quotes.GroupBy(key, (_, group) => group.ToArray())];
}
