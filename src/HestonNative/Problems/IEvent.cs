namespace HestonNative.Problems;

/// <summary>
/// Something that happens to the paths at one moment. The engine, its transpose, its planner and the path without variance all
/// know it by these members alone.
/// </summary>
internal interface IEvent
{
    /// <summary>How it moves the spot of an ordinary path.</summary>
    Passage Move => Passage.Through;

    /// <summary>What it does at x, which may be infinite. That may change only at its marks.</summary>
    Passage At(double x);

    /// <summary>The kinks and jumps that it leaves, given the payoff as a rough picture of the value after it.</summary>
    Mark[] Marks(in UnitPayoff payoff);
}
