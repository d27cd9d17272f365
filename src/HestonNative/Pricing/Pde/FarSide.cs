namespace HestonNative.Pricing.Pde;

/// <summary>The value on one end of the x axis: a barrier's rebate, or the affine function that the price tends to out there.</summary>
/// <param name="X">Where the domain ends.</param>
/// <param name="Beyond">The value at and beyond that end.</param>
/// <param name="IsBarrier">Whether the value is fixed in time.</param>
internal readonly record struct FarSide(double X, Affine Beyond, bool IsBarrier)
{
    public static FarSide At(double x, UnitBarrier? barrier, UnitPayoff payoff) =>
        barrier is { } level && level.Level == x ? new(x, level.Rebate, true) : new(x, payoff.Branch(x), false);

    public double Value => Beyond.At(X);

    /// <summary>The side a time earlier, with nothing happening in between.</summary>
    public FarSide Discounted(double rate, double dividend, double time) =>
        IsBarrier
            ? this
            : this with
            {
                Beyond = new(Beyond.Cash * Math.Exp(-rate * time), Beyond.Asset * Math.Exp(-dividend * time)),
            };

    public FarSide Exercised(UnitPayoff payoff) =>
        !IsBarrier && payoff.At(X) > Value ? this with { Beyond = payoff.Branch(X) } : this;
}
