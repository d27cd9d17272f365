namespace HestonNative;

/// <summary>The members of <see cref="Greeks"/> and <see cref="Risk"/> by name, and the derivatives in the jumps. Several can be joined with |.</summary>
[Flags]
public enum Sensitivity
{
    /// <summary>The price alone.</summary>
    None = 0,

    /// <inheritdoc cref="Greeks.Delta"/>
    Delta = 1,

    /// <inheritdoc cref="Greeks.Gamma"/>
    Gamma = 1 << 1,

    /// <inheritdoc cref="Greeks.Vega"/>
    Vega = 1 << 2,

    /// <inheritdoc cref="Greeks.TimeDecay"/>
    TimeDecay = 1 << 3,

    /// <inheritdoc cref="Greeks.ImpliedVolatility"/>
    ImpliedVolatility = 1 << 4,

    /// <inheritdoc cref="Risk.ByV0"/>
    ByV0 = 1 << 5,

    /// <inheritdoc cref="Risk.ByKappa"/>
    ByKappa = 1 << 6,

    /// <inheritdoc cref="Risk.ByTheta"/>
    ByTheta = 1 << 7,

    /// <inheritdoc cref="Risk.BySigma"/>
    BySigma = 1 << 8,

    /// <inheritdoc cref="Risk.ByRho"/>
    ByRho = 1 << 9,

    /// <inheritdoc cref="Risk.ByRate"/>
    ByRate = 1 << 10,

    /// <inheritdoc cref="Risk.ByDividend"/>
    ByDividend = 1 << 11,

    /// <inheritdoc cref="Risk.Vanna"/>
    Vanna = 1 << 12,

    /// <inheritdoc cref="Risk.Volga"/>
    Volga = 1 << 13,

    /// <inheritdoc cref="Risk.AmericanVolatility"/>
    AmericanVolatility = 1 << 14,

    /// <summary>The derivative in <see cref="Jumps.Rate"/>. Those in the jumps are given only where they are named.</summary>
    ByJumpRate = 1 << 15,

    /// <summary>That in <see cref="Jumps.Mean"/>.</summary>
    ByJumpMean = 1 << 16,

    /// <summary>That in <see cref="Jumps.Volatility"/>.</summary>
    ByJumpVolatility = 1 << 17,
}
