using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>A barrier that is watched at one moment. The paths that are then at or beyond it stop, and are paid a rebate.</summary>
/// <param name="Level">Where it stands.</param>
/// <param name="Side">−1 if the paths below it stop, and 1 if those above it do.</param>
/// <param name="Rebate">What they are paid.</param>
internal sealed record DiscreteBarrier(double Level, int Side, Affine Rebate) : IEvent
{
    public StepCondition At(double x) => Side * (x - Level) >= 0 ? StepCondition.Stop(Rebate) : StepCondition.Through;

    public Singularity[] Singularities(in UnitPayoff payoff) =>
        [new(Level, SingularityKind.Discontinuity, Math.Abs(payoff.At(Level) - Rebate.At(Level)))];
}
