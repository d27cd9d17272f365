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
    public Jumps(double rate, double mean, double volatility) => (Rate, Mean, Volatility) = (rate, mean, volatility);

    /// <summary>How many come in a year.</summary>
    public double Rate
    {
        get;
        init => field = Parameter.JumpRate.Checked(value);
    }

    /// <summary>The mean of the logarithm of the factor.</summary>
    public double Mean
    {
        get;
        init => field = Parameter.JumpMean.Checked(value);
    }

    /// <summary>Its standard deviation.</summary>
    public double Volatility
    {
        get;
        init => field = Parameter.JumpVolatility.Checked(value);
    }

    /// <summary>Jumps that change nothing have the law of none.</summary>
    internal JumpLaw Law => Rate == 0 || (Mean, Volatility) == (0, 0) ? default : new(Rate, Mean, Volatility);
}
