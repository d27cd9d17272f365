namespace HestonNative.Calibration;

/// <summary>A quote as a file lists it, before any check. A table of volatilities may leave the type open.</summary>
internal sealed record ListedQuote(OptionType? Type, ExerciseStyle Exercise, double Spot, double Strike, double Maturity)
{
    public double? Rate { get; init; }

    public double? Dividend { get; init; }

    public double? Forward { get; init; }

    /// <summary>Bid and ask; a single price is both.</summary>
    public (double Bid, double Ask)? Prices { get; init; }

    public bool IsLastTrade { get; init; }

    /// <summary>The last price beside a volatility. It serves only to imply rates.</summary>
    public double? LastTrade { get; init; }

    public CashDividend[] CashDividends { get; init; } = [];

    public double? Volatility { get; init; }

    public double Weight { get; init; } = 1;

    public string? Symbol { get; init; }

    public string? Expiry { get; init; }

    /// <summary>Its place among its chain's quotes.</summary>
    public int Index { get; init; }

    /// <summary>The number of its row in its file.</summary>
    public int Line { get; init; }

    /// <summary>If it stands for a market strangle, the smile and which of its points it is.</summary>
    public (StrangleSmile Smile, int Point)? Strangle { get; init; }

    public double Mid => Prices is var (bid, ask) ? (bid + ask) / 2 : 0;

    public double Spread => Prices is var (bid, ask) ? ask - bid : 0;

    /// <summary>Its market, once both rates are known.</summary>
    public Market Market => new(Spot, Rate!.Value, Dividend!.Value) { CashDividends = CashDividends };

    /// <summary>Whether it has under a week to run, where ticks and the time of day matter much.</summary>
    public bool IsShortDated => Maturity < 7 / 365.0 - 1e-12;

    /// <summary>The yield that its file gives, itself or by a forward; null if it gives none.</summary>
    public double? GivenYield(double rate) => Dividend ?? (Forward is { } forward ? rate - CarryTo(forward, rate) : null);

    /// <summary>The rate less the yield that gives a forward, after the cash dividends.</summary>
    public double CarryTo(double forward, double rate) =>
        Math.Log(
            forward
                / (
                    Spot
                    - CashDividends.Where(paid => paid.IsDueBy(Maturity)).Sum(paid => paid.Amount * Math.Exp(-rate * paid.Time))
                )
        ) / Maturity;
}
