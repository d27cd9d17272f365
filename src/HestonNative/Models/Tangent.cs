namespace HestonNative.Models;

/// <summary>How the pricing equation moves with a parameter, per unit of it and under the market's measure.</summary>
/// <param name="OfVariance">The change of the variance's law in a piece.</param>
/// <param name="Length">A change of the parameter that is neither small nor large.</param>
internal sealed record Tangent(Func<HestonPiece, Dynamics> OfVariance, Func<TangentScales, double> Length)
{
    public double OfRate { get; private init; }

    public double OfDividend { get; private init; }

    /// <summary>What the length usually changes an at-the-money value by, as a share of it.</summary>
    public double UsualEffect { get; private init; } = 0.01;

    public bool MovesRates => OfRate != 0 || OfDividend != 0;

    /// <summary>The length moves the forward by a tenth of a deviation.</summary>
    public static Tangent OfRates(double rate, double dividend) =>
        new(_ => default, at => 0.1 * Math.Min(at.VolatilityScale * at.Deviation, 1) / at.Maturity)
        {
            OfRate = rate,
            OfDividend = dividend,
            UsualEffect = 0.1,
        };
}

/// <summary>The sizes in a problem from which a tangent takes its length.</summary>
/// <param name="Largest">The largest κ, θ and σ of any piece.</param>
/// <param name="Level">The variance's typical level.</param>
/// <param name="Maturity">In years.</param>
/// <param name="VolatilityScale">The typical size of any leverage.</param>
internal readonly record struct TangentScales(HestonPiece Largest, double Level, double Maturity, double VolatilityScale)
{
    /// <summary>That of the log-spot, without the leverage.</summary>
    public double Deviation => Math.Sqrt(Level * Maturity);

    /// <summary>The rate at which a change of the variance stops mattering.</summary>
    public double Reversion => Largest.Kappa + 1 / Maturity;
}
