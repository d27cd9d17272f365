using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The last event of a timeline: every path stops, and is paid the payoff.</summary>
internal sealed record Settlement(UnitPayoff Payoff) : IEvent
{
    // Most problems end so, and dates are immutable.
    private static readonly EventDate OfPut = new(UnitPayoff.Put, new Settlement(UnitPayoff.Put));

    /// <summary>A date on which nothing else happens.</summary>
    public static EventDate Alone(UnitPayoff payoff) => payoff == UnitPayoff.Put ? OfPut : new(payoff, new Settlement(payoff));

    public Passage At(double x) => Passage.Stop(Payoff.Branch(x));

    public Mark[] Marks(in UnitPayoff payoff) =>
        Payoff.Jump > 0
            ? [new(0, MarkKind.Jump, Payoff.Jump) { IsStrike = true }]
            : [new(0, MarkKind.Kink, Math.Abs(Payoff.Below.Asset - Payoff.Above.Asset)) { IsStrike = true }];
}
