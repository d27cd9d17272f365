namespace HestonNative.Problems;

/// <summary>
/// Something that happens to the paths at one moment. The engine, its transpose, its planner and the path without variance all
/// know it by these members alone.
/// </summary>
internal interface IEvent
{
    /// <summary>How it moves the spot of an ordinary path.</summary>
    StepCondition Move => StepCondition.Through;

    /// <summary>What it does at x, which may be infinite. That may change only at its singularities.</summary>
    StepCondition At(double x);

    /// <summary>
    /// The kinks and discontinuities that it leaves, given the payoff as a rough picture of the value after it.
    /// </summary>
    Singularity[] Singularities(in UnitPayoff payoff);
}
