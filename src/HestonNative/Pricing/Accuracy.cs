using HestonNative.Models;

namespace HestonNative;

/// <summary>How accurate a price must be.</summary>
public sealed record Accuracy
{
    /// <summary>Creates an accuracy from a tolerance of 1e-12 to 0.1.</summary>
    /// <exception cref="InvalidInputException">The tolerance is outside that range.</exception>
    public Accuracy(double tolerance) => Tolerance = Require.Between("tolerance", tolerance, 1e-12, 0.1);

    /// <summary>A tolerance of 1e-5.</summary>
    public static Accuracy Default { get; } = new(1e-5);

    /// <summary>The largest absolute error per unit of strike, or per unit paid for a digital.</summary>
    public double Tolerance { get; }
}
