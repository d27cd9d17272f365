namespace HestonNative;

/// <summary>What stays fixed as the spot moves.</summary>
public enum SmileDynamics
{
    /// <summary>The model, with any leverage as a function of the spot.</summary>
    Model,

    /// <summary>The quotes' volatilities by strike, to which the model is fitted again.</summary>
    StickyStrike,

    /// <summary>Their volatilities by strike over spot. The parameters stay, and any leverage scales with the spot.</summary>
    StickyMoneyness,
}

/// <summary>The delta under each of the <see cref="SmileDynamics"/>, in units of the underlying.</summary>
/// <param name="Model">With the model fixed.</param>
/// <param name="StickyStrike">With the volatilities fixed by strike; null unless the model is that of a fit with quotes.</param>
/// <param name="StickyMoneyness">With them fixed by strike over spot; null if that could not be found.</param>
public readonly record struct SmileDeltas(double Model, double? StickyStrike, double? StickyMoneyness)
{
    internal double? Under(SmileDynamics smile) =>
        smile switch
        {
            SmileDynamics.StickyStrike => StickyStrike,
            SmileDynamics.StickyMoneyness => StickyMoneyness,
            _ => Model,
        };

    internal SmileDeltas Plus(SmileDeltas other) =>
        new(Model + other.Model, StickyStrike + other.StickyStrike, StickyMoneyness + other.StickyMoneyness);
}
