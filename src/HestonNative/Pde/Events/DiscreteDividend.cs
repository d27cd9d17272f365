using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>A fall of the spot by an amount, to zero at most.</summary>
/// <param name="Amount">Per unit of strike.</param>
/// <param name="Inverted">Whether x is −log S and the value is counted in shares, so that it shrinks with the spot.</param>
internal sealed record DiscreteDividend(double Amount, bool Inverted) : IEvent
{
    public StepCondition Move => Inverted ? new(new(1, -Amount), new(0, 1)) : new(new(1, 0), new(-Amount, 1));

    /// <summary>The x of a spot that just falls to zero.</summary>
    private double WipeOut => (Inverted ? -1 : 1) * Math.Log(Amount);

    public StepCondition At(double x) =>
        Inverted && x >= WipeOut ? Move with { Cash = default }
        : !Inverted && x <= WipeOut ? Move with { Asset = default }
        : Move;

    public Singularity[] Singularities(in UnitPayoff payoff) => [new(WipeOut, SingularityKind.Kink, Amount)];
}
