namespace HestonNative;

/// <summary>The parameters of a <see cref="HestonModel"/> by name.</summary>
public enum HestonParameter
{
    /// <summary>Today's variance; fitted between 1e-5 and 4.</summary>
    V0,

    /// <summary>The speed of mean reversion; fitted between 0.001 and 100.</summary>
    Kappa,

    /// <summary>The long-run variance; fitted between 1e-4 and 4.</summary>
    Theta,

    /// <summary>The volatility of the variance; fitted between 0.001 and 10.</summary>
    Sigma,

    /// <summary>The correlation; fitted between −0.999 and 0.999.</summary>
    Rho,

    /// <summary>The <see cref="Jumps"/> in a year; fitted between 0.001 and 30.</summary>
    JumpRate,

    /// <summary>The mean of a jump's logarithm; fitted between −2 and 1.</summary>
    JumpMean,

    /// <summary>Its standard deviation; fitted between 0.005 and 1.</summary>
    JumpVolatility,
}
