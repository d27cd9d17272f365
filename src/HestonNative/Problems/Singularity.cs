namespace HestonNative.Problems;

internal enum SingularityKind
{
    /// <summary>The value's slope is discontinuous.</summary>
    Kink,

    /// <summary>The value itself may be discontinuous.</summary>
    Discontinuity,
}

/// <summary>A place where an event leaves the value not smooth.</summary>
/// <param name="X">Where it lies just before the event.</param>
/// <param name="Kind">What is discontinuous there.</param>
/// <param name="Size">Roughly by how much.</param>
internal readonly record struct Singularity(double X, SingularityKind Kind, double Size)
{
    /// <summary>Whether it is the payoff's own, for which every mesh has cells of its own rule.</summary>
    public bool IsStrike { get; init; }

    /// <summary>Whether it is a discontinuity that a date leaves, as a discrete barrier does.</summary>
    public bool IsLevel => Kind == SingularityKind.Discontinuity && !IsStrike;
}
