using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The holder's choice, at one moment, to end the contract and take a value.</summary>
internal sealed record ExerciseRight(Affine Value) : IEvent
{
    public Passage At(double x) => Passage.Through with { Least = Value };

    /// <summary>Its kink lies where the solution crosses the value, which only the solve finds out.</summary>
    public Mark[] Marks(in UnitPayoff payoff) => [];
}
