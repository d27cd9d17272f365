using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>The way from some time to a Bermudan's next date, with no dividend between. Waiting loses no more than the payoff does.</summary>
/// <param name="Time">Its length.</param>
/// <param name="Loss">What the payoff loses on it, without compounding.</param>
/// <param name="Travel">How far drift can move x on it.</param>
/// <param name="IsWatched">Whether the barrier is watched on it.</param>
internal readonly record struct ContinuationBound(double Time, Affine Loss, double Travel, bool IsWatched)
{
    // The bound is this many times the exact one, which lets a value that dipped too low come back.
    private const double Headroom = 1.5;

    // Beyond this loss per unit of strike the bound would not bind, and compounding would count.
    private const double SmallLoss = 2e-3;

    /// <summary>The way that first goes through a period, at whose end the barrier may be checked.</summary>
    public ContinuationBound After(in Period period, Affine payoff, bool isChecked) =>
        new(
            Time + period.Length,
            Loss + period.Length * period.Decay(payoff),
            Travel + Math.Abs(period.Drift),
            IsWatched || isChecked || period.HasBarrier
        );

    /// <summary>The bound for a put, whose payoff is positive below x = 0, between the barrier's levels.</summary>
    public GainBound? Bound(double? lower, double? upper) =>
        Math.Abs(Loss.Cash) + Math.Abs(Loss.Asset) > SmallLoss
            ? null
            : new(
                Headroom * Math.Max(Math.Max(Loss.Cash, Loss.At(0)), 0),
                Time,
                (IsWatched ? lower + Travel : null) ?? double.NegativeInfinity,
                (IsWatched ? upper - Travel : null) ?? double.PositiveInfinity
            );
}
