namespace HestonNative;

/// <summary>A change in value by its causes. Time is applied first and then the spot; the rates and the volatility each start from there.</summary>
/// <param name="Time">That from the days that have passed, with what was paid in them counted as kept.</param>
/// <param name="Spot">That from the spot.</param>
/// <param name="Rates">That from rates and dividends.</param>
/// <param name="Volatility">That from the new fit's parameters and leverage.</param>
/// <param name="Unexplained">The rest, which the last two make together.</param>
public readonly record struct Explanation(double Time, double Spot, double Rates, double Volatility, double Unexplained)
{
    /// <summary>What left the value because the trades paid it. It is negative for whoever was paid.</summary>
    public double Cash { get; init; }

    /// <summary>The whole change.</summary>
    public double Actual => Time + Cash + Spot + Rates + Volatility + Unexplained;

    internal Explanation Plus(Explanation other) =>
        new(
            Time + other.Time,
            Spot + other.Spot,
            Rates + other.Rates,
            Volatility + other.Volatility,
            Unexplained + other.Unexplained
        )
        {
            Cash = Cash + other.Cash,
        };
}

/// <summary>The value and the risk of a position, or of several together, in money.</summary>
public sealed class Exposure
{
    internal Exposure(double value, double delta, double gamma, double timeDecay) =>
        (Value, Delta, Gamma, TimeDecay) = (value, delta, gamma, timeDecay);

    /// <summary>The present value.</summary>
    public double Value { get; }

    /// <summary>Its derivative in the spot under <see cref="RiskOptions.Smile"/>, in units of the underlying.</summary>
    public double Delta { get; }

    /// <summary>The same under each of the smile's dynamics.</summary>
    public SmileDeltas Deltas { get; internal init; } = new(0, 0, 0);

    /// <summary>Its second derivative in the spot under <see cref="RiskOptions.Smile"/>.</summary>
    public double Gamma { get; }

    /// <summary>Its change per year as the calendar advances.</summary>
    public double TimeDecay { get; }

    /// <summary>Its change if the quotes of one of <see cref="RiskReport.Expiries"/> rise by a point; empty if that is not known.</summary>
    public IReadOnlyList<double> VegaByExpiry { get; internal init; } = [];

    /// <summary>Its change since the earlier fit, if that is known.</summary>
    public Explanation? Change { get; internal init; }

    /// <summary>A vega or a change that is not known of one is left out of the sum.</summary>
    internal Exposure Plus(Exposure other) =>
        new(Value + other.Value, Delta + other.Delta, Gamma + other.Gamma, TimeDecay + other.TimeDecay)
        {
            Deltas = Deltas.Plus(other.Deltas),
            VegaByExpiry =
                VegaByExpiry.Count == 0 ? other.VegaByExpiry
                : other.VegaByExpiry.Count == 0 ? VegaByExpiry
                : [.. VegaByExpiry.Zip(other.VegaByExpiry, (own, added) => own + added)],
            Change = Change is { } own && other.Change is { } added ? own.Plus(added) : Change ?? other.Change,
        };
}
