namespace HestonNative.Problems;

internal enum MarkKind
{
    /// <summary>The value's slope jumps.</summary>
    Kink,

    /// <summary>The value itself may jump.</summary>
    Jump,
}

/// <summary>A place where an event leaves the value not smooth.</summary>
/// <param name="X">Where it lies just before the event.</param>
/// <param name="Kind">What jumps there.</param>
/// <param name="Size">Roughly by how much.</param>
internal readonly record struct Mark(double X, MarkKind Kind, double Size)
{
    /// <summary>Whether it is the payoff's own, for which every mesh has cells of its own rule.</summary>
    public bool IsStrike { get; init; }

    /// <summary>Whether it is a jump that a date leaves, as a gate does.</summary>
    public bool IsLevel => Kind == MarkKind.Jump && !IsStrike;
}
