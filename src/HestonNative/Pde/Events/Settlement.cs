using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The last event of a timeline: every path stops, and is paid the payoff.</summary>
internal sealed record Settlement(UnitPayoff Payoff) : IEvent
{
    // Most problems end so, and dates are immutable.
    private static readonly EventDate OfPut = new(UnitPayoff.Put, new Settlement(UnitPayoff.Put));

    /// <summary>A date on which nothing else happens.</summary>
    public static EventDate Alone(UnitPayoff payoff) => payoff == UnitPayoff.Put ? OfPut : new(payoff, new Settlement(payoff));

    public StepCondition At(double x) => StepCondition.Stop(Payoff.Branch(x));

    public Singularity[] Singularities(in UnitPayoff payoff) =>
        Payoff.Discontinuity > 0
            ? [new(0, SingularityKind.Discontinuity, Payoff.Discontinuity) { IsStrike = true }]
            : [new(0, SingularityKind.Kink, Math.Abs(Payoff.Below.Asset - Payoff.Above.Asset)) { IsStrike = true }];
}
