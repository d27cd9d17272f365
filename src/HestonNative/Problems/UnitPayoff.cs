namespace HestonNative.Problems;

/// <summary>A payoff with its one kink or discontinuity at x = 0.</summary>
internal readonly record struct UnitPayoff(Affine Below, Affine Above)
{
    public static UnitPayoff Put => new(new(1, -1), default);

    public static UnitPayoff Call => new(default, new(-1, 1));

    public static UnitPayoff DigitalPut => new(new(1, 0), default);

    public static UnitPayoff DigitalCall => new(default, new(1, 0));

    public bool HasStrike => Below != Above;

    /// <summary>The height of its discontinuity at the strike. What rounding leaves of none is none.</summary>
    public double Discontinuity => Math.Abs(Below.At(0) - Above.At(0)) is var height && height > 1e-14 * Bound(0) ? height : 0;

    /// <summary>The same function on both sides.</summary>
    public static UnitPayoff Of(Affine function) => new(function, function);

    public Affine Branch(double x) => x < 0 ? Below : Above;

    public double At(double x) => Branch(x).At(x);

    /// <summary>A bound on the size of what the payoff is worth at x, but for discounting.</summary>
    public double Bound(double x) =>
        Math.Abs(Below.Cash) + Math.Abs(Below.Asset) + Math.Abs(Above.Cash) + Math.Abs(Above.Asset) * Math.Exp(x);

    public UnitPayoff Less(Affine amount) => new(Below - amount, Above - amount);
}
