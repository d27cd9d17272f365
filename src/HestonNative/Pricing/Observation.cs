using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>What an autocall date does to a unit problem. Levels are in x.</summary>
/// <param name="Call">The paths at or above it stop.</param>
/// <param name="Redemption">What they are paid.</param>
internal sealed record Observation(double Call, double Redemption)
{
    public double CouponLevel { get; init; }

    public double Coupon { get; init; }

    /// <summary>How many coupons fall due.</summary>
    public int Due { get; init; } = 1;

    public bool HasMemory { get; init; }

    public IEvent[] Events =>
        [
            .. Coupon > 0 ? [new Coupon(CouponLevel, Due * Coupon)] : (IEvent[])[],
            new DiscreteBarrier(Call, 1, new(Redemption, 0)),
        ];

    /// <param name="before">The date's events that come first.</param>
    /// <param name="isLast">Whether the note ends on it.</param>
    public MemoryCoupons? MemoryCoupons(IEvent[] before, bool isLast)
    {
        EventDate Paying(double amount) =>
            new(
                default,
                [
                    .. before,
                    new DiscreteBarrier(CouponLevel, 1, new(amount, 0)),
                    new DiscreteBarrier(Call, 1, default),
                    .. isLast ? [new Settlement(default)] : (IEvent[])[],
                ]
            );
        return HasMemory ? new(Paying(Coupon), Paying(0), Due) : null;
    }
}
