using HestonNative.Models;

namespace HestonNative;

/// <summary>Bates's jumps: at random times the spot is multiplied by e^J, with J normal. The drift makes up for their mean.</summary>
public sealed record Jumps
{
    /// <summary>Creates jumps.</summary>
    /// <param name="rate">How many come in a year, 0 to 100.</param>
    /// <param name="mean">The mean of J, −5 to 2.</param>
    /// <param name="volatility">The standard deviation of J, 0 to 2.</param>
    /// <exception cref="InvalidInputException">A value is outside its range.</exception>
    public Jumps(double rate, double mean, double volatility) =>
        (Rate, Mean, Volatility) = (
            Require.Between("jump_rate", rate, 0, 100),
            Require.Between("jump_mean", mean, -5, 2),
            Require.Between("jump_vol", volatility, 0, 2)
        );

    /// <summary>How many come in a year.</summary>
    public double Rate { get; }

    /// <summary>The mean of the logarithm of the factor.</summary>
    public double Mean { get; }

    /// <summary>Its standard deviation.</summary>
    public double Volatility { get; }

    /// <summary>Jumps that change nothing have the law of none.</summary>
    internal JumpLaw Law => Rate == 0 || (Mean, Volatility) == (0, 0) ? default : new(Rate, Mean, Volatility);
}
