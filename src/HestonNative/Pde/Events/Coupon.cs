using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>An amount that is paid if the spot is at or above a level. The contract goes on either way.</summary>
internal sealed record Coupon(double Level, double Amount) : IEvent
{
    public Passage At(double x) => x >= Level ? Passage.Through with { Paid = new(Amount, 0) } : Passage.Through;

    public Mark[] Marks(in UnitPayoff payoff) => [new(Level, MarkKind.Jump, Amount)];
}
