namespace HestonNative.Calibration;

/// <summary>A quote as a file lists it, before any check. A table of volatilities may leave the type open.</summary>
internal sealed record ListedQuote(OptionType? Type, ExerciseStyle Exercise, double Spot, double Strike, double Maturity)
{
    public double? Rate { get; init; }

    public double? Dividend { get; init; }

    public double? Forward { get; init; }

    /// <summary>Bid and ask; a single price is both.</summary>
    public (double Bid, double Ask)? Prices { get; init; }

    public double? Volatility { get; init; }

    public double Mid => Prices is var (bid, ask) ? (bid + ask) / 2 : 0;

    public double Spread => Prices is var (bid, ask) ? ask - bid : 0;
}
