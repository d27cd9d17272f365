using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>The holder's right, at one moment, to end the contract and take a value.</summary>
/// <param name="Value">What is taken.</param>
/// <param name="Bound">What the exercise right adds at most for the paths that outlive the date, if that is known.</param>
internal sealed record ExerciseRight(Affine Value, GainBound? Bound = null) : IEvent
{
    public StepCondition At(double x) => StepCondition.Through with { Least = Value, Bound = Bound };

    /// <summary>Its kink lies where the solution crosses the value, which only the solve finds out.</summary>
    public Singularity[] Singularities(in UnitPayoff payoff) => [];
}
