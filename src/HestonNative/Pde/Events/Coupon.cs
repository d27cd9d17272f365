using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>An amount that is paid if the spot is at or above a level. The contract goes on either way.</summary>
internal sealed record Coupon(double Level, double Amount) : IEvent
{
    public StepCondition At(double x) =>
        x >= Level ? StepCondition.Through with { Paid = new(Amount, 0) } : StepCondition.Through;

    public Singularity[] Singularities(in UnitPayoff payoff) => [new(Level, SingularityKind.Discontinuity, Amount)];
}
