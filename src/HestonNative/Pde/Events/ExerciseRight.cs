using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The holder's choice, at one moment, to end the contract and take a value.</summary>
/// <param name="Value">What is taken.</param>
/// <param name="Bound">What the choice adds at most for the paths that outlive the date, if that is known.</param>
internal sealed record ExerciseRight(Affine Value, GainBound? Bound = null) : IEvent
{
    public Passage At(double x) => Passage.Through with { Least = Value, Bound = Bound };

    /// <summary>Its kink lies where the solution crosses the value, which only the solve finds out.</summary>
    public Mark[] Marks(in UnitPayoff payoff) => [];
}
