using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>One end of the x axis: a wall, or a place so far out that the value there is nearly affine in the spot.</summary>
/// <param name="Beyond">The value beyond that end.</param>
/// <param name="WallValue">The value on it, if it is a wall.</param>
internal readonly record struct FarSide(Affine Beyond, double? WallValue = null)
{
    /// <summary>The side a period earlier, with nothing happening in between.</summary>
    public FarSide Discounted(in Period period) =>
        WallValue is not null || Beyond == default
            ? this
            : new(
                new Affine(
                    Beyond.Cash * Math.Exp(-period.Rate * period.Length),
                    Beyond.Asset * Math.Exp(-period.Dividend * period.Length)
                )
            );

    /// <summary>The side, which lies at x, once the value is raised to an obstacle.</summary>
    public FarSide Floored(Affine obstacle, double x) =>
        WallValue is null && obstacle.At(x) > Beyond.At(x) ? new(obstacle) : this;

    /// <summary>The affine value before a drop of what is this side's value after it, near x.</summary>
    public Affine Before(Drop drop, double x)
    {
        // Without a drop no path gets past a wall, and its own value is the smooth way to go on.
        (double cash, double asset) = WallValue is { } value && drop.Amount == 0 ? new(value, 0) : Beyond;
        bool wipedOut = double.IsInfinity(drop.After(x));
        return drop.Inverted
            ? new(wipedOut ? 0 : cash, wipedOut ? asset : asset - cash * drop.Amount)
            : new(wipedOut ? cash : cash - asset * drop.Amount, wipedOut ? 0 : asset);
    }
}
